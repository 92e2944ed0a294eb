import type { MachineState, Status } from '../../controllers/controller.js';
import type { Operator } from '../../operate/operator.js';
import type { RunProgress } from '../../operate/run/run.js';
import { ProgressBar } from '../progress.js';
import { tell } from '../terminal.js';
import { hasKeys, interrupt, listenForKeys } from './keyboard.js';
import { workPlace } from './show.js';

const OVERRIDE_STEP = 10;
/** Leaves room in 80 columns for the line, the position and the feed. */
const BAR_WIDTH = 8;
/** A stop passes through a hold too, but has left it after fewer reports than this. */
const LASTING = 4;

/** Shows a moving machine's progress and takes the keys, until the function that it returns is called. */
export function watch(operator: Operator): () => void {
  const bar = new ProgressBar('run', BAR_WIDTH);
  const resumeBy = `${hasKeys() ? 'r, or ' : ''}the machine's start button`;
  const notices: Partial<Record<MachineState, string>> = {
    held: `On hold. Go on with ${resumeBy}.`,
    door: `The safety door has stopped the machine. Close it, then go on with ${resumeBy}.`,
  };
  let percent = Math.round(100 * operator.status.override);
  let state = operator.status.state;
  let reportsInState = 0;

  const onProgress = ({ line, time, duration }: RunProgress): void => {
    const { feed, override } = operator.status;
    const position = workPlace(operator.status).map((value, axis) => 'XYZA'[axis] + value.toFixed(axis < 3 ? 2 : 1));
    const speed = `F${Math.round(60 * feed)}${override === 1 ? '' : ` (${Math.round(100 * override)}%)`}`;
    bar.update(time / duration || 0, (duration - time) / override, `line ${line}  ${position.join(' ')}  ${speed}`);
  };
  const onStatus = (status: Status): void => {
    reportsInState = status.state === state ? reportsInState + 1 : 1;
    state = status.state;
    const notice = notices[state];
    if (!notice || reportsInState !== LASTING) return;
    bar.clear();
    tell(notice);
  };
  const override = (wanted: number): void => {
    percent = Math.min(200, Math.max(10, wanted));
    operator.override(percent / 100);
  };
  // Hold and resume have a key each, so that a hold pressed twice in haste does not resume.
  const stopListening = listenForKeys((key) => {
    if (key === 'space' || key === '!') operator.hold();
    else if (key === 'r' || key === '~') operator.resume();
    else if (key === '+' || key === '=') override(percent + OVERRIDE_STEP);
    else if (key === '-') override(percent - OVERRIDE_STEP);
    else if (key === '0') override(100);
    else if (key === 'q' || key === 'escape') interrupt();
  });
  const clear = (): void => bar.clear();

  if (hasKeys()) tell('Space: hold.  r: resume.  + -: feed.  0: feed 100%.  q: stop.');
  operator.on('progress', onProgress).on('status', onStatus).prependListener('message', clear);
  return () => {
    operator.off('progress', onProgress).off('status', onStatus).off('message', clear);
    stopListening();
    clear();
  };
}
