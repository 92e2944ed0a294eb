import { lineSegment, type Outline, type Segment } from '../../geometry/segment.js';
import { ellipseSegment, IDENTITY, type Matrix, radiansOf, scaling, transformed } from '../../geometry/transform.js';
import { between, distance, plus, times, type Vec3 } from '../../math/vector.js';
import { BadEntity, type Entity } from './entity.js';
import { splineOutline } from './splines.js';

const TURN = 2 * Math.PI;
const POLYLINE = { closed: 1, spatial: 8, mesh: 16 | 64 } as const;
/** A vertex of the frame around a smoothed polyline, which is not drawn. */
const FRAME_VERTEX = 16;

interface PolylineVertex {
  readonly point: Vec3;
  /** The tangent of a quarter of the sweep to the next vertex. */
  readonly bulge: number;
}

/** Gives an entity's outline seen from above, in the coordinates of its block. */
const CURVES: Readonly<Record<string, (entity: Entity) => Outline>> = {
  LINE: (entity) => [lineSegment(required(entity, 10), required(entity, 11), entity.line)],
  CIRCLE: (entity) => circular(entity, 0, TURN),
  ARC(entity) {
    need(entity, 50, 51);
    const [start, end] = [radiansOf(entity.number(50)), radiansOf(entity.number(51))];
    return start === end ? [] : circular(entity, start, sweepBetween(start, end));
  },
  ELLIPSE(entity) {
    need(entity, 40);
    const u = required(entity, 11);
    const v = times([-u[1], u[0], 0], entity.number(40) * sideOf(entity));
    const sweep = sweepBetween(entity.number(41), entity.number(42, TURN));
    return [ellipseSegment({ centre: required(entity, 10), u, v }, entity.number(41), sweep, entity.line)];
  },
  LWPOLYLINE: (entity) => inPlaneOf(entity, polyline(entity, lightVerticesOf(entity))),
  POLYLINE(entity) {
    const drawn = (entity.parts ?? []).filter((vertex) => !vertex.hasFlag(FRAME_VERTEX));
    const vertices = drawn.map((vertex) => ({ point: required(vertex, 10), bulge: vertex.number(42) }));
    const outline = polyline(entity, vertices);
    return entity.hasFlag(POLYLINE.spatial) ? outline : inPlaneOf(entity, outline);
  },
  SPLINE: splineOutline,
};

export const isCurve = (entity: Entity): boolean =>
  Object.hasOwn(CURVES, entity.type) && !(entity.type === 'POLYLINE' && entity.hasFlag(POLYLINE.mesh));

/** Gives no segment for an entity that has no point at all, as some programs leave them behind. */
export const outlineOf = (entity: Entity): Outline =>
  entity.parts || [10, 11, 20, 21, 40].some((code) => entity.has(code)) ? CURVES[entity.type](entity) : [];

/** Whether the entity's points differ in z. */
export function isSloping(entity: Entity): boolean {
  const codes = entity.type === 'LINE' || entity.type === 'SPLINE' ? [30, 31] : [30];
  const heights = (entity.parts ?? [entity]).flatMap((part) => codes.flatMap((code) => part.numbers(code)));
  return heights.some((z) => Math.abs(z - heights[0]) > 1e-6);
}

/** From an entity's own plane to its block. A mirrored entity faces down, and its x then runs the other way. */
export const planeOf = (entity: Entity): Matrix => (sideOf(entity) > 0 ? IDENTITY : scaling(-1, 1));

function sideOf(entity: Entity): number {
  const [x, y, z] = [entity.number(210), entity.number(220), entity.number(230, 1)];
  if (Math.hypot(x, y) <= 1e-6 * Math.abs(z)) return z < 0 ? -1 : 1;
  throw new BadEntity('is tilted out of the XY plane. Lay the drawing flat, and export it from above.');
}

function inPlaneOf(entity: Entity, outline: Outline): Outline {
  const plane = planeOf(entity);
  return plane === IDENTITY ? outline : outline.map((segment) => transformed(segment, plane));
}

function need(entity: Entity, ...codes: number[]): void {
  const missing = codes.find((code) => !entity.has(code));
  if (missing) throw new BadEntity(`lacks its group ${missing}. Export the drawing again.`);
}

function required(entity: Entity, code: number): Vec3 {
  need(entity, code, code + 10);
  return entity.point(code);
}

/** Anticlockwise. A full turn is often printed with few digits, and may then pass 2π. */
function sweepBetween(start: number, end: number): number {
  const slack = Math.abs(end - start) > Math.PI ? 1e-5 : 0;
  const sweep = (((end - start) % TURN) + TURN) % TURN;
  return sweep <= slack || sweep >= TURN - slack ? TURN : sweep;
}

function circular(entity: Entity, start: number, sweep: number): Outline {
  need(entity, 40);
  const radius = entity.number(40);
  if (radius < 0) throw new BadEntity('has a negative radius. Export the drawing again.');
  const circle = { centre: required(entity, 10), u: [radius, 0, 0], v: [0, radius, 0] } as const;
  return inPlaneOf(entity, [ellipseSegment(circle, start, sweep, entity.line)]);
}

function lightVerticesOf(entity: Entity): PolylineVertex[] {
  const [xs, ys] = [entity.numbers(10), entity.numbers(20)];
  if (xs.length !== ys.length || xs.length < entity.number(90)) {
    throw new BadEntity('lacks some of its vertices. Export the drawing again.');
  }
  const vertices = xs.map((x, k) => ({ point: [x, ys[k], 0] as const, bulge: 0 }));
  let index = -1;
  for (const [code, value] of entity.groups()) {
    if (code === 10) index++;
    if (code === 42 && index >= 0) vertices[index].bulge = value;
  }
  return vertices;
}

function polyline(entity: Entity, vertices: readonly PolylineVertex[]): Outline {
  const starts = entity.hasFlag(POLYLINE.closed) ? vertices : vertices.slice(0, -1);
  return starts.map((vertex, k) => segmentFrom(vertex, vertices[(k + 1) % vertices.length].point, entity.line));
}

function segmentFrom({ point: from, bulge }: PolylineVertex, to: Vec3, line: number): Segment {
  if (Math.abs(bulge) < 1e-9 || distance(from, to) === 0) return lineSegment(from, to, line);
  const left: Vec3 = [from[1] - to[1], to[0] - from[0], 0];
  const centre = plus(between(from, to, 0.5), times(left, (1 / bulge - bulge) / 4));
  return { kind: 'arc', line, from, to, normal: 2, centre, sweep: 4 * Math.atan(bulge) };
}
