// Enclosures of arc length and offset (Šír and Jüttler, Algorithm 1). Each is widened by what rounding can do.
import { integral, mean, type Polynomial, square, subtract } from '../math/bernstein.js';
import { type Bezier, dotProduct, hodographOf, isLevel, pointAt, restrictCurve } from '../math/bezier.js';
import { chebyshevNodes, fitPolynomial } from '../math/least-squares.js';
import type { RationalBezier } from '../math/rational.js';
import { norm, plus } from '../math/vector.js';
import {
  CurveError,
  checkCount,
  checkedBezier,
  checkedCubic,
  checkNumbers,
  checkPositive,
  type Point,
} from './checks.js';
import { type Factors, factorsOf, liftedMeans, liftedSpeeds, type SpeedBounds } from './lift.js';
import { shifted } from './offset.js';

export type Interval = readonly [low: number, high: number];

/** Bounds over the part [from, to] of a cubic. The polynomials are in Bernstein form on that part. */
export interface ArcEnclosure {
  readonly from: number;
  readonly to: number;
  readonly speed: SpeedBounds;
  /** Around the arc length from the cubic's start. */
  readonly arcLength: SpeedBounds;
}

/** Over [from, to], each point of the offset lies between those of `near` and `far`, on the cubic's normal. */
export interface OffsetEnclosure {
  readonly from: number;
  readonly to: number;
  readonly near: RationalBezier;
  readonly far: RationalBezier;
}

/** More than rounding can change a speed by, in the 45 halvings that the finest tolerance may take. */
function roundingOf(points: Bezier): number {
  return 64 * points.length * Number.EPSILON * Math.max(...hodographOf(points).map(norm));
}

/** An interval that holds the arc length of a Bézier curve, and is no wider than `tolerance`. */
export function lengthBounds(points: readonly Point[], tolerance: number): Interval {
  const curve = checkedBezier(points);
  checkPositive('the tolerance', tolerance);
  const factors = (curve.length === 3 || curve.length === 4) && isLevel(curve) ? factorsOf(curve) : undefined;
  const margin = roundingOf(curve) + (factors?.miss ?? 0);
  if (tolerance < 4 * margin) {
    throw new CurveError(`rounding allows no bounds on this curve closer than ${(4 * margin).toPrecision(2)}`);
  }
  const gap = tolerance - 3 * margin;
  const [low, high] = factors ? boundByLifts(factors, 0, 1, gap) : boundByFits(hodographOf(curve), gap);
  return [Math.max(0, low - margin), high + margin];
}

const average = (a: Interval, b: Interval): Interval => [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];

/** Bounds on a planar cubic's mean speed over [a, b]. */
function boundByLifts(factors: Factors, a: number, b: number, gap: number): Interval {
  const bounds = liftedMeans(factors, a, b);
  if (bounds[1] - bounds[0] <= gap) return bounds;
  return average(boundByLifts(factors, a, (a + b) / 2, gap), boundByLifts(factors, (a + b) / 2, b, gap));
}

/**
 * Bounds on the mean speed of a curve that has no lift. For any polynomial σ > 0, ||r′| − σ| ≤ ||r′|² − σ²| / σ.
 * Beside a cusp no such σ serves, and the chord and the control polygon do.
 */
function boundByFits(hodograph: Bezier, gap: number): Interval {
  const chord = norm(hodograph.reduce(plus)) / hodograph.length;
  const polygon = mean(hodograph.map(norm));
  if (polygon - chord <= gap) return [chord, polygon];
  const nodes = chebyshevNodes(hodograph.length);
  const speeds = nodes.map((t) => norm(pointAt(hodograph, t)));
  const sigma = fitPolynomial(nodes, speeds, hodograph.length - 1).polynomial;
  const squares = [dotProduct(hodograph, hodograph), square(sigma)];
  const rounding = 4 * hodograph.length * Number.EPSILON * Math.max(...hodograph.map(norm), ...sigma) ** 2;
  const miss = (Math.max(...subtract(squares[0], squares[1]).map(Math.abs)) + rounding) / Math.min(...sigma);
  if (miss > 0 && 2 * miss <= gap) return [mean(sigma) - miss, mean(sigma) + miss];
  return average(
    boundByFits(restrictCurve(hodograph, 0, 0.5), gap),
    boundByFits(restrictCurve(hodograph, 0.5, 1), gap),
  );
}

function speedBounderOf(cubic: Bezier): (from: number, to: number) => SpeedBounds {
  const factors = factorsOf(cubic);
  const margin = roundingOf(cubic) + factors.miss;
  return (from, to) => {
    const { lower, upper } = liftedSpeeds(factors, from, to);
    return { lower: lower.map((value) => value - margin), upper: upper.map((value) => value + margin) };
  };
}

/** Steps 3 to 5: bounds on the speed and the arc length of a planar cubic, over `count` equal parts. */
export function encloseArc(points: readonly Point[], count: number): ArcEnclosure[] {
  const boundsOver = speedBounderOf(checkedCubic('a lift', points));
  checkCount('the number of parts', count);
  const parts: ArcEnclosure[] = [];
  for (let k = 0; k < count; k++) {
    const [from, to] = [k / count, (k + 1) / count];
    const speed = boundsOver(from, to);
    const continued = (side: keyof SpeedBounds): Polynomial =>
      integral(speed[side]).map((value) => (parts[k - 1]?.arcLength[side][3] ?? 0) + value * (to - from));
    parts.push({ from, to, speed, arcLength: { lower: continued('lower'), upper: continued('upper') } });
  }
  return parts;
}

/** The narrowest part, and the most parts, that an offset's enclosure may take. */
const LIMITS = { width: 2 ** -30, parts: 100_000 };

/** Equation (30): pairs of rational quintics, at most `tolerance` apart, around a planar cubic's offset to the right. */
export function encloseOffset(points: readonly Point[], distance: number, tolerance: number): OffsetEnclosure[] {
  const cubic = checkedCubic('a lift', points);
  checkNumbers('the distance', [distance]);
  checkPositive('the tolerance', tolerance);
  const boundsOver = speedBounderOf(cubic);
  const parts: OffsetEnclosure[] = [];
  const enclose = (from: number, to: number): void => {
    const { lower, upper } = boundsOver(from, to);
    const least = Math.min(...lower);
    if (least > 0 && Math.abs(distance) * Math.max(...subtract(upper, lower)) <= tolerance * least) {
      const [part, heading] = [cubic, hodographOf(cubic)].map((curve) => restrictCurve(curve, from, to));
      const [near, far] = [upper, lower].map((sigma) => shifted(part, heading, sigma, distance));
      parts.push({ from, to, near, far });
      return;
    }
    if (to - from <= LIMITS.width || parts.length >= LIMITS.parts) {
      throw new CurveError(`the offset cannot be enclosed at t = ${from.toFixed(6)}: a cusp, or too fine a tolerance`);
    }
    enclose(from, (from + to) / 2);
    enclose((from + to) / 2, to);
  };
  enclose(0, 1);
  return parts;
}
