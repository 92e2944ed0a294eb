import { MachineFault } from '../../controllers/transport.js';
import { AXIS_NAMES } from '../../machine/machine.js';
import { type HandMoves, withAxis } from '../hand-moves.js';

/** A search for a surface along one axis, in mm and mm/s. */
export interface Search {
  readonly axis: number;
  readonly sign: 1 | -1;
  readonly depth: number;
  readonly feed: number;
}

/** In mm: how far the tool backs off between the two touches, and how far from the surface it ends. */
const BACK_OFF = 1;
const CLEAR = 3;
const SECOND_TOUCH_SHARE = 0.25;

/** Touches twice, the second time slowly, and backs off. Gives the axis's machine coordinate at the second touch. */
export async function findSurface(moves: HandMoves, { axis, sign, depth, feed }: Search): Promise<number> {
  const start = moves.position[axis];
  const touch = async (end: number, speed: number, advice: string): Promise<number> => {
    const from = moves.position[axis];
    const found = await moves.probe({ to: withAxis(moves.position, axis, moves.withinTravel(axis, end)), feed: speed });
    if (found) return found[axis];
    const way = `${Number(Math.abs(moves.position[axis] - from).toFixed(1))} mm along ${AXIS_NAMES[axis].toUpperCase()}`;
    throw new MachineFault(`The probe touched nothing within ${way}, and the zero is unchanged. ${advice}`);
  };
  // Behind the start, only the way up is known to be clear, so a sideways search backs off no further than its start.
  const backOff = (surface: number, by: number): Promise<void> =>
    moves.moveAlong(axis, surface - sign * (axis === 2 && sign < 0 ? by : Math.min(by, sign * (surface - start))));

  const first = await touch(start + sign * depth, feed, 'Check its clip, and start closer.');
  await backOff(first, BACK_OFF);
  const surface = await touch(
    first + sign * BACK_OFF,
    feed * SECOND_TOUCH_SHARE,
    'It did before: has the plate moved?',
  );
  await backOff(surface, CLEAR);
  return surface;
}
