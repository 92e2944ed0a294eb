import { duration, line, seek, seekLine, speed, time, togglePlay } from './job/cursor.js';
import { focusJogPad } from './machine/by-hand.js';
import { canHold } from './machine/hold.js';
import { chooseFile } from './open-file.js';
import { Icon } from './parts/icon.js';
import { fail, failure, machineSession, send } from './server.js';
import { type CameraView, VIEWS } from './stage/lens.js';
import { scene } from './stage/stage.js';

const HELP = [
  ['Esc', 'Stop the machine. In a field or this list, it first leaves that'],
  ['Space', 'Play or pause the preview. In a run: hold'],
  ['← →', 'A second of play back or on; with Shift, 10 ms'],
  ['↑ ↓', 'The line before or after'],
  ['Home End', 'The start or the end'],
  ['1 2 3 4', 'All of the job in 3D, or from the top, front or side'],
  ['+ −', 'Zoom the toolpath. Tab to it, and arrows pan'],
  ['O', 'Open a file'],
  ['J', 'Go to the jog pad. There, arrows and Page Up and Down jog, and [ ] turn A'],
  ['R', 'Check the job for a run. Then Tab leads to Start'],
  ['?', 'Show or hide this list'],
];

const STILL_RUNNING = 'The job goes on. Press Esc again to stop it.';

const step = (direction: number) => (event: KeyboardEvent) =>
  seek(time.value + direction * (event.shiftKey ? 0.01 : speed.value));
const zoom = (factor: number) => () => scene.value?.zoom(factor);

const ACTIONS: Record<string, (event: KeyboardEvent) => void> = {
  ' ': togglePlay,
  ArrowLeft: step(-1),
  ArrowRight: step(1),
  ArrowUp: () => seekLine(line.value - 1),
  ArrowDown: () => seekLine(line.value + 1),
  Home: () => seek(0),
  End: () => seek(duration.value),
  ...Object.fromEntries(
    Object.keys(VIEWS).map((view, place) => [place + 1, () => scene.value?.look(view as CameraView)]),
  ),
  '+': zoom(1.25),
  '=': zoom(1.25),
  '-': zoom(0.8),
  o: chooseFile,
  j: focusJogPad,
  r: () => send({ do: 'check' }),
  '?': () => document.getElementById('keys')?.togglePopover(),
};

export function listenToKeys(): void {
  addEventListener('keydown', guardMachine, { capture: true });
  releaseAfterPointer();
  addEventListener('keydown', (event) => {
    const action = ACTIONS[event.key.length === 1 ? event.key.toLowerCase() : event.key];
    if (!action || event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey || isTaken(event)) return;
    event.preventDefault();
    action(event);
  });
}

/**
 * A control that the pointer has worked gives up the focus. It would take keys that are meant for the page: Space would
 * probe once more, and an arrow would choose another jog step, work offset or profile.
 */
function releaseAfterPointer(): void {
  let isByPointer = false;
  const note = ({ type }: Event): void => {
    isByPointer = type === 'pointerdown';
  };
  const release =
    (controls: string) =>
    ({ target }: Event): void => {
      if (isByPointer && target instanceof Element) target.closest<HTMLElement>(controls)?.blur();
    };
  for (const type of ['pointerdown', 'keydown']) addEventListener(type, note, { capture: true });
  addEventListener('click', release('button, summary, [type=radio], [type=checkbox]'), { capture: true });
  addEventListener('change', release('select'), { capture: true });
}

/** These come before all else. While the machine works, Space holds it, even on a button that would resume. */
function guardMachine(event: KeyboardEvent): void {
  // A key that is kept down presses a button once.
  if (event.repeat && event.key === 'Enter' && event.target instanceof HTMLButtonElement) event.preventDefault();
  if (event.key === 'Escape') onEscape(event);
  if (event.key !== ' ' || !canHold.value) return;
  if (event.target instanceof Element && event.target.matches('.stop')) return;
  // The next line may be typed in the console while the last one is still under way.
  if (event.target instanceof Element && event.target.matches('.prompt')) return;
  event.preventDefault();
  send({ do: 'hold' });
}

/** An Esc that closes something or leaves a field spares the job. A move by hand costs nothing to stop, so it stops. */
function onEscape({ target }: KeyboardEvent): void {
  const field =
    target instanceof HTMLElement && target.matches('input[type=text], select, textarea') ? target : undefined;
  const isTaken = field || document.querySelector(':popover-open, dialog[open]');
  send({ do: isTaken ? 'stop task' : 'stop' });
  const { run } = machineSession.value;
  if (isTaken && run && !run.pause) fail(STILL_RUNNING);
  else if (failure.value?.text === STILL_RUNNING) failure.value = undefined;
  // The field itself first takes back what was typed.
  if (field) addEventListener('keydown', () => field.blur(), { once: true });
}

/** Whether the control that has the focus needs this key itself. */
function isTaken({ key, target }: KeyboardEvent): boolean {
  if (!(target instanceof Element)) return false;
  if (target.matches('input[type=text], select, textarea')) return true;
  if (key === ' ') return target.matches('button, summary, input[type=checkbox]');
  return key.startsWith('Arrow') && target.matches('input[type=radio]');
}

export const KeyList = () => (
  <div id="keys" popover="auto">
    <header class="spread">
      <h2>Keys</h2>
      <button type="button" class="quiet" aria-label="Close" popovertarget="keys">
        <Icon name="close" />
      </button>
    </header>
    <dl>
      {HELP.map(([keys, meaning]) => [
        <dt key={keys}>
          {keys.split(' ').map((key) => (
            <kbd key={key}>{key}</kbd>
          ))}
        </dt>,
        <dd key={meaning}>{meaning}</dd>,
      ])}
    </dl>
    <p class="muted">
      On the toolpath, drag to turn, right-drag to pan and scroll to zoom. On a plot, drag to zoom and double-click to
      zoom out. A click on either moves the cursor.
    </p>
  </div>
);
