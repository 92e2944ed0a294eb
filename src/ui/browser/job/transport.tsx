import { formatClock } from '../format.js';
import { Icon } from '../parts/icon.js';
import { canSeek, duration, isPlaying, SPEEDS, seek, speed, time, togglePlay } from './cursor.js';

export function Transport() {
  return (
    <fieldset class="transport" disabled={!canSeek.value}>
      <button type="button" class="round primary" aria-label={isPlaying.value ? 'Pause' : 'Play'} onClick={togglePlay}>
        <Icon name={isPlaying.value ? 'pause' : 'play'} />
      </button>
      <Scrubber />
      <select
        aria-label="Playing speed"
        value={speed.value}
        onChange={({ currentTarget }) => {
          speed.value = Number(currentTarget.value);
        }}
      >
        {SPEEDS.map((factor) => (
          <option key={factor} value={factor}>
            {factor}×
          </option>
        ))}
      </select>
    </fieldset>
  );
}

function Scrubber() {
  const clock = (seconds: number): string => formatClock(seconds, duration.value, duration.value < 3600 ? 2 : 0);
  return (
    <>
      <input
        type="range"
        aria-label="Time"
        aria-valuetext={clock(time.value)}
        max={duration.value}
        step="any"
        value={time.value}
        style={{ '--share': time.value / duration.value || 0 }}
        onInput={({ currentTarget }) => seek(currentTarget.valueAsNumber)}
      />
      <span class="clock">
        {clock(time.value)} <span class="muted">/ {clock(duration.value)}</span>
      </span>
    </>
  );
}
