import { type FeedTable, feedAt } from '../job/feed-law.js';
import type { MachineEvent } from '../job/job.js';
import { dot, minus, norm, times, type Vec4 } from '../math/vector4.js';
import type { HermiteJet, PowerCurve } from '../ph/hermite-c2.js';
import type { ToleranceBudget } from './budget.js';

/** One PH curve of the path. Two pieces join with continuous curvature, unless the first one stops. */
export interface Piece extends Omit<PowerCurve, 'w'> {
  readonly kind: 'piece';
  readonly length: number;
  /** Any rotary axis in degrees, as a polynomial in the piece's parameter from the constant term up. */
  readonly extraAxes: readonly (readonly number[])[];
  readonly budget: ToleranceBudget;
  /** mm/s; Infinity in a rapid. */
  readonly feed: number;
  /** Under a feed law: the feed along the piece, which never passes `feed`. */
  readonly feedTable?: FeedTable;
  /** For each move that has a part in the piece: the arc length at which it ends, its line, its power and its `jobFeed`. */
  readonly spans: readonly number[];
  /** Whether the machine comes to rest at its end. */
  readonly stops: boolean;
}

/** The places of a source span's numbers in `Piece.spans`. */
export const SPAN = { end: 0, line: 1, power: 2, jobFeed: 3 } as const;
export const SPAN_SIZE = 4;

/** The axes in `Piece.position`: X, Y and Z. */
export const SPATIAL_AXES = 3;

const NO_AXES: Piece['extraAxes'] = [];

export type PathStep = Piece | MachineEvent;

/** On a machine with a rotary axis, `mmPerDegree` leads from the curve's w back to the angle. */
export function pieceOf(
  curve: PowerCurve,
  budget: ToleranceBudget,
  feed: number,
  spans: readonly number[],
  stops: boolean,
  mmPerDegree = 0,
): Piece {
  const { position, w, arc } = curve;
  const extraAxes = mmPerDegree > 0 ? [doublesOf(w.map((value) => value / mmPerDegree))] : NO_AXES;
  return { kind: 'piece', position, arc, length: valueAt(arc, 1), extraAxes, budget, feed, spans, stops };
}

/** Takes the curves of a path, each with what `pieceOf` needs. */
export type CurveSink = (
  curve: PowerCurve,
  budget: ToleranceBudget,
  feed: number,
  spans: readonly number[],
  stops: boolean,
) => void;

/** The feed that the job programs at an arc length. The piece's own is lower where a laser's short marks are slowed. */
export function jobFeedAt({ spans, feedTable }: Piece, along: number): number {
  if (feedTable) return feedAt(feedTable, along);
  let span = 0;
  while (span + SPAN_SIZE < spans.length && spans[span + SPAN.end] < along) span += SPAN_SIZE;
  return spans[span + SPAN.jobFeed];
}

/** V8 has several kinds of array, and the tick would box what it reads from a mix. These hold doubles, and no holes. */
export function powerCurveOf(position: readonly number[], arc: readonly number[], w = [0, 0]): PowerCurve {
  return { position: doublesOf(position), w, arc: doublesOf(arc) };
}

function doublesOf(values: readonly number[]): number[] {
  const doubles = [Number.NaN];
  for (let i = 0; i < values.length; i++) doubles[i] = values[i];
  return doubles;
}

/** A straight line is the PH curve of degree 1. */
export function straight(from: Vec4, to: Vec4): PowerCurve {
  const travel = minus(to, from);
  return powerCurveOf(
    [from[0], from[1], from[2], travel[0], travel[1], travel[2]],
    [0, norm(travel)],
    [from[3], travel[3]],
  );
}

export const isStraight = ({ arc, extraAxes }: Piece): boolean =>
  arc.length === 2 && extraAxes.every((polynomial) => polynomial.length <= 2);

export function valueAt(polynomial: readonly number[], t: number): number {
  let value = 0;
  for (let i = polynomial.length - 1; i >= 0; i--) value = value * t + polynomial[i];
  return value;
}

export function jetAt({ position, w }: Omit<PowerCurve, 'arc'>, t: number): HermiteJet {
  const [point, first, second]: [...Vec4][] = [
    [0, 0, 0, 0],
    [0, 0, 0, 0],
    [0, 0, 0, 0],
  ];
  const hornerStep = (axis: number, coefficient: number): void => {
    second[axis] = second[axis] * t + 2 * first[axis];
    first[axis] = first[axis] * t + point[axis];
    point[axis] = point[axis] * t + coefficient;
  };
  for (let i = position.length - 1; i >= 0; i--) hornerStep(i % SPATIAL_AXES, position[i]);
  for (let i = w.length - 1; i >= 0; i--) hornerStep(SPATIAL_AXES, w[i]);
  return { point, first, second };
}

/** The same jet with arc length for its parameter: the unit tangent and the curvature vector. */
export function byArcLength({ point, first, second }: HermiteJet): HermiteJet {
  const speed = norm(first);
  const tangent = times(first, 1 / speed);
  return { point, first: tangent, second: times(minus(second, times(tangent, dot(tangent, second))), speed ** -2) };
}
