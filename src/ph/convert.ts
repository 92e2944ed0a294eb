// Any Bézier or NURBS curve as a G² PH spline, by Hermite interpolation and halving (Jüttler 2001, §5).
import { type Bezier, fromOrigin, isLevel, polygonLength, reachOf, translate } from '../math/bezier.js';
import { bezierKnots, type Nurbs, spansOf } from '../math/nurbs.js';
import {
  asRational,
  isPolynomial,
  type Jet,
  jetsOf,
  type RationalBezier,
  restrictRational,
  slowPointsOf,
  withUnitEnds,
} from '../math/rational.js';
import { between, distance, dot, minus, norm, plus, times, type Vec3 } from '../math/vector.js';
import {
  CurveError,
  checkDegree,
  checkedPoints,
  checkNumbers,
  checkPositive,
  MAX_DEGREE,
  type Point,
  speedSlackOf,
} from './checks.js';
import { lineBetween, type PhCurve, piecesBetweenCusps, subCurve } from './curve.js';
import { follows, isEven, SAMPLES } from './follows.js';
import { bendOf } from './frame.js';
import { type CurvedEnd, regularSeptic } from './hermite-septic.js';
import { nonicInSpace } from './hermite-space.js';
import { polynomialSpeedOf } from './speed.js';

/** A Bézier curve, which `weights` make rational and `knots` make a B-spline. */
export interface Spline {
  readonly points: readonly Point[];
  readonly weights?: readonly number[];
  /** `points.length + degree + 1` values that never fall. */
  readonly knots?: readonly number[];
}

/** Whether a stretch of the source has a cusp at its start, and at its end. */
type Cusps = readonly [atStart: boolean, atEnd: boolean];

/**
 * Consecutive PH curves within `tolerance` of a spline, both ways. They meet with the spline's own tangent and
 * curvature, except at its cusps. A span that is PH already is kept as it is; a spline of no length gives nothing.
 */
export function toPhSpline(spline: Spline, tolerance: number): PhCurve[] {
  const nurbs = checkedNurbs(spline);
  checkPositive('the tolerance', tolerance);
  const finest = finestToleranceOf(nurbs.points);
  if (tolerance < finest) {
    throw new CurveError(`coordinates of this size cannot hold a tolerance below ${finest.toPrecision(2)}`);
  }
  return spansOf(nurbs).flatMap((span) => convertSpan(span, tolerance));
}

export const finestToleranceOf = (points: Bezier): number => 1000 * Number.EPSILON * reachOf(points);

function checkedNurbs(spline: Spline): Nurbs {
  const points = checkedPoints(spline?.points);
  const { weights = points.map(() => 1), knots = bezierKnots(points.length - 1) } = spline;
  const degree = knots.length - points.length - 1;
  if (points.length > 1 && (degree < 1 || degree >= points.length)) {
    throw new CurveError(`${points.length} points need ${points.length + 2} to ${2 * points.length} knots`);
  }
  // The offset of any PH curve can be converted in its turn.
  checkDegree(Math.min(degree, points.length - 1), 2 * MAX_DEGREE - 1);
  checkNumbers('the knots', knots);
  if (knots.some((knot, k) => knot < knots[k - 1])) throw new CurveError('the knots must never fall');
  const inner = knots.filter((knot) => knot > knots[degree] && knot < knots[points.length]);
  if (inner.some((knot, k) => knot === inner[k + degree])) {
    throw new CurveError(`an inner knot stands more than ${degree} times, which breaks the curve`);
  }
  if (weights.length !== points.length) throw new CurveError('each control point needs one weight');
  for (const weight of weights) checkPositive('a weight', weight);
  return { degree, points, weights, knots };
}

function convertSpan(span: RationalBezier, tolerance: number): PhCurve[] {
  const local = { points: fromOrigin(span.points), weights: span.weights };
  const slack = Math.min(speedSlackOf(span.points), tolerance / 100);
  const speed = isPolynomial(span) ? polynomialSpeedOf(local.points, slack) : undefined;
  // A straight piece is run at an even speed, whatever its handles were.
  const pieces = speed
    ? piecesBetweenCusps({ points: local.points, speed }, slack).map(
        (piece) => chordWithin(piece.points, slack) ?? piece,
      )
    : fitBetweenCusps(withUnitEnds(local), tolerance);
  return placed(pieces, span.points);
}

/** Moves pieces from the origin to the start of `source`, and closes the gaps that rounding left between them. */
function placed(pieces: readonly PhCurve[], source: Bezier): PhCurve[] {
  const moved = pieces
    .filter(({ points }) => polygonLength(points) > 0)
    .map(({ points, speed }) => ({ points: translate(points, source[0]), speed }));
  const end = source[source.length - 1];
  return moved.map(({ points, speed }, k) => ({ points: points.with(-1, moved[k + 1]?.points[0] ?? end), speed }));
}

/**
 * A PH curve with no inner cusp, as parts whose speed varies little and is never zero. They are exact, except over the
 * last `tolerance` of length before a cusp.
 */
export function evenParts(curve: PhCurve, tolerance: number): PhCurve[] {
  if (isEven(curve)) return [curve];
  const halve = (part: PhCurve): PhCurve[] => {
    if (isEven(part)) return [part];
    if (polygonLength(part.points) < tolerance) return fitBetweenCusps(asRational(part.points), tolerance);
    return [subCurve(part, 0, 0.5), subCurve(part, 0.5, 1)].flatMap(halve);
  };
  return placed(halve({ points: fromOrigin(curve.points), speed: curve.speed }), curve.points);
}

function fitBetweenCusps(span: RationalBezier, tolerance: number): PhCurve[] {
  const jetAt = jetsOf(span);
  const size = polygonLength(span.points);
  // σ² / |r″| is the length over which the velocity changes wholly. A hook smaller than the tolerance is a corner.
  const isCusp = (t: number): boolean => {
    const { velocity, acceleration } = jetAt(t);
    const speed = norm(velocity);
    return speed < 1e-6 * size || (speed < size / 16 && 4 * speed ** 2 < tolerance * norm(acceleration));
  };
  const isApart = (from: number, to: number): boolean =>
    polygonLength(restrictRational(span, from, to).points) > tolerance / 16;
  const cuts = [0];
  for (const t of slowPointsOf(span)) if (isCusp(t) && isApart(cuts[cuts.length - 1], t) && isApart(t, 1)) cuts.push(t);
  return cuts.flatMap((from, k) => {
    const to = cuts[k + 1] ?? 1;
    return fitStretch(restrictRational(span, from, to), [isCusp(from), isCusp(to)], tolerance);
  });
}

function fitStretch(uneven: RationalBezier, cusps: Cusps, tolerance: number): PhCurve[] {
  const source = withUnitEnds(uneven);
  const piece =
    chordWithin(source.points, Math.min(speedSlackOf(source.points), tolerance)) ??
    interpolant(source, cusps, tolerance) ??
    // This ends the halving, since every stretch comes to be shorter than the tolerance.
    (cusps.includes(true) || polygonLength(source.points) < tolerance
      ? chordWithin(source.points, tolerance)
      : undefined);
  if (piece) return [piece];
  return [
    ...fitStretch(restrictRational(source, 0, 0.5), [cusps[0], false], tolerance),
    ...fitStretch(restrictRational(source, 0.5, 1), [false, cusps[1]], tolerance),
  ];
}

/** The chord, if the control points, and so the curve, keep within `limit` of it. */
function chordWithin(points: Bezier, limit: number): PhCurve | undefined {
  const [from, to] = [points[0], points[points.length - 1]];
  const chord = minus(to, from);
  const isNear = (point: Vec3): boolean => {
    const share = dot(minus(point, from), chord) / dot(chord, chord) || 0;
    return distance(point, between(from, to, Math.min(1, Math.max(0, share)))) <= limit;
  };
  return points.every(isNear) ? lineBetween(from, to) : undefined;
}

/** One curve that follows the source: of degree 7 where that serves, else of degree 9, which exists in space too. */
function interpolant(source: RationalBezier, cusps: Cusps, tolerance: number): PhCurve | undefined {
  const jetAt = jetsOf(source);
  const samples = SAMPLES.map(jetAt);
  const isRegular = !cusps.includes(true);
  const [start, end] = isRegular ? [jetAt(0), jetAt(1)] : evenJets(source.points, [jetAt(0), jetAt(1)], cusps);
  const accept = (piece: PhCurve | undefined): PhCurve | undefined =>
    piece && follows(piece, samples, tolerance, isRegular) ? piece : undefined;
  const septic = isLevel(source.points) ? accept(regularSeptic(curvedEnd(start), curvedEnd(end))) : undefined;
  return septic ?? accept(nonicInSpace(start, end));
}

function curvedEnd({ point, velocity, acceleration }: Jet): CurvedEnd {
  return { point, velocity, curvature: bendOf(velocity, acceleration)[2] };
}

/**
 * End data for a stretch beside a cusp, where the source has no speed and endless curvature. Both ends get the chord's
 * length as their speed, and a cusp gets the curvature of the cubic through the rest of the data.
 */
function evenJets(points: Bezier, jets: readonly Jet[], cusps: Cusps): Jet[] {
  const chord = minus(jets[1].point, jets[0].point);
  const length = norm(chord);
  const headings = [
    cusps[0] ? leavingDirection(points, length) : jets[0].velocity,
    cusps[1] ? times(leavingDirection(points.toReversed(), length), -1) : jets[1].velocity,
  ];
  const velocities = headings.map((heading) => times(heading, length / norm(heading)));
  return jets.map(({ point, velocity: own, acceleration }, k) => {
    const velocity = velocities[k];
    const cubic = times(minus(times(chord, 3), plus(times(velocity, 2), velocities[1 - k])), k === 0 ? 2 : -2);
    const wanted = cusps[k] ? cubic : times(acceleration, length ** 2 / dot(own, own));
    return { point, velocity, acceleration: minus(wanted, times(velocity, dot(wanted, velocity) / length ** 2)) };
  });
}

/** The way from a cusp at the first control point: towards the first point after its handle that stands clear of it. */
function leavingDirection(points: Bezier, length: number): Vec3 {
  const legs = fromOrigin(points);
  return legs.find((leg, k) => k > 1 && norm(leg) > length / 1000) ?? legs[legs.length - 1];
}
