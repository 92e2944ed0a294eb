import Flatbush from 'flatbush';
import type { Vec3 } from '../../math/vector.js';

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
