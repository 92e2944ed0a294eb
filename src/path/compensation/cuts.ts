// The moves of a G-code job as --kerf sees them: from above.
import { cornersOf } from '../../geometry/polygon.js';
import { lineSegment, mapPoints, type Outline } from '../../geometry/segment.js';
import { type Instruction, isMove, type Move } from '../../job/job.js';
import { isPlumb } from '../../job/measure.js';
import type { Vec3 } from '../../math/vector.js';
import { flat } from './parts.js';

export const over = ([x, y]: Vec3, [, , z]: Vec3): Vec3 => [x, y, z];

/** Laser programs also travel at a feed, with the beam off. Where a program never sets the tool going, all feeds cut. */
export function cutsOf(instructions: readonly Instruction[]): Set<Move> {
  const [fed, powered]: Move[][] = [[], []];
  let isOn = false;
  for (const step of instructions) {
    if (step.kind === 'tool') isOn = step.state !== 'off';
    if (!isMove(step) || !Number.isFinite(step.feed)) continue;
    fed.push(step);
    if (isOn && step.power > 0) powered.push(step);
  }
  return new Set(powered.every(isPlumb) ? fed : powered);
}

/** The move at z = 0. An arc in an upright plane becomes lines. */
export function projectionOf(move: Move, tolerance: number): Outline {
  if (move.kind !== 'arc' || move.normal === 2) return [mapPoints(move, flat)];
  const rolled = (point: Vec3, by: number): Vec3 => [point[by % 3], point[(by + 1) % 3], point[(by + 2) % 3]];
  const lying = mapPoints(move, (point) => rolled(point, move.normal + 1));
  const corners = cornersOf(lying, tolerance).map((corner) => flat(rolled(corner, 2 - move.normal)));
  return corners.map((to, k) => lineSegment(corners[k - 1] ?? flat(move.from), to, move.line));
}
