import { isCoreXy, type Kinematics, mmPerUnitOf } from '../machine/kinematics.js';
import { axesOf, type Machine, ROTARY_AXIS } from '../machine/machine.js';

export const QUANTITIES = ['velocity', 'acceleration', 'jerk'] as const;
const ORDERS = QUANTITIES.length;

/** The setpoints before one that its third difference reads. */
export const HISTORY = ORDERS;

/** A bound on the rounding error of a finite difference, as a share of the coordinates' size. */
const RELATIVE_NOISE = 64 * Number.EPSILON;

type CheckedMachine = Kinematics & Pick<Machine, 'period'>;

/** How a setpoint passes a limit. */
export interface LimitExcess {
  /** The share of the limit, so above 1. */
  readonly utilisation: number;
  readonly motor: number;
  /** 1 for a velocity, 2 for an acceleration, 3 for a jerk. */
  readonly order: number;
}

/** Checks the first, second and third finite difference of a run of points against each motor's limits. */
export class LimitChecker implements LimitExcess {
  /** These are of the last point that failed, and of its worst excess. */
  utilisation = Number.NaN;
  motor = 0;
  order = 0;
  readonly #previous: Float64Array;
  /** For each motor, the latest three differences and the largest that they may be. */
  readonly #differences: Float64Array;
  readonly #limits: Float64Array;
  readonly #slack: number;
  readonly #noiseAllowance: number;
  readonly #arcLength: ArrayLike<number>;
  /** How many of the first motors are CoreXY's. */
  readonly #mixed: number;
  readonly #degreesPerMm: number;

  /**
   * A point passes while it uses at most `slack` times each limit, plus `noiseAllowance` times the bound on its rounding
   * error. A limit below that bound cannot be measured, and is raised to it. Points that are found by their arc length
   * also have the error of that, so `arcLength[0]` should follow them.
   */
  constructor(machine: CheckedMachine, slack: number, noiseAllowance = 0, arcLength: ArrayLike<number> = [0]) {
    const motorCount = axesOf(machine).length;
    this.#arcLength = arcLength;
    this.#mixed = isCoreXy(machine) ? 2 : 0;
    this.#degreesPerMm = 1 / (mmPerUnitOf(machine)[ROTARY_AXIS] ?? 1);
    this.#noiseAllowance = noiseAllowance;
    this.#slack = slack;
    this.#limits = new Float64Array(ORDERS * motorCount);
    this.#differences = new Float64Array(ORDERS * motorCount);
    this.#previous = new Float64Array(motorCount);
    this.takeLimitsOf(machine);
  }

  /** Goes on with other limits for the same motors. */
  takeLimitsOf(machine: CheckedMachine): void {
    const { period } = machine;
    const limits = axesOf(machine).flatMap((axis) => [
      axis.maxVelocity * period,
      axis.maxAcceleration * period ** 2,
      axis.maxJerk * period ** 3,
    ]);
    this.#limits.set(limits.map((limit) => limit * this.#slack));
  }

  restAt(point: ArrayLike<number>): void {
    this.remember(point);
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
    const mixed = this.#mixed;
    let passes = true;
    for (let motor = 0, at = 0; motor < previous.length; motor++, at += ORDERS) {
      const position = motor < mixed ? point[0] + (1 - 2 * motor) * point[1] : point[motor];
      const first = position - previous[motor];
      const second = first - differences[at];
      const third = second - differences[at + 1];
      previous[motor] = position;
      differences[at] = first;
      differences[at + 1] = second;
      differences[at + 2] = third;
      if (!(Math.abs(first) <= limits[at] && Math.abs(second) <= limits[at + 1] && Math.abs(third) <= limits[at + 2]))
        passes = false;
    }
    return passes;
  }

  /** The largest share of its limit that a motor's latest difference of some order takes. */
  utilisationOf(order: number): number {
    let worst = 0;
    for (let at = order - 1; at < this.#limits.length; at += ORDERS) worst = Math.max(worst, this.#utilisationAt(at));
    return worst;
  }

  /** Raises each limit to `slack` times the latest difference of another checker, where that is more. */
  admit(other: LimitChecker, slack: number): void {
    other.#differences.forEach((difference, at) => {
      this.#limits[at] = Math.max(this.#limits[at], slack * Math.abs(difference));
    });
  }

  #findWorst(): number {
    this.utilisation = 0;
    for (let at = 0; at < this.#limits.length && !Number.isNaN(this.utilisation); at++) {
      const utilisation = this.#utilisationAt(at);
      if (utilisation <= this.utilisation) continue;
      this.utilisation = utilisation;
      this.motor = Math.floor(at / ORDERS);
      this.order = (at % ORDERS) + 1;
    }
    return this.utilisation;
  }

  #utilisationAt(at: number): number {
    const previous = this.#previous;
    // A's angle grows without end. Its size blurs only its own differences.
    let size =
      100 + Math.abs(this.#arcLength[0]) + Math.abs(previous[0]) + Math.abs(previous[1]) + Math.abs(previous[2]);
    if (at >= ORDERS * ROTARY_AXIS) size = size * this.#degreesPerMm + Math.abs(previous[ROTARY_AXIS]);
    const noise = RELATIVE_NOISE * size;
    return Math.abs(this.#differences[at]) / (Math.max(this.#limits[at], noise) + this.#noiseAllowance * noise);
  }
}
