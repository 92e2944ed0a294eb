import type { Move } from '../job/job.js';
import { riseOf } from '../job/measure.js';
import type { Axis, Machine } from '../machine/machine.js';

/** Where Z takes this many times as long as X and Y to cross the tolerance, a stop is quicker than a blend between them. */
const SLOWER = 2.5;

export function hasSlowZ({ axes: [x, y, z], tolerance }: Machine): boolean {
  const timeOf = ({ maxAcceleration, maxJerk }: Axis): number =>
    Math.max(Math.sqrt((2 * tolerance) / maxAcceleration), Math.cbrt((6 * tolerance) / maxJerk));
  return timeOf(z) > SLOWER * Math.max(timeOf(x), timeOf(y));
}

/** A cut that a height map holds at one depth. A blend with a plunge would spend the tolerance on that depth. */
export const isLevelledCut = ({ flatRise, feed }: Move): boolean => flatRise === 0 && feed < Infinity;

export function isLevelMove(move: Move): boolean {
  if (move.kind === 'spline') return move.points.every((point) => point[2] === move.from[2]);
  return riseOf(move) === 0 && (move.kind === 'line' || move.normal === 2);
}
