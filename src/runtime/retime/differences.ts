import type { Machine } from '../../machine/machine.js';
import type { Vec3 } from '../../math/vector.js';

const ORDERS = 3;

/** Each axis's limits on the first, second and third difference of its setpoints, in one flat list. */
export function differenceLimits({ axes, period }: Machine): number[] {
  return axes.flatMap((axis) =>
    [axis.maxVelocity, axis.maxAcceleration, axis.maxJerk].map((limit, order) => limit * period ** (order + 1)),
  );
}

/** The latest finite differences of a run of points, in the order of `differenceLimits`. */
export class Differences {
  readonly values = Array<number>(3 * ORDERS).fill(0);
  #point: Vec3;

  /** Starts from rest. */
  constructor(point: Vec3) {
    this.#point = point;
  }

  add(point: Vec3): void {
    for (let axis = 0; axis < 3; axis++) {
      let difference = point[axis] - this.#point[axis];
      for (let i = axis * ORDERS; i < (axis + 1) * ORDERS; i++) {
        const before = this.values[i];
        this.values[i] = difference;
        difference -= before;
      }
    }
    this.#point = point;
  }

  areWithin(limits: readonly number[]): boolean {
    return this.values.every((value, i) => Math.abs(value) <= limits[i]);
  }
}
