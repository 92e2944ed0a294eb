import { derivative, evaluate, type Polynomial, restrict, wronskian } from './bernstein.js';
import {
  type Bezier,
  coordinatesOf,
  dotProduct,
  fromOrigin,
  hodographOf,
  mapCoordinates,
  pointAt,
  polygonLength,
  restrictCurve,
} from './bezier.js';
import { integrate } from './quadrature.js';
import { intervalsBetween, signChanges } from './roots.js';
import { distance, dot, minus, norm, plus, times, type Vec3 } from './vector.js';

/** A rational Bézier curve on [0, 1], with Cartesian control points. */
export interface RationalBezier {
  readonly points: Bezier;
  readonly weights: Polynomial;
}

/** A point of a curve, with the first two derivatives there. */
export interface Jet {
  readonly point: Vec3;
  readonly velocity: Vec3;
  readonly acceleration: Vec3;
}

export interface Box {
  readonly min: Vec3;
  readonly max: Vec3;
}

export const asRational = (points: Bezier): RationalBezier => ({ points, weights: points.map(() => 1) });

export const isPolynomial = ({ weights }: RationalBezier): boolean => weights.every((weight) => weight === weights[0]);

/** N in r = r(0) + N / W. Taken from the start, it keeps its digits on a far-off curve, and a level one stays level. */
function numeratorOf({ points, weights }: RationalBezier): Bezier {
  return fromOrigin(points).map((point, k) => times(point, weights[k]));
}

/** The curve start + numerator / weights. */
export function fromHomogeneous(numerator: Bezier, weights: Polynomial, start: Vec3): RationalBezier {
  return { points: numerator.map((point, k) => plus(start, times(point, 1 / weights[k]))), weights };
}

export function rationalPointAt(curve: RationalBezier, t: number): Vec3 {
  return plus(curve.points[0], times(pointAt(numeratorOf(curve), t), 1 / evaluate(curve.weights, t)));
}

/** The curve's jet as a function of t. */
export function jetsOf(curve: RationalBezier): (t: number) => Jet {
  const [n0, w0] = [numeratorOf(curve), curve.weights];
  const [n1, w1] = [hodographOf(n0), derivative(w0)];
  const [n2, w2] = [hodographOf(n1), derivative(w1)];
  return (t) => {
    const inverse = 1 / evaluate(w0, t);
    const slope = evaluate(w1, t);
    const offset = times(pointAt(n0, t), inverse);
    const velocity = times(minus(pointAt(n1, t), times(offset, slope)), inverse);
    const drift = plus(times(velocity, 2 * slope), times(offset, evaluate(w2, t)));
    return {
      point: plus(curve.points[0], offset),
      velocity,
      acceleration: times(minus(pointAt(n2, t), drift), inverse),
    };
  };
}

/** The part over [from, to], stretched to [0, 1]. */
export function restrictRational(curve: RationalBezier, from: number, to: number): RationalBezier {
  const weights = isPolynomial(curve) ? curve.weights : restrict(curve.weights, from, to);
  return fromHomogeneous(restrictCurve(numeratorOf(curve), from, to), weights, curve.points[0]);
}

/** The same curve with both end weights 1, which spreads the parameter evenly between the ends. Weights are positive. */
export function withUnitEnds({ points, weights }: RationalBezier): RationalBezier {
  const degree = weights.length - 1;
  const ratio = weights[0] / weights[degree];
  return { points, weights: weights.map((weight, k) => (weight / weights[0]) * ratio ** (k / degree)) };
}

/** A polynomial curve that is a positive multiple of r′ at every t. */
function headingOf(curve: RationalBezier): Bezier {
  if (isPolynomial(curve)) return hodographOf(curve.points);
  return mapCoordinates(numeratorOf(curve), (p) => wronskian(curve.weights, p));
}

/** Whether the polygon alone shows that the speed stays above 1/16 of its length: r′ is a positive mix of the legs. */
function isPlainlyRegular({ points, weights }: RationalBezier): boolean {
  const chord = minus(points[points.length - 1], points[0]);
  let [longest, leastAdvance] = [0, Infinity];
  for (let k = 1; k < points.length; k++) {
    const leg = minus(points[k], points[k - 1]);
    longest = Math.max(longest, norm(leg));
    leastAdvance = Math.min(leastAdvance, dot(leg, chord));
  }
  return leastAdvance > (longest * norm(chord)) / 4 && Math.max(...weights) <= 2 * Math.min(...weights);
}

/** The parameters in (0, 1) at which the curve may have a cusp or a hairpin: there its heading is at an extreme size. */
export function slowPointsOf(curve: RationalBezier): number[] {
  if (isPlainlyRegular(curve)) return [];
  const heading = headingOf(curve);
  return signChanges(dotProduct(heading, hodographOf(heading)));
}

/** The arc length by adaptive quadrature, to about 12 digits. Weights are positive. */
export function rationalLength(curve: RationalBezier): number {
  const even = withUnitEnds(curve);
  // A heavy weight crowds the motion into the ends of the interval, where the nodes would miss it.
  if (Math.max(...even.weights) > 16) {
    return rationalLength(restrictRational(even, 0, 0.5)) + rationalLength(restrictRational(even, 0.5, 1));
  }
  const [numerator, { weights }] = [numeratorOf(even), even];
  const [slope, weightSlope] = [hodographOf(numerator), derivative(weights)];
  const speedAt = isPolynomial(even)
    ? (t: number): number => norm(pointAt(slope, t))
    : (t: number): number => {
        const weight = evaluate(weights, t);
        return distance(pointAt(slope, t), times(pointAt(numerator, t), evaluate(weightSlope, t) / weight)) / weight;
      };
  const tolerance = 1e-14 * polygonLength(even.points);
  const parts = intervalsBetween(slowPointsOf(even));
  return parts.reduce((sum, [from, to]) => sum + integrate(speedAt, from, to, tolerance), 0);
}

/** The curve's ends, and every point at which a coordinate turns back. Their box is the curve's. */
export function extremePointsOf(curve: RationalBezier): Vec3[] {
  // A curve turns back no more often than its control polygon does.
  const isMonotone = (p: Polynomial): boolean =>
    [1, -1].some((way) => p.every((x, k) => k === 0 || way * (x - p[k - 1]) >= 0));
  const turns = coordinatesOf(curve.points).flatMap((p) => {
    if (isMonotone(p)) return [];
    const numerator = p.map((x, k) => (x - p[0]) * curve.weights[k]);
    return signChanges(isPolynomial(curve) ? derivative(p) : wronskian(curve.weights, numerator));
  });
  return [curve.points[0], ...turns.map((t) => rationalPointAt(curve, t)), curve.points[curve.points.length - 1]];
}

/** The smallest axis-aligned box around some points. */
export function boxAround(points: readonly Vec3[]): Box {
  const corner = (pick: (a: number, b: number) => number): Vec3 =>
    points.reduce((a, b) => [pick(a[0], b[0]), pick(a[1], b[1]), pick(a[2], b[2])]);
  return { min: corner(Math.min), max: corner(Math.max) };
}
