import { useEffect } from 'preact/hooks';
import { JOG_BEAT } from '../../machine/state.js';
import { Choice } from '../parts/choice.js';
import { Icon } from '../parts/icon.js';
import { remembered } from '../parts/remembered.js';
import { machineSession, send } from '../server.js';
import { axisNames, canMove } from './link.js';
import { needed, Row, SettingRow, setting } from './settings.js';

const WAYS = [
  { axis: 'y', direction: 1, key: 'ArrowUp', place: 'north' },
  { axis: 'x', direction: -1, key: 'ArrowLeft', place: 'west' },
  { axis: 'x', direction: 1, key: 'ArrowRight', place: 'east' },
  { axis: 'y', direction: -1, key: 'ArrowDown', place: 'south' },
  { axis: 'z', direction: 1, key: 'PageUp', place: 'up' },
  { axis: 'z', direction: -1, key: 'PageDown', place: 'down' },
  { axis: 'a', direction: -1, key: '[', place: 'back' },
  { axis: 'a', direction: 1, key: ']', place: 'on' },
] as const;
type JogDirection = (typeof WAYS)[number];

/** In mm, or for A in degrees. With none, the machine moves for as long as the button or key is held. */
const STEPS = [
  ['0.1', 0.1],
  ['1', 1],
  ['10', 10],
  ['Held', undefined],
] as const;

const step = remembered<number | undefined>('Jog step', 1, (stored) => STEPS.some(([, size]) => size === stored));
const feed = setting('Jog feed', { name: 'Feed', unit: 'mm/min', initial: 1000, above: 0 });
let beat: number | undefined;

function press({ axis, direction }: JogDirection): void {
  const common = { axis, feed: needed(feed) / 60 };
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

/**
 * Its buttons stay enabled for the browser, which would otherwise take the focus away and hide the release.
 * A tap always goes to the server, which says so if it cannot be made.
 */
export function JogPad() {
  useEffect(watchForRelease, []);
  const { task, droppedSteps } = machineSession.value;
  const ways = WAYS.filter(({ axis }) => axisNames.value.includes(axis));
  const onKeyDown = (event: KeyboardEvent): void => {
    const way = ways.find(({ key }) => key === event.key);
    if (!way || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    if (!event.repeat) press(way);
  };
  const onPointerDown = (event: PointerEvent, way: JogDirection): void => {
    // The focus moves now, and not after the press, where its blur would count as a release.
    event.preventDefault();
    document.getElementById('jog-pad')?.focus();
    if (event.button === 0) press(way);
  };
  return (
    <>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the pad takes the keys for all its buttons. */}
      <div id="jog-pad" role="toolbar" aria-label="Jog pad" tabIndex={0} onKeyDown={onKeyDown}>
        {ways.map((way) => (
          <button
            key={way.key}
            type="button"
            class={way.place}
            tabIndex={-1}
            aria-disabled={!canMove.value && task !== 'jog'}
            onPointerDown={(event) => onPointerDown(event, way)}
          >
            {way.axis !== 'a' && <Icon name="arrow" />}
            {way.axis.toUpperCase()}
            {way.direction > 0 ? '+' : '−'}
          </button>
        ))}
        {droppedSteps ? (
          <b class="dropped" role="alert">
            {droppedSteps} {droppedSteps > 1 ? 'taps' : 'tap'} dropped
          </b>
        ) : (
          <small class="hint" />
        )}
      </div>
      <Row name="Step" unit={axisNames.value.includes('a') ? 'mm or °' : 'mm'}>
        <Choice label="Jog step" chosen={step} options={STEPS} />
      </Row>
      <SettingRow of={feed} />
    </>
  );
}
