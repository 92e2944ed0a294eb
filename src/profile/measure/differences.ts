import { mmPerUnitOf } from '../../machine/kinematics.js';
import type { MeteredMachine, Sample } from './sample.js';

/** The largest rates of each motor, in its own unit: mm of belt or screw, or degrees. */
export type MotorPeaks = Readonly<Record<'velocity' | 'acceleration' | 'jerk', readonly number[]>>;

/** Velocity, acceleration and jerk as backward differences over `stride` periods, starting from rest. */
export class BackwardDifferences {
  readonly #rate: number;
  readonly #mmPerUnit: readonly number[];
  /** For each of the last `stride` samples: position, velocity and acceleration, by motor. */
  readonly #history: Float64Array;
  /** Velocity, acceleration and jerk, by motor. */
  readonly #peaks: Float64Array;
  #count = 0;

  constructor(
    readonly stride: number,
    machine: MeteredMachine,
  ) {
    this.#rate = 1 / (stride * machine.period);
    this.#mmPerUnit = mmPerUnitOf(machine);
    this.#peaks = new Float64Array(3 * this.#mmPerUnit.length);
    this.#history = new Float64Array(this.#peaks.length * stride);
  }

  /** Fills in the sample's rates from its motors' places. */
  update(sample: Sample): void {
    const { motors, velocity, acceleration, jerk } = sample;
    const width = this.#peaks.length;
    if (this.#count === 0) for (let i = 0; i < this.stride; i++) this.#history.set(motors, width * i);
    const row = width * (this.#count++ % this.stride);
    let squared = 0;
    for (let motor = 0; motor < motors.length; motor++) {
      velocity[motor] = this.#rateOf(motors[motor], row, motor);
      acceleration[motor] = this.#rateOf(velocity[motor], row, motors.length + motor);
      jerk[motor] = this.#rateOf(acceleration[motor], row, 2 * motors.length + motor);
      squared += (this.#mmPerUnit[motor] * velocity[motor]) ** 2;
    }
    sample.feed = Math.sqrt(squared);
  }

  get peaks(): MotorPeaks {
    const count = this.#mmPerUnit.length;
    const of = (order: number): number[] => [...this.#peaks.subarray((order - 1) * count, order * count)];
    return { velocity: of(1), acceleration: of(2), jerk: of(3) };
  }

  #rateOf(value: number, row: number, column: number): number {
    const rate = (value - this.#history[row + column]) * this.#rate;
    this.#history[row + column] = value;
    this.#peaks[column] = Math.max(this.#peaks[column], Math.abs(rate));
    return rate;
  }
}
