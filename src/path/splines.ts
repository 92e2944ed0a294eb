import type { SplineMove } from '../job/job.js';
import { polygonLength, reachOf } from '../math/bezier.js';
import { spansOf } from '../math/nurbs.js';
import { isPolynomial } from '../math/rational.js';
import { type Interval, lengthBounds } from '../ph/bounds.js';
import { evenParts, toPhSpline } from '../ph/convert.js';
import type { PhCurve } from '../ph/curve.js';

/**
 * Consecutive PH pieces from the move's start to its end, within `tolerance` mm of it both ways; none if it has no
 * length. Along each, σ is positive and varies eightfold at most. They join as smoothly as the move does, up to G².
 */
export function phPiecesOf(move: SplineMove, tolerance: number): PhCurve[] {
  return toPhSpline(move, tolerance).flatMap((piece) => evenParts(piece, tolerance));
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
