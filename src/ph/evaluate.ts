import { evaluate, type Polynomial } from '../math/bernstein.js';
import { rationalPointAt } from '../math/rational.js';
import type { Vec3 } from '../math/vector.js';
import { CurveError, checkedPoints, checkNumbers, checkParameter, type Point } from './checks.js';

/** The value of a polynomial in Bernstein form. */
export function polynomialAt(p: Polynomial, t: number): number {
  checkNumbers('the coefficients', p);
  checkParameter(t);
  if (p.length === 0) throw new CurveError('a polynomial needs a coefficient');
  return evaluate(p, t);
}

/** The point of a Bézier curve, rational or not. */
export function pointOn(curve: { readonly points: readonly Point[]; readonly weights?: Polynomial }, t: number): Vec3 {
  const points = checkedPoints(curve?.points);
  const { weights = points.map(() => 1) } = curve;
  if (weights.length !== points.length) throw new CurveError('each control point needs one weight');
  if (polynomialAt(weights, t) === 0) throw new CurveError(`the weights add up to zero at t = ${t}`);
  return rationalPointAt({ points, weights }, t);
}
