import { dot, minus, norm, plus, times, type Vec3 } from '../math/vector.js';
import { lineSegment, mapPoints, type Segment, splineSegment, withEnds } from './segment.js';

/** The map of the plane (x, y) → (a·x + c·y + e, b·x + d·y + f), in the order of SVG's `matrix`. */
export type Matrix = readonly [a: number, b: number, c: number, d: number, e: number, f: number];

export const IDENTITY: Matrix = [1, 0, 0, 1, 0, 0];

export const translation = (x: number, y: number): Matrix => [1, 0, 0, 1, x, y];
export const scaling = (x: number, y = x): Matrix => [x, 0, 0, y, 0, 0];

export function rotation(radians: number): Matrix {
  const [cos, sin] = [Math.cos(radians), Math.sin(radians)];
  return [cos, sin, -sin, cos, 0, 0];
}

export const radiansOf = (degrees: number): number => (degrees * Math.PI) / 180;

/** The product of the matrices: the last acts first. */
export function compose(...matrices: readonly Matrix[]): Matrix {
  return matrices.reduce(
    ([a, b, c, d, e, f], [g, h, i, j, k, l]) => [
      a * g + c * h,
      b * g + d * h,
      a * i + c * j,
      b * i + d * j,
      a * k + c * l + e,
      b * k + d * l + f,
    ],
    IDENTITY,
  );
}

export function apply(m: Matrix, point: Vec3): Vec3 {
  return [m[0] * point[0] + m[2] * point[1] + m[4], m[1] * point[0] + m[3] * point[1] + m[5], point[2]];
}

/** The points centre + u·cos θ + v·sin θ. */
export interface Ellipse {
  readonly centre: Vec3;
  readonly u: Vec3;
  readonly v: Vec3;
}

function ellipsePointAt({ centre, u, v }: Ellipse, angle: number, growth = 1): Vec3 {
  return plus(centre, plus(times(u, growth * Math.cos(angle)), times(v, growth * Math.sin(angle))));
}

/** The exact arc of an ellipse: an arc segment if it is a circle, and else one rational quadratic spline. */
export function ellipseSegment(ellipse: Ellipse, start: number, sweep: number, line: number): Segment {
  const { centre, u, v } = ellipse;
  const from = ellipsePointAt(ellipse, start);
  const to = Math.abs(sweep) === 2 * Math.PI ? from : ellipsePointAt(ellipse, start + sweep);
  if (Math.abs(dot(u, v)) + Math.abs(dot(u, u) - dot(v, v)) <= 1e-9 * dot(u, u)) {
    return { kind: 'arc', line, from, to, normal: 2, centre, sweep: sweep * Math.sign(u[0] * v[1] - u[1] * v[0]) };
  }
  const spans = Math.max(1, Math.ceil(Math.abs(sweep) / (Math.PI / 2) - 1e-9));
  const half = sweep / spans / 2;
  const weights = Array.from({ length: 2 * spans + 1 }, (_, k) => (k % 2 ? Math.cos(half) : 1));
  const inner = weights.slice(1, -1).map((weight, k) => ellipsePointAt(ellipse, start + (k + 1) * half, 1 / weight));
  const knots = [0, ...weights.map((_, k) => k >> 1), spans, spans];
  return splineSegment({ degree: 2, points: [from, ...inner, to], weights, knots }, line);
}

/** The image of a segment. An arc that is stretched becomes an ellipse. */
export function transformed(segment: Segment, matrix: Matrix): Segment {
  if (segment.kind !== 'arc') return mapPoints(segment, (point) => apply(matrix, point));
  const [from, to] = [apply(matrix, segment.from), apply(matrix, segment.to)];
  const linear: Matrix = [matrix[0], matrix[1], matrix[2], matrix[3], 0, 0];
  const [x, y] = minus(segment.from, segment.centre);
  const [u, v] = [apply(linear, [x, y, 0]), apply(linear, [-y, x, 0])];
  // The centre of an arc that bows by under a nanometre lies so far off that it has no digits left.
  if ((Math.max(norm(u), norm(v)) * segment.sweep ** 2) / 8 < 1e-6) return lineSegment(from, to, segment.line);
  const image = ellipseSegment({ centre: apply(matrix, segment.centre), u, v }, 0, segment.sweep, segment.line);
  return withEnds(image, from, to);
}
