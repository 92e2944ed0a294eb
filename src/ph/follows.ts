import { hodographOf, pointAt } from '../math/bezier.js';
import type { Jet } from '../math/rational.js';
import { distance, dot, minus, norm } from '../math/vector.js';
import type { PhCurve } from './curve.js';
import { bendOf } from './frame.js';

/**
 * Where a source is sampled. The error of a G² interpolant is t³(1 − t)³ times a slowly changing factor, so samples
 * this close see its peaks to a few percent.
 */
export const SAMPLES: readonly number[] = Array.from({ length: 13 }, (_, k) => (k + 1) / 14);

/** The share of the tolerance that a sample may use. The rest is for what lies between the samples. */
const SAMPLED_SHARE = 0.8;

/** The longest stretch of a piece's parameter that may lie between the feet of two samples. */
const WIDEST_GAP = 0.2;

/** The most by which the speed may vary along a piece, as a ratio. */
const SPEED_RATIO = 8;

/** The curvature may be off by this share of its peak, or else by what bends the piece through this share of the tolerance. */
const CURVATURE_SHARE = 0.02;

export const isEven = ({ speed }: PhCurve): boolean => Math.max(...speed) <= SPEED_RATIO * Math.min(...speed);

/**
 * Whether a piece has an even speed and keeps within `tolerance` of the source that `samples` were taken from. The
 * samples' feet must pass along the whole piece in order, so the distance holds both ways.
 */
export function follows(piece: PhCurve, samples: readonly Jet[], tolerance: number, inCurvature: boolean): boolean {
  if (!isEven(piece)) return false;
  const hodograph = hodographOf(piece.points);
  const second = hodographOf(hodograph);
  let [foot, stride, peak, bendError] = [0, SAMPLES[0], 0, 0];
  for (const { point, velocity, acceleration } of samples) {
    let t = foot + stride;
    for (let step = 0, shift = 1; step < 4 && Math.abs(shift) > 1e-4; step++, t += shift) {
      const heading = pointAt(hodograph, t);
      shift = dot(minus(point, pointAt(piece.points, t)), heading) / dot(heading, heading);
    }
    [stride, foot] = [t - foot, t];
    const isNear = distance(point, pointAt(piece.points, t)) <= SAMPLED_SHARE * tolerance;
    // Beside a cusp the source may creep backwards by less than the tolerance.
    if (!isNear || stride > WIDEST_GAP || Math.min(stride, t, 1 - t) * piece.speed[0] < -0.1 * tolerance) return false;
    if (!inCurvature) continue;
    const bend = bendOf(velocity, acceleration);
    peak = Math.max(peak, norm(bend));
    bendError = Math.max(bendError, distance(bend, bendOf(pointAt(hodograph, t), pointAt(second, t))));
  }
  const length = distance(piece.points[0], piece.points[piece.points.length - 1]);
  return 1 - foot <= WIDEST_GAP && bendError <= CURVATURE_SHARE * Math.max(peak, (8 * tolerance) / length ** 2);
}
