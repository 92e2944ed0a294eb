// Exact offsets: r + d n is rational, since the unit normal is (Farouki and Sakkalis 1990, §7).
import { add, binomials, elevate, multiply, type Polynomial, scale, square, wronskian } from '../math/bernstein.js';
import { type Bezier, coordinatesOf, fromOrigin, hodographOf, mapCoordinates, polygonLength } from '../math/bezier.js';
import { fromHomogeneous, type RationalBezier } from '../math/rational.js';
import { norm } from '../math/vector.js';
import { CurveError, checkLevel, checkNumbers, speedSlackOf } from './checks.js';
import { checkedCurve, type PhCurve } from './curve.js';
import { cuspsOf } from './cusps.js';

/**
 * The curve at `distance` to the right of travel, of degree 2n − 1: equation (49). A cusp at an end lowers the degree.
 * The weights are those of σ, so some may be negative.
 */
export function offsetOf(curve: PhCurve, distance: number): RationalBezier {
  const { points, speed } = checkedCurve(curve);
  checkNumbers('the distance', [distance]);
  checkLevel('an offset', points);
  const [cusp] = cuspsOf(points);
  if (cusp) throw new CurveError(`the offset breaks at the cusp t = ${cusp.t.toPrecision(6)}: split the curve there`);
  const hodograph = hodographOf(points);
  const [first, last] = [stillLegsOf(points), hodograph.length - 1 - stillLegsOf(points.toReversed())];
  if (first > last) throw new CurveError('the curve is too small for its coordinates to give it a direction');
  const cancel = (p: Polynomial): Polynomial => withoutEndRoots(p, first, last);
  const [sigma, heading] = [cancel(speed), mapCoordinates(hodograph, cancel)];
  if ([0, heading.length - 1].some((k) => Math.abs(Math.abs(sigma[k]) / norm(heading[k]) - 1) > 0.001)) {
    throw new CurveError('the curve ends so nearly in a cusp that rounding hides its normal there: shorten it');
  }
  return shifted(points, heading, scale(sigma, Math.sign(sigma[0])), distance);
}

/** The order of the cusp at a curve's start. A speed of ε² there allows a slope of ε, so the slack widens after it. */
function stillLegsOf(points: Bezier): number {
  const slack = speedSlackOf(points);
  const wider = 2 * Math.sqrt(slack * polygonLength(points));
  const count = hodographOf(points).findIndex((leg, k) => norm(leg) > (k === 0 ? slack : wider));
  return count < 0 ? points.length : count;
}

/** p divided by the powers of t and 1 − t that make its coefficients before `first` and after `last` zero. */
function withoutEndRoots(p: Polynomial, first: number, last: number): Polynomial {
  const [before, after] = [binomials(p.length - 1), binomials(last - first)];
  return after.map((choose, k) => p[first + k] * (before[first + k] / choose));
}

/** The rational curve r + d h⊥ / σ, where h⊥ is `heading` turned to the right. */
export function shifted(points: Bezier, heading: Bezier, sigma: Polynomial, d: number): RationalBezier {
  const [x, y] = coordinatesOf(heading);
  const sideways = [scale(y, d), scale(x, -d), [0]];
  const numerator = mapCoordinates(fromOrigin(points), (p, axis) => add(multiply(sigma, p), sideways[axis]));
  const weights = elevate(sigma, numerator.length - 1);
  const least = 1e-7 * Math.min(weights[0], weights[weights.length - 1]);
  if (weights.some((weight) => Math.abs(weight) <= least)) {
    throw new CurveError('a control point of the offset lies at infinity: split the curve');
  }
  return fromHomogeneous(numerator, weights, points[0]);
}

/** σ³ (1 + κd), for a curve with σ > 0. It is negative where the offset runs backwards, inside a tighter bend. */
export function offsetPaceOf({ points, speed }: PhCurve, d: number): Polynomial {
  const [x, y] = coordinatesOf(hodographOf(points));
  return add(multiply(speed, square(speed)), scale(wronskian(x, y), d));
}
