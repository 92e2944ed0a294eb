import { add, binomials, multiply, type Polynomial, restrict } from './bernstein.js';
import { distance, minus, ORIGIN, plus, times, type Vec3 } from './vector.js';

/** A polynomial curve on [0, 1], as its control points. */
export type Bezier = readonly Vec3[];

export function coordinatesOf(curve: Bezier): [x: Polynomial, y: Polynomial, z: Polynomial] {
  return [curve.map((point) => point[0]), curve.map((point) => point[1]), curve.map((point) => point[2])];
}

/** Applies an operation on polynomials to each coordinate. */
export function mapCoordinates(curve: Bezier, operation: (p: Polynomial, axis: number) => Polynomial): Bezier {
  const [x, y, z] = coordinatesOf(curve).map(operation);
  return x.map((value, k) => [value, y[k], z[k]]);
}

/** The point at `t`. It is `evaluate` on three coordinates at once, since conversion spends its time here. */
export function pointAt(curve: Bezier, t: number): Vec3 {
  const choose = binomials(curve.length - 1);
  let x = curve[0][0];
  let y = curve[0][1];
  let z = curve[0][2];
  let power = 1;
  for (let k = 1; k < curve.length; k++) {
    power *= t;
    const share = choose[k] * power;
    x = x * (1 - t) + share * curve[k][0];
    y = y * (1 - t) + share * curve[k][1];
    z = z * (1 - t) + share * curve[k][2];
  }
  return [x, y, z];
}

/** The derivative r′, itself a curve. */
export function hodographOf(curve: Bezier): Bezier {
  const degree = curve.length - 1;
  return degree === 0 ? [ORIGIN] : curve.slice(1).map((point, k) => times(minus(point, curve[k]), degree));
}

/** The curve from `start` that has this derivative. */
export function integrateHodograph(hodograph: Bezier, start: Vec3): Bezier {
  const offsets = [ORIGIN];
  for (const [k, leg] of hodograph.entries()) offsets.push(plus(offsets[k], times(leg, 1 / hodograph.length)));
  return translate(offsets, start);
}

export const translate = (curve: Bezier, shift: Vec3): Bezier => curve.map((point) => plus(point, shift));

/** The same curve, moved to start at the origin: a far-off curve keeps its digits there. */
export const fromOrigin = (curve: Bezier): Bezier => curve.map((point) => minus(point, curve[0]));

/** The part over [from, to], stretched to [0, 1]. */
export function restrictCurve(curve: Bezier, from: number, to: number): Bezier {
  return mapCoordinates(curve, (p) => restrict(p, from, to));
}

/** The polynomial a(t) · b(t). */
export function dotProduct(a: Bezier, b: Bezier): Polynomial {
  const other = coordinatesOf(b);
  const products = coordinatesOf(a).map((p, axis) => multiply(p, other[axis]));
  return products.reduce(add);
}

/** The length of the control polygon, which the curve's never passes. */
export function polygonLength(curve: Bezier): number {
  return curve.reduce((sum, point, k) => (k === 0 ? 0 : sum + distance(point, curve[k - 1])), 0);
}

/** The largest coordinate in size, which sets how finely the points are rounded. */
export function reachOf(curve: Bezier): number {
  return curve.reduce((most, [x, y, z]) => Math.max(most, Math.abs(x), Math.abs(y), Math.abs(z)), 0);
}

/** Whether the curve lies in a plane parallel to XY. */
export const isLevel = (curve: Bezier): boolean => curve.every((point) => point[2] === curve[0][2]);
