import { spansOf } from '../math/nurbs.js';
import { distance, minus, type Vec3 } from '../math/vector.js';
import { flattenInto } from './flatten.js';
import type { ArcSegment, Outline, Segment } from './segment.js';
import { startOf } from './segment.js';

/** Seen from above, how far along the chord from `a` to `b` its nearest point to `point` lies: 0 to 1. */
export function footOn(a: Vec3, b: Vec3, point: Vec3): number {
  const [dx, dy] = [b[0] - a[0], b[1] - a[1]];
  return Math.min(1, Math.max(0, ((point[0] - a[0]) * dx + (point[1] - a[1]) * dy) / (dx * dx + dy * dy) || 0));
}

/** Seen from above, the distance of `point` from the chord from `a` to `b`. */
export function distanceToChord(a: Vec3, b: Vec3, point: Vec3): number {
  const share = footOn(a, b, point);
  const [dx, dy] = [a[0] + (b[0] - a[0]) * share - point[0], a[1] + (b[1] - a[1]) * share - point[1]];
  return Math.sqrt(dx * dx + dy * dy);
}

/** Seen from above, whether the chord from `a` to `b` crosses the ray to the right of a point. */
export function crossesRay(a: Vec3, b: Vec3, [x, y]: Vec3): boolean {
  return a[1] > y !== b[1] > y && x < a[0] + ((y - a[1]) / (b[1] - a[1])) * (b[0] - a[0]);
}

/** The point at `t` of the sweep. */
export function arcPointAt({ from, to, centre, sweep }: ArcSegment, t: number): Vec3 {
  const [start, end] = [minus(from, centre), minus(to, centre)];
  const growth = 1 + t * (Math.hypot(end[0], end[1]) / Math.hypot(start[0], start[1]) - 1);
  const [cos, sin] = [growth * Math.cos(sweep * t), growth * Math.sin(sweep * t)];
  const z = from[2] + t * (to[2] - from[2]);
  return [centre[0] + start[0] * cos - start[1] * sin, centre[1] + start[0] * sin + start[1] * cos, z];
}

/** The vertices after the start of a polygon that is within `tolerance` of the arc. */
function arcVertices(arc: ArcSegment, tolerance: number): Vec3[] {
  // A chord over the angle φ strays by less than r·φ²/8.
  const step = Math.min(Math.PI / 4, Math.sqrt((8 * tolerance) / distance(arc.from, arc.centre)));
  const count = Math.ceil(Math.abs(arc.sweep) / step);
  const vertices: Vec3[] = [];
  for (let k = 1; k < count; k++) vertices.push(arcPointAt(arc, k / count));
  if (count > 0) vertices.push(arc.to);
  return vertices;
}

/** The corners after the start of a polygon that, seen from above, is within `tolerance` of the segment. */
export function cornersOf(segment: Segment, tolerance: number): Vec3[] {
  if (segment.kind === 'line') return [segment.to];
  if (segment.kind === 'arc') return arcVertices(segment, tolerance);
  const vertices: Vec3[] = [];
  for (const span of spansOf(segment)) flattenInto(vertices, span, tolerance);
  return vertices;
}

/** A polygon within `tolerance` of an outline, to tell what lies inside what. It is never cut. */
export function polygonOf(outline: Outline, tolerance: number): Vec3[] {
  return [startOf(outline)].concat(outline.flatMap((segment) => cornersOf(segment, tolerance)));
}

/** The area of a closed polygon: positive if it runs anticlockwise. */
export function areaOf(polygon: readonly Vec3[]): number {
  const [x, y] = polygon[0];
  let sum = 0;
  for (let k = 2; k < polygon.length; k++) {
    sum += (polygon[k - 1][0] - x) * (polygon[k][1] - y) - (polygon[k - 1][1] - y) * (polygon[k][0] - x);
  }
  return sum / 2;
}
