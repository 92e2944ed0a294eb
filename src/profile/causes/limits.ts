import { isCoreXy } from '../../machine/kinematics.js';
import { axesOf, axisNamesOf } from '../../machine/machine.js';
import { QUANTITIES } from '../../plan/limit-checker.js';
import type { MeteredMachine, Sample } from '../measure/sample.js';

export interface AxisLimit {
  readonly limit: (typeof QUANTITIES)[number];
  /** The table of the profile that states the limit. */
  readonly axis: ReturnType<typeof axisNamesOf>[number];
  /** On CoreXY, what that table's motor moves by. */
  readonly motor?: 'x+y' | 'x-y';
}

/** `pixels` is the limit where a raster's rows are slowed to what the controller can take. */
export type Limit = AxisLimit | { readonly limit: 'pixels'; readonly axis?: undefined; readonly motor?: undefined };

const COREXY_MOTORS = ['x+y', 'x-y'] as const;

/** What to call the motor of a limit. */
export const motorNameOf = ({ axis, motor }: Limit): string | undefined =>
  motor ? `motor ${motor.toUpperCase()}` : axis?.toUpperCase();

/** Tells which of the machine's limits a motion comes nearest to. */
export class NearestLimit {
  readonly limits: readonly AxisLimit[];
  /** The index in `limits` of the nearest one, and the share of it that is used. */
  nearest = 0;
  utilisation = 0;
  readonly #values: readonly number[];

  constructor(machine: MeteredMachine) {
    const motors = axisNamesOf(machine).map((axis, i) =>
      isCoreXy(machine) && i < COREXY_MOTORS.length ? { axis, motor: COREXY_MOTORS[i] } : { axis },
    );
    this.limits = QUANTITIES.flatMap((limit) => motors.map((motor) => ({ limit, ...motor })));
    this.#values = (['maxVelocity', 'maxAcceleration', 'maxJerk'] as const).flatMap((key) =>
      axesOf(machine).map((axis) => axis[key]),
    );
  }

  read({ velocity, acceleration, jerk }: Readonly<Sample>): void {
    const count = velocity.length;
    this.utilisation = 0;
    for (let index = 0; index < this.#values.length; index++) {
      const rates = index < count ? velocity : index < 2 * count ? acceleration : jerk;
      const utilisation = Math.abs(rates[index % count]) / this.#values[index];
      if (utilisation <= this.utilisation) continue;
      this.utilisation = utilisation;
      this.nearest = index;
    }
  }
}
