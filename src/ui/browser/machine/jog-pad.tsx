import { signal } from '@preact/signals';
import { useEffect } from 'preact/hooks';
import { JOG_BEAT } from '../../machine/state.js';
import { Choice } from '../parts/choice.js';
import { Icon } from '../parts/icon.js';
import { NumberField } from '../parts/number-field.js';
import { send } from '../server.js';

const WAYS = [
  { axis: 'y', direction: 1, key: 'ArrowUp', place: 'north' },
  { axis: 'x', direction: -1, key: 'ArrowLeft', place: 'west' },
  { axis: 'x', direction: 1, key: 'ArrowRight', place: 'east' },
  { axis: 'y', direction: -1, key: 'ArrowDown', place: 'south' },
  { axis: 'z', direction: 1, key: 'PageUp', place: 'up' },
  { axis: 'z', direction: -1, key: 'PageDown', place: 'down' },
] as const;
type JogDirection = (typeof WAYS)[number];

/** In mm. With none, the machine moves for as long as the button or key is held. */
const STEPS = [
  ['0.1', 0.1],
  ['1', 1],
  ['10', 10],
  ['Held', undefined],
] as const;

const step = signal<number | undefined>(1);
/** In mm/min. */
const feed = signal(1000);
let beat: number | undefined;

function press({ axis, direction }: JogDirection): void {
  const common = { axis, feed: feed.value / 60 };
  if (step.value) send({ do: 'jog', ...common, distance: direction * step.value });
  else if (beat === undefined) {
    send({ do: 'press jog', ...common, direction });
    beat = window.setInterval(() => send({ do: 'keep jog' }), JOG_BEAT);
  }
}

function release(): void {
  if (beat === undefined) return;
  clearInterval(beat);
  beat = undefined;
  send({ do: 'release jog' });
}

/** Any sign that the hand has left ends a held jog. Blurs do not bubble, so all are caught on their way down. */
function watchForRelease(): () => void {
  const watch = new AbortController();
  for (const type of ['pointerup', 'pointercancel', 'keyup', 'blur', 'contextmenu', 'visibilitychange']) {
    addEventListener(type, release, { capture: true, signal: watch.signal });
  }
  return () => {
    release();
    watch.abort();
  };
}

function setFeed(value: number): void {
  feed.value = value;
}

/** Its buttons stay enabled for the browser, which would otherwise take the focus away and hide the release. */
export function JogPad({ canJog }: { readonly canJog: boolean }) {
  useEffect(watchForRelease, []);
  const onKeyDown = (event: KeyboardEvent): void => {
    const way = WAYS.find(({ key }) => key === event.key);
    if (!way || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    if (canJog && !event.repeat) press(way);
  };
  const onPointerDown = (event: PointerEvent, way: JogDirection): void => {
    // The focus moves now, and not after the press, where its blur would count as a release.
    event.preventDefault();
    document.getElementById('jog-pad')?.focus();
    if (canJog && event.button === 0) press(way);
  };
  return (
    <>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the pad takes the keys for all its buttons. */}
      <div id="jog-pad" role="toolbar" aria-label="Jog pad" tabIndex={0} onKeyDown={onKeyDown}>
        {WAYS.map((way) => (
          <button
            key={way.key}
            type="button"
            class={way.place}
            tabIndex={-1}
            aria-disabled={!canJog}
            onPointerDown={(event) => onPointerDown(event, way)}
          >
            <Icon name="arrow" />
            {way.axis.toUpperCase()}
            {way.direction > 0 ? '+' : '−'}
          </button>
        ))}
        <small class="hint" />
      </div>
      <div class="setting">
        <span>
          Step <small>mm</small>
        </span>
        <Choice label="Jog step" chosen={step} options={STEPS} />
      </div>
      <div class="setting">
        <span>
          Feed <small>mm/min</small>
        </span>
        <NumberField label="Jog feed" value={feed.value} above={0} onCommit={setFeed} />
      </div>
    </>
  );
}
