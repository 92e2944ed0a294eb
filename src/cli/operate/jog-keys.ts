import type { Coordinates } from '../../controllers/controller.js';
import type { Operator } from '../../operate/operator.js';
import { tell } from '../terminal.js';
import { listenForKeys } from './keyboard.js';
import { whereabouts } from './show.js';

const STEPS = [0.01, 0.1, 1, 10];

const MOVES: Readonly<Record<string, (step: number) => Coordinates>> = {
  left: (step) => ({ x: -step }),
  right: (step) => ({ x: step }),
  down: (step) => ({ y: -step }),
  up: (step) => ({ y: step }),
  pagedown: (step) => ({ z: -step }),
  pageup: (step) => ({ z: step }),
  '[': (step) => ({ a: -step }),
  ']': (step) => ({ a: step }),
};

/** Jogs a step for each key, until Enter. A key that comes during a step is dropped, so that none pile up. */
export async function jogByKeys(operator: Operator, signal: AbortSignal, feed?: number): Promise<void> {
  let size = STEPS.indexOf(1);
  let moving: { readonly brake: AbortController; readonly done: Promise<void> } | undefined;
  const draw = (): void => void process.stderr.write(`\r${whereabouts(operator.status)}  step ${STEPS[size]} mm\x1b[K`);
  const move = (by: Coordinates): void => {
    const brake = new AbortController();
    const done = operator
      .jog(by, { feed, signal: brake.signal })
      .catch((error: Error) => tell(`\n${error.message}`))
      .finally(() => {
        moving = undefined;
      });
    moving = { brake, done };
  };

  const turning = operator.status.rotary ? '[ ]: A, in degrees.  ' : '';
  tell(`Arrows: X, Y.  Page Up, Page Down: Z.  ${turning}+ -: step.  Space: brake.  Enter: done.`);
  let finish = (): void => {};
  const stopListening = listenForKeys((key) => {
    if (['return', 'escape', 'q'].includes(key)) finish();
    else if (key === 'space') moving?.brake.abort();
    else if (key === '+' || key === '=') size = Math.min(STEPS.length - 1, size + 1);
    else if (key === '-') size = Math.max(0, size - 1);
    else if (Object.hasOwn(MOVES, key) && !moving) move(MOVES[key](STEPS[size]));
  });
  await new Promise<void>((resolve) => {
    finish = resolve;
    signal.addEventListener('abort', finish);
    operator.on('status', draw).on('lost', finish);
  });
  moving?.brake.abort();
  await moving?.done;
  stopListening();
  signal.removeEventListener('abort', finish);
  operator.off('status', draw).off('lost', finish);
  process.stderr.write('\r\x1b[K');
}
