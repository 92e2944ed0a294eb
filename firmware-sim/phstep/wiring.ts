import { INPUT } from '../../src/controllers/phstep/wire/messages.js';
import type { Machine } from '../../src/machine/machine.js';

export interface WiringOptions {
  /** The height at which the probe touches, in mm from the place of power-on. Without it, it never does. */
  readonly plate?: number;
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
  readonly #plate: number;
  readonly #switches: readonly number[];
  readonly #normallyClosed: number;

  constructor(machine: Machine, { plate = -Infinity, switchDistance }: WiringOptions = {}) {
    this.#machine = machine;
    this.#plate = plate;
    this.#switches = machine.axes.map(
      ({ home, travel }) => switchDistance ?? (travel ? Math.abs(travel[home === 'max' ? 1 : 0]) + 1 : 10),
    );
    this.#normallyClosed = (machine.normallyClosed ?? []).reduce((bits, name) => bits | INPUT[name], 0);
  }

  /** Whether the tool is on the plate. */
  get isTouching(): boolean {
    return this.steps[2] / this.#machine.axes[2].stepsPerMm <= this.#plate;
  }

  /** The `INPUT` bits whose pins are low. */
  get low(): number {
    let active = this.pressed | (this.isTouching ? INPUT.probe : 0);
    this.#machine.axes.forEach(({ home, stepsPerMm }, axis) => {
      const place = this.steps[axis] / stepsPerMm;
      if (home && (home === 'max' ? place : -place) >= this.#switches[axis]) active |= 1 << axis;
    });
    return active ^ this.#normallyClosed;
  }

  /** A pulse on an axis's step pin. Gives its new position. */
  step(axis: number, directionIsHigh: boolean): number {
    this.steps[axis] += directionIsHigh === Boolean(this.#machine.axes[axis].invert) ? 1 : -1;
    return this.steps[axis];
  }
}
