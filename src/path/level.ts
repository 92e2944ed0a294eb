// The plan builds up acceleration as slowly as its slowest axis must. Where that is Z, cuts at one height are
// planned apart, with a stop before and after them.
import type { Move } from '../job/job.js';
import type { Axis, Machine } from '../machine/machine.js';
import type { Piece } from './piece.js';

/** Unless Z rises this many times as slowly as X and Y, the stops would cost more than they gain. */
const SLOWER = 1.5;
/** What rounding leaves of Z in a piece at one height, in mm. */
const LEVEL_NOISE = 1e-9;

/** The time over which an axis builds up its acceleration. */
export function jerkTimeOf({ maxVelocity, maxAcceleration, maxJerk }: Axis): number {
  return Math.min(maxAcceleration / maxJerk, Math.sqrt(maxVelocity / maxJerk));
}

export function hasSlowZ({ axes: [x, y, z] }: Machine): boolean {
  return jerkTimeOf(z) > SLOWER * Math.max(jerkTimeOf(x), jerkTimeOf(y));
}

export function isLevelMove(move: Move): boolean {
  if (move.kind === 'spline') return move.points.every((point) => point[2] === move.from[2]);
  return move.to[2] === move.from[2] && (move.kind === 'line' || move.normal === 2);
}

export function isLevelPiece({ position }: Piece): boolean {
  return position.every((value, i) => i < 3 || i % 3 !== 2 || Math.abs(value) < LEVEL_NOISE);
}
