import { norm, times, type Vec3 } from './vector.js';

export type Quaternion = readonly [scalar: number, i: number, j: number, k: number];

export const ZERO: Quaternion = [0, 0, 0, 0];
export const ONE: Quaternion = [1, 0, 0, 0];
export const I: Quaternion = [0, 1, 0, 0];
export const J: Quaternion = [0, 0, 1, 0];
export const K: Quaternion = [0, 0, 0, 1];

export const pure = ([x, y, z]: Vec3): Quaternion => [0, x, y, z];
export const inner = (a: Quaternion, b: Quaternion): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3];
export const scaled = (a: Quaternion, by: number): Quaternion => [a[0] * by, a[1] * by, a[2] * by, a[3] * by];

/** a + factor · b. */
export function sum(a: Quaternion, b: Quaternion, factor = 1): Quaternion {
  return [a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2], a[3] + factor * b[3]];
}

export function product(a: Quaternion, b: Quaternion): Quaternion {
  return [
    a[0] * b[0] - a[1] * b[1] - a[2] * b[2] - a[3] * b[3],
    a[0] * b[1] + a[1] * b[0] + a[2] * b[3] - a[3] * b[2],
    a[0] * b[2] - a[1] * b[3] + a[2] * b[0] + a[3] * b[1],
    a[0] * b[3] + a[1] * b[2] - a[2] * b[1] + a[3] * b[0],
  ];
}

/** a ⋆ b, the vector part of a i b*. It is symmetric and bilinear, and a ⋆ a has the length |a|². */
export function star(a: Quaternion, b: Quaternion): Vec3 {
  return [
    a[0] * b[0] + a[1] * b[1] - a[2] * b[2] - a[3] * b[3],
    a[0] * b[3] + a[3] * b[0] + a[1] * b[2] + a[2] * b[1],
    a[1] * b[3] + a[3] * b[1] - a[0] * b[2] - a[2] * b[0],
  ];
}

/** Of the circle of quaternions with a ⋆ a = `vector`, the one nearest to `guide`. */
export function starRoot(vector: Vec3, guide: Quaternion): Quaternion {
  const size = norm(vector);
  if (size === 0) return [0, 0, 0, 0];
  // The roots are the fixed points of the reflection a ↦ −v̂ a i, so adding a's image projects onto them.
  const projected = sum(guide, product(product(pure(times(vector, 1 / size)), guide), I), -1);
  const share = inner(projected, projected) / inner(guide, guide);
  if (share < 1e-20) return starRoot(vector, product(guide, J));
  // A short projection has lost digits, which a second one restores.
  if (share < 0.01) return starRoot(vector, projected);
  return scaled(projected, Math.sqrt(size / inner(projected, projected)));
}
