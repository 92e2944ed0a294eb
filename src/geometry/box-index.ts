import Flatbush from 'flatbush';
import type { Vec3 } from '../math/vector.js';

/** An R-tree of `count` boxes seen from above, each given by two opposite corners. There must be at least one. */
export function boxIndex(count: number, cornersOf: (index: number) => readonly [Vec3, Vec3]): Flatbush {
  const index = new Flatbush(count);
  for (let k = 0; k < count; k++) {
    const [a, b] = cornersOf(k);
    index.add(Math.min(a[0], b[0]), Math.min(a[1], b[1]), Math.max(a[0], b[0]), Math.max(a[1], b[1]));
  }
  index.finish();
  return index;
}

/** The boxes that come within `reach` of that round a chord. */
export function boxesNear(index: Flatbush, { from, to }: { from: Vec3; to: Vec3 }, reach: number): number[] {
  const [left, bottom] = [Math.min(from[0], to[0]) - reach, Math.min(from[1], to[1]) - reach];
  return index.search(left, bottom, Math.max(from[0], to[0]) + reach, Math.max(from[1], to[1]) + reach);
}
