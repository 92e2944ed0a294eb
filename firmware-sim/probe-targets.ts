// What a modelled machine's probe can touch. All of it conducts. Places are mm from the place of power-on.
import type { Vec3 } from '../src/math/vector.js';

/** A solid that reaches down without end. */
export interface ProbeBlock {
  readonly min: readonly [number, number];
  readonly max: readonly [number, number];
  readonly top: number;
}

export interface ProbeTargets {
  /** The height of a plate that covers the whole table. */
  readonly plate?: number;
  /** By how much that plate is warped: see `warpAt`. */
  readonly warp?: number;
  readonly boxes?: readonly (ProbeBlock & {
    readonly bore?: { centre: readonly [number, number]; diameter: number };
  })[];
  /** The flat-ended cutter in the spindle, which may be changed at any time. Its tip is `length` below Z. */
  readonly cutter?: { diameter: number; length: number };
}

/** In mm, from one trough of a warped plate to the next. */
const WAVES = { x: 80, y: 60 };

/** How far a warped plate lies above its nominal height: 0 at the place of power-on, and `warp` at X 40, Y 30. */
export const warpAt = (warp: number, x: number, y: number): number =>
  (warp * (Math.sin((Math.PI * x) / WAVES.x) ** 2 + Math.sin((Math.PI * y) / WAVES.y) ** 2)) / 2;

export function touchesAt({ plate = -Infinity, warp, boxes = [], cutter }: ProbeTargets, [x, y, z]: Vec3): boolean {
  const [tip, radius] = [z - (cutter?.length ?? 0), (cutter?.diameter ?? 0) / 2];
  if (tip <= plate + (warp ? warpAt(warp, x, y) : 0)) return true;
  return boxes.some(({ min, max, top, bore }) => {
    if (tip > top) return false;
    if (bore && Math.hypot(x - bore.centre[0], y - bore.centre[1]) + radius < bore.diameter / 2) return false;
    return Math.hypot(Math.max(min[0] - x, 0, x - max[0]), Math.max(min[1] - y, 0, y - max[1])) <= radius;
  });
}
