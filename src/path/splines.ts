import type { SplineMove } from '../job/job.js';
import { evaluate } from '../math/bernstein.js';
import { hodographOf, polygonLength, reachOf } from '../math/bezier.js';
import { bezierKnots, spansOf } from '../math/nurbs.js';
import { isPolynomial, type RationalBezier, restrictRational } from '../math/rational.js';
import { intervalsBetween, signChanges } from '../math/roots.js';
import { distance } from '../math/vector.js';
import { type Interval, lengthBounds } from '../ph/bounds.js';
import { evenParts, toPhSpline } from '../ph/convert.js';
import type { PhCurve } from '../ph/curve.js';
import { offsetPaceOf, shifted } from '../ph/offset.js';

/**
 * Consecutive PH pieces from the move's start to its end, within `tolerance` mm of it both ways; none if it has no
 * length. Along each, σ is positive and varies eightfold at most. They join as smoothly as the move does, up to G².
 */
export function phPiecesOf(move: SplineMove, tolerance: number): PhCurve[] {
  return toPhSpline(move, tolerance).flatMap((piece) => evenParts(piece, tolerance));
}

/** The exact offset of a stretch of a move. */
export interface OffsetPart {
  /** One rational Bézier curve with positive weights. */
  readonly move: SplineMove;
  /** The stretch bends more tightly than the offset is wide, so that the offset runs backwards and would gouge. */
  readonly isReversed: boolean;
}

/** Two offsets that miss each other by less than this share of the tolerance differ only by rounding. */
const JOINT_SHARE = 1e-3;

/**
 * The offsets of a level move's PH pieces, `offset` mm to the right of travel. Each starts exactly where the one before
 * it ends, except at a corner or a cusp of the move.
 */
export function offsetPartsOf(move: SplineMove, offset: number, tolerance: number): OffsetPart[] {
  const parts = phPiecesOf(move, tolerance).flatMap((piece) => {
    const curve = shifted(piece.points, hodographOf(piece.points), piece.speed, offset);
    const pace = offsetPaceOf(piece, offset);
    return intervalsBetween(signChanges(pace)).map(([from, to]) => ({
      curve: restrictRational(curve, from, to),
      isReversed: evaluate(pace, (from + to) / 2) < 0,
    }));
  });
  return parts.map(({ curve: { points, weights }, isReversed }, k) => {
    const next = parts[k + 1]?.curve.points[0];
    const isJoined = next && distance(points[points.length - 1], next) <= JOINT_SHARE * tolerance;
    return { move: moveAlong({ points: isJoined ? points.with(-1, next) : points, weights }, move), isReversed };
  });
}

function moveAlong({ points, weights }: RationalBezier, source: SplineMove): SplineMove {
  const degree = points.length - 1;
  return { ...source, from: points[0], to: points[degree], degree, points, weights, knots: bezierKnots(degree) };
}

/** The width of a move's length bounds, as a share of its control polygon's length. */
const BOUNDS_SHARE = 1e-6;

/** An interval that is certain to hold a move's length. A rational move has none. */
export function lengthBoundsOf(move: SplineMove): Interval | undefined {
  if (!isPolynomial(move)) return undefined;
  // Cutting a B-spline into spans rounds their control points.
  const rounding =
    move.points.length > move.degree + 1 ? 16 * move.degree ** 2 * Number.EPSILON * reachOf(move.points) : 0;
  let [low, high] = [0, 0];
  for (const { points } of spansOf(move)) {
    const size = polygonLength(points);
    const bounds = size > 1e-30 ? lengthBounds(points, BOUNDS_SHARE * size) : [0, size];
    low += Math.max(0, bounds[0] - rounding);
    high += bounds[1] + rounding;
  }
  return [low, high];
}
