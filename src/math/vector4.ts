import type { Vec3 } from './vector.js';

/** A point or a direction: x, y, z, w. A path's w is the arc that its rotary axis has turned through, and else 0. */
export type Vec4 = readonly [number, number, number, number];

export const ORIGIN: Vec4 = [0, 0, 0, 0];

export const withW = (a: Vec3, w: number): Vec4 => [a[0], a[1], a[2], w];
export const withoutW = (a: Vec4): Vec3 => [a[0], a[1], a[2]];

export const plus = (a: Vec4, b: Vec4): Vec4 => [a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]];
export const minus = (a: Vec4, b: Vec4): Vec4 => [a[0] - b[0], a[1] - b[1], a[2] - b[2], a[3] - b[3]];
export const times = (a: Vec4, factor: number): Vec4 => [a[0] * factor, a[1] * factor, a[2] * factor, a[3] * factor];
export const dot = (a: Vec4, b: Vec4): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3];
export const norm = (a: Vec4): number => Math.sqrt(dot(a, a));
export const distance = (a: Vec4, b: Vec4): number => norm(minus(a, b));

/** The point at `share` of the way from `a` to `b`. */
export const between = (a: Vec4, b: Vec4, share: number): Vec4 => plus(a, times(minus(b, a), share));
