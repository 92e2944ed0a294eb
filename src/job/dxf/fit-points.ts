import type { Bezier } from '../../math/bezier.js';
import { distance, minus, ORIGIN, plus, times, type Vec3 } from '../../math/vector.js';

/** Each sweep at least halves the error, since every equation's diagonal is twice its other terms. */
const SWEEPS = 56;

/**
 * The C² cubic spline through `points`, with chord lengths for knots, as CAD programs draw it. An end with no unit
 * tangent given has no curvature. The points of a periodic spline end with their first.
 */
export function cubicsThrough(points: readonly Vec3[], ends: 'periodic' | { start?: Vec3; end?: Vec3 }): Bezier[] {
  const last = points.length - 1;
  if (last < 1) return [];
  const steps = points.slice(1).map((point, k) => distance(point, points[k]));
  const chords = steps.map((step, k) => times(minus(points[k + 1], points[k]), 1 / step));
  const slopes = points.map(() => ORIGIN);
  /** What the span `span` asks of the slope at one of its ends, given the slope at the other. */
  const pull = (span: number, other: number): Vec3 => times(minus(times(chords[span], 3), slopes[other]), 0.5);
  const slopeAt = (k: number): Vec3 => {
    if (ends !== 'periodic' && k === 0) return ends.start ?? pull(0, 1);
    if (ends !== 'periodic' && k === last) return ends.end ?? pull(last - 1, last - 1);
    const [before, after] = [(k + last - 1) % last, k % last];
    const share = steps[after] / (steps[before] + steps[after]);
    return plus(times(pull(before, before), share), times(pull(after, after + 1), 1 - share));
  };
  for (let sweep = 0; sweep < SWEEPS; sweep++) for (let k = 0; k <= last; k++) slopes[k] = slopeAt(k);
  return steps.map((step, k) => [
    points[k],
    plus(points[k], times(slopes[k], step / 3)),
    minus(points[k + 1], times(slopes[k + 1], step / 3)),
    points[k + 1],
  ]);
}
