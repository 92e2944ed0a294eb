import type { RunState } from '../../machine/state.js';
import { formatClock } from '../format.js';
import { line } from '../job/cursor.js';
import { isBusy, job, machineSession, send } from '../server.js';
import { Confirmation, useFocus } from './confirm.js';
import { MapProgress } from './height-map.js';
import { canMove, link } from './link.js';
import { Paused } from './pause.js';

/** A job is checked, then confirmed, then run. */
export function Run() {
  const { run, ready, task, share } = machineSession.value;
  const { port, isCurrent, isSilent } = link.value;
  if (run) return <Running run={run} />;
  const reconnect = (words: string) => (
    <button type="button" class="large" disabled={isBusy.value} onClick={() => send({ do: 'connect', port })}>
      {words}
    </button>
  );
  if (isSilent) return reconnect('Reconnect');
  if (task === 'map') return <MapProgress />;
  if (ready) return <Confirmation ready={ready} />;
  if (task === 'check' || task === 'frame') {
    return (
      <p class="checking">
        Checking the job from here <progress value={share ?? 0} />
      </p>
    );
  }
  if (isCurrent) return <Offer />;
  return (
    <>
      <p class="muted">The profile or its limits have changed since the machine was connected.</p>
      {reconnect('Reconnect with these')}
    </>
  );
}

function Offer() {
  const { resumeLine } = machineSession.value;
  const isFit = job.value !== undefined && !job.value.problem;
  return (
    <fieldset disabled={!isFit || !canMove.value}>
      <button type="button" class="primary large" onClick={() => send({ do: 'check' })}>
        Run job…
      </button>
      <div class="buttons">
        {resumeLine && (
          <button type="button" onClick={() => send({ do: 'check', from: 'resume' })}>
            Resume at {resumeLine}…
          </button>
        )}
        {isFit && line.value > 1 && line.value !== resumeLine && (
          <button type="button" onClick={() => send({ do: 'check', from: line.value })}>
            From line {line.value}…
          </button>
        )}
      </div>
    </fieldset>
  );
}

/** Continue comes up where the progress bar was, and so under no pointer that was on its way to the override. */
function Running({ run: { line, time, duration, pause } }: { readonly run: RunState }) {
  const { override } = link.value.status;
  return (
    <div class="stack" tabIndex={-1} ref={useFocus()}>
      {!pause && <Override factor={override} />}
      <div class="stack progress">
        <p class="spread">
          <b>Line {line}</b>
          <span class="muted">{formatClock(Math.max(0, duration - time) / override)} left</span>
        </p>
        <progress aria-label="Progress of the run" value={time} max={duration} />
      </div>
      {pause && <Paused key={pause.id} pause={pause} />}
    </div>
  );
}

function Override({ factor }: { readonly factor: number }) {
  const percent = Math.round(100 * factor);
  const button = (name: string, to: number) => (
    <button type="button" disabled={to < 10 || to > 200} onClick={() => send({ do: 'override', factor: to / 100 })}>
      {name}
    </button>
  );
  return (
    <>
      <p class="spread">
        Feed override <output aria-label="Feed override">{percent}%</output>
      </p>
      <div class="buttons">
        {button('−10%', percent - 10)}
        {button('100%', 100)}
        {button('+10%', percent + 10)}
      </div>
    </>
  );
}
