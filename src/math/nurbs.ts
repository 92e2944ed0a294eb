import type { Polynomial } from './bernstein.js';
import { fromOrigin, mapCoordinates } from './bezier.js';
import {
  type Box,
  boxAround,
  extremePointsOf,
  fromHomogeneous,
  isPolynomial,
  type RationalBezier,
  rationalLength,
} from './rational.js';
import { times, type Vec3 } from './vector.js';

/** A NURBS curve. It runs from `knots[degree]` to `knots[points.length]`; the knots need not be clamped. */
export interface Nurbs {
  readonly degree: number;
  /** Cartesian control points. */
  readonly points: readonly Vec3[];
  /** One for each point, all positive. */
  readonly weights: readonly number[];
  /** `points.length + degree + 1` values that never fall. */
  readonly knots: readonly number[];
}

/** The knots that make a B-spline a Bézier curve. */
export const bezierKnots = (degree: number): number[] =>
  Array.from({ length: 2 * degree + 2 }, (_, k) => (k > degree ? 1 : 0));

/** The Bernstein form of the span that n + 1 B-spline coefficients and their 2n knots define, by knot insertion. */
function toBernstein(coefficients: readonly number[], knots: readonly number[]): Polynomial {
  const n = coefficients.length - 1;
  const [from, to] = [knots[n - 1], knots[n]];
  const c = coefficients.slice();
  const mix = (k: number, share: number): number => (1 - share) * c[k] + share * c[k + 1];
  for (let level = 0; level < n - 1; level++) {
    for (let k = 0; k < n - 1 - level; k++)
      c[k] = mix(k, (from - knots[k + level]) / (knots[k + n] - knots[k + level]));
  }
  for (let level = 0; level < n - 1; level++) {
    for (let k = n; k > level + 1; k--) c[k] = mix(k - 1, (to - from) / (knots[n + k - 1 - level] - from));
  }
  return c;
}

/** The curve from `knots[index]` to the next knot, which is greater. */
function spanAt({ degree, points, weights, knots }: Nurbs, index: number): RationalBezier {
  const near = { points: points.slice(index - degree, index + 1), weights: weights.slice(index - degree, index + 1) };
  const nearKnots = knots.slice(index - degree + 1, index + degree + 1);
  if (nearKnots[0] === knots[index] && nearKnots[2 * degree - 1] === knots[index + 1]) return near;
  const weighted = fromOrigin(near.points).map((point, k) => times(point, near.weights[k]));
  const numerator = mapCoordinates(weighted, (p) => toBernstein(p, nearKnots));
  const spanWeights = isPolynomial(near) ? near.weights : toBernstein(near.weights, nearKnots);
  return fromHomogeneous(numerator, spanWeights, near.points[0]);
}

/** The curve as rational Bézier curves, one between each two distinct knots. */
export function spansOf(curve: Nurbs): RationalBezier[] {
  const spans: RationalBezier[] = [];
  for (let index = curve.degree; index < curve.points.length; index++) {
    if (curve.knots[index] < curve.knots[index + 1]) spans.push(spanAt(curve, index));
  }
  return spans;
}

/** The arc length, to about 12 digits. */
export const nurbsLength = (curve: Nurbs): number =>
  spansOf(curve).reduce((sum, span) => sum + rationalLength(span), 0);

/** The smallest axis-aligned box around the curve itself. */
export const nurbsBounds = (curve: Nurbs): Box => boxAround(spansOf(curve).flatMap(extremePointsOf));
