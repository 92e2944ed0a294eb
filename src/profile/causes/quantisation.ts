import { mmPerUnitOf } from '../../machine/kinematics.js';
import { axesOf } from '../../machine/machine.js';
import { ChordSpeed, strideOf } from '../measure/chord-speed.js';
import type { MeteredMachine, Observer, Sample } from '../measure/sample.js';
import { type Figures, Signal } from '../statistics/signal.js';

/** What moving by whole steps adds to the speed over a window, as a share of the programmed feed. */
export class Quantisation implements Observer {
  readonly #stepsPerUnit: readonly number[];
  readonly #mmPerUnit: readonly number[];
  /** The place on whole steps, along the motors' own directions. */
  readonly #onSteps = new Float64Array(4);
  readonly #smooth: ChordSpeed;
  readonly #stepped: ChordSpeed;
  readonly #signal: Signal;

  constructor(machine: MeteredMachine, window: number) {
    const { period } = machine;
    this.#stepsPerUnit = axesOf(machine).map((axis) => axis.stepsPerMm);
    this.#mmPerUnit = mmPerUnitOf(machine);
    this.#smooth = new ChordSpeed(strideOf(window, period), period);
    this.#stepped = new ChordSpeed(strideOf(window, period), period);
    this.#signal = new Signal(period);
  }

  add({ time, line, x, y, z, arc, motors, programmedFeed }: Readonly<Sample>): void {
    const place = this.#onSteps;
    for (let motor = 0; motor < motors.length; motor++) {
      const steps = this.#stepsPerUnit[motor];
      place[motor] = (this.#mmPerUnit[motor] * Math.round(motors[motor] * steps)) / steps;
    }
    const stepped = this.#stepped.to(place[0], place[1], place[2], place[3]);
    const error = stepped - this.#smooth.to(x, y, z, arc);
    if (programmedFeed > 0 && Number.isFinite(programmedFeed)) this.#signal.add(time, line, error / programmedFeed);
  }

  finish(): Figures | undefined {
    return this.#signal.finish();
  }
}
