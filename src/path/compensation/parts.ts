// Plane geometry on segments whose splines are single Bézier curves. Each has a parameter from 0 to 1.
import { arcPointAt, distanceToChord } from '../../geometry/polygon.js';
import { bezierSegment, lineSegment, type Segment } from '../../geometry/segment.js';
import { rationalPointAt, restrictRational } from '../../math/rational.js';
import { between, distance, minus, plus, times, type Vec3 } from '../../math/vector.js';

export function pointOn(segment: Segment, t: number): Vec3 {
  if (t === 0 || t === 1) return t === 0 ? segment.from : segment.to;
  if (segment.kind === 'line') return between(segment.from, segment.to, t);
  return segment.kind === 'arc' ? arcPointAt(segment, t) : rationalPointAt(segment, t);
}

export function partOf(segment: Segment, start: number, end: number): Segment {
  if (start === 0 && end === 1) return segment;
  if (segment.kind === 'spline') {
    const { points, weights } = restrictRational(segment, start, end);
    return bezierSegment(points, segment.line, weights);
  }
  const [from, to] = [pointOn(segment, start), pointOn(segment, end)];
  if (segment.kind === 'line') return lineSegment(from, to, segment.line);
  return { ...segment, from, to, sweep: segment.sweep * (end - start) };
}

/** How far a segment may lie from its chord. */
export function bulgeOf(segment: Segment): number {
  const { from, to } = segment;
  if (segment.kind === 'line') return 0;
  if (segment.kind === 'arc') return distance(from, segment.centre) * Math.min(2, segment.sweep ** 2 / 8);
  return Math.max(...segment.points.map((point) => distanceToChord(from, to, point)));
}

/** The unit direction of travel at the start or the end. A spline's speed is not zero there. */
export function headingOf(segment: Segment, t: 0 | 1): Vec3 {
  if (segment.kind === 'line') return unit(minus(segment.to, segment.from));
  if (segment.kind === 'arc') return unit(times(rightOf(minus(segment.centre, pointOn(segment, t))), segment.sweep));
  const first = t * (segment.degree - 1);
  return unit(minus(segment.points[first + 1], segment.points[first]));
}

/** The point `offset` to the right of the start or the end. */
export const offsetPointOf = (segment: Segment, t: 0 | 1, offset: number): Vec3 =>
  plus(pointOn(segment, t), times(rightOf(headingOf(segment, t)), offset));

export const flat = ([x, y]: Vec3): Vec3 => [x, y, 0];

const rightOf = ([x, y]: Vec3): Vec3 => [y, -x, 0];
const unit = (vector: Vec3): Vec3 => times(vector, 1 / Math.hypot(vector[0], vector[1]));
