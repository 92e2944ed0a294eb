import type { Axis } from '../machine/machine.js';

export const QUANTITIES = ['velocity', 'acceleration', 'jerk'] as const;
const ORDERS = QUANTITIES.length;

/** A bound on the rounding error of a finite difference, as a share of the coordinates' size. */
const RELATIVE_NOISE = 64 * Number.EPSILON;

interface SampledLimits {
  readonly axes: readonly Pick<Axis, 'maxVelocity' | 'maxAcceleration' | 'maxJerk'>[];
  readonly period: number;
}

/** How a setpoint passes a limit. */
export interface LimitExcess {
  /** The share of the limit, so above 1. */
  readonly utilisation: number;
  readonly axis: number;
  /** 1 for a velocity, 2 for an acceleration, 3 for a jerk. */
  readonly order: number;
}

/** Checks the first, second and third finite difference of a run of points against each axis's limits. */
export class LimitChecker implements LimitExcess {
  /** These are of the last point that failed, and of its worst excess. */
  utilisation = Number.NaN;
  axis = 0;
  order = 0;
  readonly #previous: Float64Array;
  /** For each axis, the latest three differences and the largest that they may be. */
  readonly #differences: Float64Array;
  readonly #limits: Float64Array;
  readonly #noiseAllowance: number;

  /**
   * A point passes while it uses at most `slack` times each limit, plus `noiseAllowance` times the bound on its rounding
   * error. A limit below that bound cannot be measured, and is raised to it.
   */
  constructor({ axes, period }: SampledLimits, slack: number, noiseAllowance = 0) {
    this.#noiseAllowance = noiseAllowance;
    const limits = axes.flatMap((axis) => [
      axis.maxVelocity * period,
      axis.maxAcceleration * period ** 2,
      axis.maxJerk * period ** 3,
    ]);
    this.#limits = Float64Array.from(limits, (limit) => limit * slack);
    this.#differences = new Float64Array(limits.length);
    this.#previous = new Float64Array(axes.length);
  }

  restAt(point: ArrayLike<number>): void {
    this.#previous.set(point);
    this.#differences.fill(0);
  }

  /** Takes the point one period after the last, and returns whether it keeps every limit. It allocates nothing. */
  add(point: ArrayLike<number>): boolean {
    return this.remember(point) || this.#findWorst() <= 1;
  }

  /** The same where the verdict does not matter: it may fail a point that only rounding puts beyond a limit. */
  remember(point: ArrayLike<number>): boolean {
    const previous = this.#previous;
    const differences = this.#differences;
    const limits = this.#limits;
    let passes = true;
    for (let axis = 0, at = 0; axis < previous.length; axis++, at += ORDERS) {
      const first = point[axis] - previous[axis];
      const second = first - differences[at];
      const third = second - differences[at + 1];
      previous[axis] = point[axis];
      differences[at] = first;
      differences[at + 1] = second;
      differences[at + 2] = third;
      if (!(Math.abs(first) <= limits[at] && Math.abs(second) <= limits[at + 1] && Math.abs(third) <= limits[at + 2]))
        passes = false;
    }
    return passes;
  }

  /** The largest share of its limit that an axis's latest difference of some order takes. */
  utilisationOf(order: number): number {
    let worst = 0;
    for (let at = order - 1; at < this.#limits.length; at += ORDERS)
      worst = Math.max(worst, Math.abs(this.#differences[at]) / this.#limits[at]);
    return worst;
  }

  /** Raises each limit to `slack` times the latest difference of another checker, where that is more. */
  admit(other: LimitChecker, slack: number): void {
    other.#differences.forEach((difference, at) => {
      this.#limits[at] = Math.max(this.#limits[at], slack * Math.abs(difference));
    });
  }

  #findWorst(): number {
    const noise = RELATIVE_NOISE * this.#previous.reduce((sum, value) => sum + Math.abs(value), 100);
    this.utilisation = 0;
    for (let at = 0; at < this.#limits.length && !Number.isNaN(this.utilisation); at++) {
      const limit = Math.max(this.#limits[at], noise) + this.#noiseAllowance * noise;
      const utilisation = Math.abs(this.#differences[at]) / limit;
      if (utilisation <= this.utilisation) continue;
      this.utilisation = utilisation;
      this.axis = Math.floor(at / ORDERS);
      this.order = (at % ORDERS) + 1;
    }
    return this.utilisation;
  }
}
