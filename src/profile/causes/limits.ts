import { AXIS_NAMES } from '../../machine/machine.js';
import type { MeteredMachine, Sample } from '../measure/sample.js';

export const QUANTITIES = ['velocity', 'acceleration', 'jerk'] as const;

export interface AxisLimit {
  readonly limit: (typeof QUANTITIES)[number];
  readonly axis: (typeof AXIS_NAMES)[number];
}

/** `pixels` is the limit where a raster's rows are slowed to what the controller can take. */
export type Limit = AxisLimit | { readonly limit: 'pixels'; readonly axis?: undefined };

export const LIMITS: readonly AxisLimit[] = QUANTITIES.flatMap((limit) => AXIS_NAMES.map((axis) => ({ limit, axis })));

/** Tells which of the machine's limits a motion comes nearest to. */
export class NearestLimit {
  /** The index in `LIMITS` of the nearest limit, and the share of it that is used. */
  nearest = 0;
  utilisation = 0;
  readonly #limits: readonly number[];

  constructor({ axes }: MeteredMachine) {
    this.#limits = (['maxVelocity', 'maxAcceleration', 'maxJerk'] as const).flatMap((key) => axes.map((a) => a[key]));
  }

  read({ velocity, acceleration, jerk }: Readonly<Sample>): void {
    this.utilisation = 0;
    for (let index = 0; index < LIMITS.length; index++) {
      const rates = index < 3 ? velocity : index < 6 ? acceleration : jerk;
      const utilisation = Math.abs(rates[index % 3]) / this.#limits[index];
      if (utilisation <= this.utilisation) continue;
      this.utilisation = utilisation;
      this.nearest = index;
    }
  }
}
