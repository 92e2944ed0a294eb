import { basisAt } from './bernstein.js';

export type Complex = readonly [re: number, im: number];

export const sum = (a: Complex, b: Complex): Complex => [a[0] + b[0], a[1] + b[1]];
export const difference = (a: Complex, b: Complex): Complex => [a[0] - b[0], a[1] - b[1]];
export const scaled = (a: Complex, factor: number): Complex => [a[0] * factor, a[1] * factor];
export const product = (a: Complex, b: Complex): Complex => [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]];
export const conjugate = (a: Complex): Complex => [a[0], -a[1]];
export const abs = (a: Complex): number => Math.hypot(a[0], a[1]);
export const arg = (a: Complex): number => Math.atan2(a[1], a[0]);
export const polar = (size: number, angle: number): Complex => [size * Math.cos(angle), size * Math.sin(angle)];
export const log = (a: Complex): Complex => [Math.log(abs(a)), arg(a)];

export function quotient(a: Complex, b: Complex): Complex {
  return scaled(product(a, conjugate(b)), 1 / (b[0] * b[0] + b[1] * b[1]));
}

/** The square root whose real part is not negative. */
export function sqrt([re, im]: Complex): Complex {
  const large = Math.sqrt((Math.hypot(re, im) + Math.abs(re)) / 2);
  if (large === 0) return [0, 0];
  return re >= 0 ? [large, im / (2 * large)] : [Math.abs(im) / (2 * large), im < 0 ? -large : large];
}

/** The point of a vector in the XY plane. */
export const fromXy = (vector: readonly number[]): Complex => [vector[0], vector[1]];

/** The value at `t` of a polynomial with complex Bernstein coefficients. */
export function complexAt(p: readonly Complex[], t: number): Complex {
  const basis = basisAt(p.length - 1, t);
  return p.map((value, k) => scaled(value, basis[k])).reduce(sum);
}
