import type { Vec3 } from '../../math/vector.js';
import type { Sample } from './sample.js';

/** Velocity, acceleration and jerk as backward differences over `stride` periods, starting from rest. */
export class BackwardDifferences {
  readonly #rate: number;
  /** For each of the last `stride` samples: position, velocity and acceleration, by axis. */
  readonly #history: Float64Array;
  /** Velocity, acceleration and jerk, by axis. */
  readonly #peaks = new Float64Array(9);
  #count = 0;

  constructor(
    readonly stride: number,
    period: number,
  ) {
    this.#rate = 1 / (stride * period);
    this.#history = new Float64Array(9 * stride);
  }

  /** Fills in the sample's rates from its position. */
  update(sample: Sample): void {
    const { x, y, z, velocity, acceleration, jerk } = sample;
    if (this.#count === 0) for (let i = 0; i < this.stride; i++) this.#history.set([x, y, z], 9 * i);
    const row = 9 * (this.#count++ % this.stride);
    for (let axis = 0; axis < 3; axis++) {
      velocity[axis] = this.#rateOf(axis === 0 ? x : axis === 1 ? y : z, row, axis);
      acceleration[axis] = this.#rateOf(velocity[axis], row, 3 + axis);
      jerk[axis] = this.#rateOf(acceleration[axis], row, 6 + axis);
    }
    sample.feed = Math.sqrt(velocity[0] ** 2 + velocity[1] ** 2 + velocity[2] ** 2);
  }

  get peaks(): { velocity: Vec3; acceleration: Vec3; jerk: Vec3 } {
    const from = (i: number): Vec3 => [this.#peaks[i], this.#peaks[i + 1], this.#peaks[i + 2]];
    return { velocity: from(0), acceleration: from(3), jerk: from(6) };
  }

  #rateOf(value: number, row: number, column: number): number {
    const rate = (value - this.#history[row + column]) * this.#rate;
    this.#history[row + column] = value;
    this.#peaks[column] = Math.max(this.#peaks[column], Math.abs(rate));
    return rate;
  }
}
