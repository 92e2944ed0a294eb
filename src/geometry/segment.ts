import { elevate, type Polynomial } from '../math/bernstein.js';
import { type Bezier, mapCoordinates } from '../math/bezier.js';
import { distance, plus, type Vec3 } from '../math/vector.js';

interface SegmentBase {
  /** The source line, counted from 1. */
  readonly line: number;
  readonly from: Vec3;
  readonly to: Vec3;
  /** On the path of a compensated cutter: its radius, which is positive if it runs to the right of the wall. */
  readonly wallOffset?: number;
}

export interface LineSegment extends SegmentBase {
  readonly kind: 'line';
}

/**
 * An arc or a helix. The functions of this folder take only those in the XY plane.
 * Where the two ends differ in radius by rounding, the radius changes evenly with the angle.
 */
export interface ArcSegment extends SegmentBase {
  readonly kind: 'arc';
  /** The axis that the arc turns about. Its plane is spanned by the axes (normal + 1) % 3 and (normal + 2) % 3. */
  readonly normal: 0 | 1 | 2;
  /** Its coordinate along `normal` is that of `from`. */
  readonly centre: Vec3;
  /** Radians, positive from the plane's first axis towards its second; beyond 2π for further turns. */
  readonly sweep: number;
}

/** A NURBS curve with clamped knots. A Bézier curve is the case with no inner knot. */
export interface SplineSegment extends SegmentBase {
  readonly kind: 'spline';
  readonly degree: number;
  /** Cartesian control points; the first is `from` and the last is `to`. */
  readonly points: readonly Vec3[];
  readonly weights: readonly number[];
  /** `points.length + degree + 1` values that never fall. */
  readonly knots: readonly number[];
}

/** The shape of a move, without a feed or a power. */
export type Segment = LineSegment | ArcSegment | SplineSegment;

/** One or more segments, each starting where the one before it ends. */
export type Outline = readonly Segment[];

export const startOf = (outline: Outline): Vec3 => outline[0].from;
export const endOf = (outline: Outline): Vec3 => outline[outline.length - 1].to;
export const isClosed = (outline: Outline): boolean => distance(startOf(outline), endOf(outline)) === 0;

export const lineSegment = (from: Vec3, to: Vec3, line: number): LineSegment => ({ kind: 'line', line, from, to });

export function splineSegment(
  { degree, points, weights, knots }: Pick<SplineSegment, 'degree' | 'points' | 'weights' | 'knots'>,
  line: number,
): SplineSegment {
  return { kind: 'spline', line, from: points[0], to: points[points.length - 1], degree, points, weights, knots };
}

export function bezierSegment(points: readonly Vec3[], line: number, weights?: readonly number[]): SplineSegment {
  const ones = points.map(() => 1);
  const knots = points.map(() => 0).concat(ones);
  return splineSegment({ degree: points.length - 1, points, weights: weights ?? ones, knots }, line);
}

/** Consecutive Bézier curves as one spline, with the highest of their degrees and a knot of that multiplicity between two. */
export function piecewiseSegment(pieces: readonly Bezier[], line: number): SplineSegment {
  const degree = pieces.reduce((most, piece) => Math.max(most, piece.length - 1), 1);
  // Raising the degree must not leave rounding in a coordinate that is constant, such as the z of a level curve.
  const raised = (p: Polynomial): Polynomial =>
    elevate(p, degree).map((value) => (p.every((other) => other === p[0]) ? p[0] : value));
  const points = [pieces[0][0], ...pieces.flatMap((piece) => mapCoordinates(piece, raised).slice(1))];
  const knots = [
    0,
    ...Array.from({ length: degree * (pieces.length + 1) }, (_, k) => Math.floor(k / degree)),
    pieces.length,
  ];
  return splineSegment({ degree, points, weights: points.map(() => 1), knots }, line);
}

/** Points whose convex hull holds the segment. */
export function hullOf(segment: Segment): readonly Vec3[] {
  if (segment.kind === 'line') return [segment.from, segment.to];
  if (segment.kind === 'spline') return segment.points;
  const reach = distance(segment.from, segment.centre) * Math.min(2, Math.abs(segment.sweep));
  return [-reach, reach].flatMap((x) => [-reach, reach].map((y) => plus(segment.from, [x, y, 0])));
}

/** The segment with each of its points mapped. For an arc, `map` must be a translation. */
export function mapPoints(segment: Segment, map: (point: Vec3) => Vec3): Segment {
  if (segment.kind === 'spline') {
    const points = segment.points.map(map);
    return { ...segment, points, from: points[0], to: points[points.length - 1] };
  }
  const [from, to] = [map(segment.from), map(segment.to)];
  return segment.kind === 'arc' ? { ...segment, from, to, centre: map(segment.centre) } : { ...segment, from, to };
}

function reversedSegment(segment: Segment): Segment {
  const { from, to, line } = segment;
  if (segment.kind === 'line') return lineSegment(to, from, line);
  if (segment.kind === 'arc') return { ...segment, from: to, to: from, sweep: -segment.sweep };
  const { degree, points, weights, knots } = segment;
  const mirrored = knots.map((knot) => knots[knots.length - 1] - knot).reverse();
  return splineSegment({ degree, points: points.toReversed(), weights: weights.toReversed(), knots: mirrored }, line);
}

export const reversed = (outline: Outline): Outline => outline.map(reversedSegment).reverse();

/** The angle from the direction of `a` to that of `b`, seen from above. */
export const turnBetween = (a: Vec3, b: Vec3): number =>
  Math.atan2(a[0] * b[1] - a[1] * b[0], a[0] * b[0] + a[1] * b[1]);

/** The segment with its ends moved a little, to close a gap. A spline must be level. */
export function withEnds(segment: Segment, from: Vec3, to: Vec3): Segment {
  if (segment.kind === 'line') return lineSegment(from, to, segment.line);
  if (segment.kind === 'spline') {
    return splineSegment({ ...segment, points: [from, ...segment.points.slice(1, -1), to] }, segment.line);
  }
  const [x, y] = segment.centre;
  const turn = (a: Vec3, b: Vec3): number => turnBetween(plus(a, [-x, -y, 0]), plus(b, [-x, -y, 0]));
  const sweep = segment.sweep + turn(from, segment.from) + turn(segment.to, to);
  if (sweep * segment.sweep <= 0) return lineSegment(from, to, segment.line);
  return { ...segment, from, to, centre: [x, y, from[2]], sweep };
}

/** A closed outline, begun at its segment `first`. */
export const startedAt = (outline: Outline, first: number): Outline =>
  outline.slice(first).concat(outline.slice(0, first));
