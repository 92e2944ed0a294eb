// A blend swings out on every axis that turns. A slow Z axis would hold back a cut at one height while it swings back,
// so such cuts start and end with a stop.
import type { Move } from '../job/job.js';
import type { Axis, Machine } from '../machine/machine.js';

/** Unless Z rises this many times as slowly as X and Y, the stops would cost more than they gain. */
const SLOWER = 1.5;

/** The time over which an axis builds up its acceleration. */
function jerkTimeOf({ maxVelocity, maxAcceleration, maxJerk }: Axis): number {
  return Math.min(maxAcceleration / maxJerk, Math.sqrt(maxVelocity / maxJerk));
}

export function hasSlowZ({ axes: [x, y, z] }: Machine): boolean {
  return jerkTimeOf(z) > SLOWER * Math.max(jerkTimeOf(x), jerkTimeOf(y));
}

export function isLevelMove(move: Move): boolean {
  if (move.kind === 'spline') return move.points.every((point) => point[2] === move.from[2]);
  return move.to[2] === move.from[2] && (move.kind === 'line' || move.normal === 2);
}
