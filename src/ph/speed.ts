import { evaluate, type Polynomial } from '../math/bernstein.js';
import { type Bezier, hodographOf, pointAt } from '../math/bezier.js';
import { chebyshevNodes, fitPolynomial } from '../math/least-squares.js';
import { asRational, slowPointsOf } from '../math/rational.js';
import { norm } from '../math/vector.js';
import { speedSlackOf } from './checks.js';
import { cuspsOf } from './cusps.js';

/** |r′| as a function of t, with a sign that changes wherever the curve turns back. */
export function signedSpeedOf(points: Bezier, slack: number): (t: number) => number {
  const hodograph = hodographOf(points);
  const reversals = cuspsOf(points, slack).filter(({ reverses }) => reverses);
  return (t) => norm(pointAt(hodograph, t)) * (-1) ** reversals.filter((cusp) => cusp.t < t).length;
}

/** The best σ for a curve of degree `n`. σ² − |r′|² has the degree 2n − 2, so it is zero if it is at all 2n nodes. */
export function fittedSpeedOf(speedAt: (t: number) => number, n: number): { polynomial: Polynomial; miss: number } {
  const nodes = chebyshevNodes(2 * n);
  return fitPolynomial(nodes, nodes.map(speedAt), n - 1);
}

/** The polynomial σ with σ² = |r′|², if there is one to within `slack`. It is positive just after the start. */
export function polynomialSpeedOf(points: Bezier, slack = speedSlackOf(points)): Polynomial | undefined {
  const speedAt = signedSpeedOf(points, slack);
  const { polynomial, miss } = fittedSpeedOf(speedAt, points.length - 1);
  if (miss > slack) return undefined;
  // Where the curve is slow, a tiny difference of squares can hide a large difference of speeds.
  const isRight = (t: number): boolean =>
    Math.abs(Math.abs(evaluate(polynomial, t)) - Math.abs(speedAt(t))) <= 2 * slack;
  return [0, ...slowPointsOf(asRational(points)), 1].every(isRight) ? polynomial : undefined;
}
