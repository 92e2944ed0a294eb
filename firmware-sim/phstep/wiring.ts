import { INPUT } from '../../src/controllers/phstep/wire/messages.js';
import { isCoreXy, unmixCoreXy } from '../../src/machine/kinematics.js';
import type { Machine } from '../../src/machine/machine.js';
import { type ProbeTargets, touchesAt } from '../probe-targets.js';

export interface WiringOptions extends ProbeTargets {
  /** How far from the place of power-on each homing switch is, in mm. Without it, beyond the travel's end. */
  readonly switchDistance?: number;
}

/** The motors and switches of the machine that a profile describes, as the board's pins see them. */
export class Wiring {
  /** Where the motors really are, in steps from power-on. */
  readonly steps: [number, number, number] = [0, 0, 0];
  /** The `INPUT` bits of the buttons and switches that are held down by hand. */
  pressed = 0;
  readonly #machine: Machine;
  readonly #targets: ProbeTargets;
  readonly #switches: readonly number[];
  readonly #normallyClosed: number;

  constructor(machine: Machine, { switchDistance, ...targets }: WiringOptions = {}) {
    this.#machine = machine;
    this.#targets = targets;
    this.#switches = machine.axes.map(
      ({ home, travel }) => switchDistance ?? (travel ? Math.abs(travel[home === 'max' ? 1 : 0]) + 1 : 10),
    );
    this.#normallyClosed = (machine.normallyClosed ?? []).reduce((bits, name) => bits | INPUT[name], 0);
  }

  /** Whether the tool touches something. */
  get isTouching(): boolean {
    return touchesAt(this.#targets, this.#position);
  }

  /** The `INPUT` bits whose pins are low. */
  get low(): number {
    let active = this.pressed | (this.isTouching ? INPUT.probe : 0);
    this.#position.forEach((place, axis) => {
      const { home } = this.#machine.axes[axis];
      if (home && (home === 'max' ? place : -place) >= this.#switches[axis]) active |= 1 << axis;
    });
    return active ^ this.#normallyClosed;
  }

  /** A pulse on a motor's step pin. Gives its new position. */
  step(motor: number, directionIsHigh: boolean): number {
    this.steps[motor] += directionIsHigh === Boolean(this.#machine.axes[motor].invert) ? 1 : -1;
    return this.steps[motor];
  }

  /** Where the tool is, in mm from power-on. */
  get #position(): [number, number, number] {
    const { steps } = this;
    const [x, y, z] = this.#machine.axes;
    const position: [number, number, number] = [
      steps[0] / x.stepsPerMm,
      steps[1] / y.stepsPerMm,
      steps[2] / z.stepsPerMm,
    ];
    if (isCoreXy(this.#machine)) unmixCoreXy(position);
    return position;
  }
}
