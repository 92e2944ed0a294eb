import { bezierSegment, type Outline, splineSegment, withEnds } from '../../geometry/segment.js';
import { spansOf } from '../../math/nurbs.js';
import { distance, norm, times, type Vec3 } from '../../math/vector.js';
import { DRAWING_LIMITS } from '../drawing/limits.js';
import { BadEntity, type Entity } from './entity.js';
import { cubicsThrough } from './fit-points.js';

const CLOSED = 1;

const broken = (cause: string): BadEntity => new BadEntity(`${cause}. Export the drawing again.`);

/** A SPLINE's control points are the curve. Its fit points count only where it has none. */
export function splineOutline(entity: Entity): Outline {
  const points = pointsOf(entity, 10);
  if (points.length === 0) return fitted(entity);
  if (points.every((point) => distance(point, points[0]) === 0)) return [];
  const { line } = entity;
  const [degree, knots] = [entity.number(71, 3), entity.numbers(40)];
  const weights = entity.has(41) ? entity.numbers(41) : points.map(() => 1);
  if (!Number.isInteger(degree) || degree < 1 || degree > DRAWING_LIMITS.degree) {
    throw broken(`has degree ${degree}, where 1 to ${DRAWING_LIMITS.degree} are read`);
  }
  if (points.length <= degree || knots.length !== points.length + degree + 1) {
    throw broken(`of degree ${degree} cannot have ${points.length} control points and ${knots.length} knots`);
  }
  if (knots.some((knot, k) => knot < knots[k - 1]) || knots[degree] === knots[points.length]) {
    throw broken('has knots that do not rise');
  }
  if (weights.length !== points.length || weights.some((weight) => weight <= 0)) {
    throw broken('needs a weight above 0 for each control point');
  }

  const curve = { degree, points, weights, knots };
  // A knot that stands as often as the degree may be a corner, and a periodic spline ends away from its control points.
  const isClamped = knots[0] === knots[degree] && knots[points.length] === knots.at(-1);
  const isSmooth = degree > 1 && knots.slice(1, points.length).every((knot, k) => k === 0 || knot < knots[k + degree]);
  if (isClamped && isSmooth && knots[degree] < knots[degree + 1]) return [splineSegment(curve, line)];
  const spans = spansOf(curve).map((span) => bezierSegment(span.points, line, span.weights));
  return spans.map((span, k) => {
    const from = spans[k - 1]?.to ?? span.from;
    if (distance(from, span.from) > 1e-6) throw broken('has a gap');
    return withEnds(span, from, span.to);
  });
}

function pointsOf(entity: Entity, code: number): Vec3[] {
  const [xs, ys] = [entity.numbers(code), entity.numbers(code + 10)];
  if (xs.length !== ys.length) throw broken('lacks a coordinate');
  return xs.map((x, k) => [x, ys[k], 0]);
}

function fitted(entity: Entity): Outline {
  const given = pointsOf(entity, 11);
  if (given.length < 2) return [];
  if (entity.hasFlag(CLOSED)) given.push(given[0]);
  const points = given.filter((point, k) => k === 0 || distance(point, given[k - 1]) > 1e-12);
  const [start, end] = [entity.point(12), entity.point(13)].map((tangent) =>
    norm(tangent) > 0 ? times(tangent, 1 / norm(tangent)) : undefined,
  );
  const isPeriodic = entity.hasFlag(CLOSED) && !start && !end;
  return cubicsThrough(points, isPeriodic ? 'periodic' : { start, end }).map((one) => bezierSegment(one, entity.line));
}
