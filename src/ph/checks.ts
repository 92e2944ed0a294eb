import { type Bezier, isLevel, polygonLength, reachOf } from '../math/bezier.js';
import type { Vec3 } from '../math/vector.js';

/** Data that the library cannot work with. The message names the cause. */
export class CurveError extends Error {
  override readonly name = 'CurveError';
}

/** A point or a vector as a caller gives it: `[x, y]` or `[x, y, z]`. */
export type Point = readonly number[];

/** Beyond this degree, double precision no longer tells a PH curve from its neighbours. */
export const MAX_DEGREE = 30;

/** The most steps or parts of one curve. */
const MAX_COUNT = 1_000_000;

/** The formulas reach the sixth power of a length, which must neither overflow nor vanish. */
const LARGEST = 1e40;
export const SMALLEST = 1e-40;

export function checkNumbers(what: string, values: readonly number[]): void {
  if (!Array.isArray(values)) throw new CurveError(`${what} must be a list of numbers`);
  if (!values.every(Number.isFinite)) throw new CurveError(`${what} must be finite: got ${values.join(', ')}`);
  if (values.some((value) => Math.abs(value) > LARGEST)) throw new CurveError(`${what} must be within ±${LARGEST}`);
}

export function checkPositive(what: string, value: number): void {
  if (typeof value !== 'number') throw new CurveError(`${what} must be a number: got ${typeof value}`);
  checkNumbers(what, [value]);
  if (value <= 0) throw new CurveError(`${what} must be above 0: got ${value}`);
}

export function checkOptions(options: object, names: readonly string[]): void {
  const form = `{ ${names.join(', ')} }`;
  if (typeof options !== 'object' || options === null) throw new CurveError(`the options must be ${form}`);
  const unknown = Object.keys(options).find((key) => !names.includes(key));
  if (unknown !== undefined) throw new CurveError(`there is no option "${unknown}": the options are ${form}`);
}

export function checkCount(what: string, count: number): void {
  if (!Number.isInteger(count) || count < 1 || count > MAX_COUNT) {
    throw new CurveError(`${what} must be a whole number from 1 to ${MAX_COUNT}: got ${count}`);
  }
}

export function checkParameter(t: number): void {
  if (!(t >= 0 && t <= 1)) throw new CurveError(`the parameter t must be from 0 to 1: got ${t}`);
}

export function checkLevel(what: string, points: Bezier): void {
  if (!isLevel(points)) throw new CurveError(`${what} needs a curve in a plane parallel to XY`);
}

export function checkedPoint(what: string, point: Point): Vec3 {
  if (point?.length !== 2 && point?.length !== 3) throw new CurveError(`${what} must be [x, y] or [x, y, z]`);
  checkNumbers(what, point);
  return [point[0], point[1], point[2] ?? 0];
}

export function checkDegree(degree: number, most = MAX_DEGREE): void {
  if (!Number.isInteger(degree) || degree < 1) throw new CurveError('a curve needs two control points or more');
  if (degree > most) throw new CurveError(`the degree ${degree} is above ${most}: split the curve`);
}

export function checkedPoints(points: readonly Point[]): Bezier {
  if (!Array.isArray(points)) throw new CurveError('the control points must be a list of [x, y] or [x, y, z]');
  return points.map((point, k) => checkedPoint(`control point ${k}`, point));
}

/** The control points of a Bézier curve that goes somewhere. */
export function checkedBezier(points: readonly Point[]): Bezier {
  const curve = checkedPoints(points);
  checkDegree(curve.length - 1);
  if (polygonLength(curve) < SMALLEST) throw new CurveError('the control points all coincide: this is only a point');
  return curve;
}

export function checkedCubic(what: string, points: readonly Point[]): Bezier {
  const cubic = checkedBezier(points);
  if (cubic.length !== 4) throw new CurveError(`${what} needs a cubic, with 4 control points: got ${cubic.length}`);
  checkLevel(what, cubic);
  return cubic;
}

/** The share of a curve's mean speed below which a difference in speed counts as none, unless a caller says otherwise. */
export const SPEED_TOLERANCE = 1e-11;

/** How far a speed may be off: `tolerance` of the polygon's length, and what rounding the control points can do. */
export function speedSlackOf(points: Bezier, tolerance = SPEED_TOLERANCE): number {
  return tolerance * polygonLength(points) + 8 * points.length * Number.EPSILON * reachOf(points);
}
