import { evaluate, type Polynomial, restrict, scale } from '../math/bernstein.js';
import { type Bezier, hodographOf, pointAt, restrictCurve } from '../math/bezier.js';
import { intervalsBetween } from '../math/roots.js';
import { distance, norm, type Vec3 } from '../math/vector.js';
import { CurveError, checkedBezier, checkNumbers, speedSlackOf } from './checks.js';
import { cuspsOf } from './cusps.js';

/** A Pythagorean-hodograph curve on [0, 1]: one whose |r′|² is the square of a polynomial. */
export interface PhCurve {
  /** The Bézier control points. */
  readonly points: Bezier;
  /** That polynomial σ, in Bernstein form. It changes sign wherever the curve turns back at a cusp. */
  readonly speed: Polynomial;
}

/** A caller's curve, once its speed is seen to belong to its points. */
export function checkedCurve(curve: PhCurve): PhCurve {
  const points = checkedBezier(curve?.points);
  const { speed } = curve;
  const advice = 'get the curve from identify() or fromPreimage()';
  if (speed?.length !== points.length - 1)
    throw new CurveError(`the speed needs a coefficient for each leg: ${advice}`);
  checkNumbers('the speed', speed);
  const hodograph = hodographOf(points);
  const slack = speedSlackOf(points, 0.01);
  const fits = (t: number): boolean => Math.abs(norm(pointAt(hodograph, t)) - Math.abs(evaluate(speed, t))) <= slack;
  if (![0.1, 0.6].every(fits)) throw new CurveError(`the speed is not that of the control points: ${advice}`);
  return { points, speed };
}

export const lineBetween = (from: Vec3, to: Vec3): PhCurve => ({ points: [from, to], speed: [distance(from, to)] });

/** The part of a curve over [from, to], as a curve on [0, 1]. */
export function subCurve({ points, speed }: PhCurve, from: number, to: number): PhCurve {
  return { points: restrictCurve(points, from, to), speed: scale(restrict(speed, from, to), to - from) };
}

/** The pieces between a curve's cusps. Inside each, σ is positive. */
export const splitAtCusps = (curve: PhCurve): PhCurve[] => piecesBetweenCusps(checkedCurve(curve));

/** A speed below `slack` counts as zero. */
export function piecesBetweenCusps(curve: PhCurve, slack?: number): PhCurve[] {
  return intervalsBetween(cuspsOf(curve.points, slack).map(({ t }) => t)).map(([from, to]) => {
    const { points, speed } = subCurve(curve, from, to);
    const hodograph = hodographOf(points);
    // Rounding must not leave σ just below zero at a cusp.
    const forward = scale(speed, Math.sign(evaluate(speed, 0.5)));
    return { points, speed: forward.with(0, norm(hodograph[0])).with(-1, norm(hodograph[hodograph.length - 1])) };
  });
}
