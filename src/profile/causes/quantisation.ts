import { ChordSpeed, strideOf } from '../measure/chord-speed.js';
import type { MeteredMachine, Observer, Sample } from '../measure/sample.js';
import { type Figures, Signal } from '../statistics/signal.js';

/** What moving by whole steps adds to the speed over a window, as a share of the programmed feed. */
export class Quantisation implements Observer {
  readonly #stepsPerMm: readonly number[];
  readonly #smooth: ChordSpeed;
  readonly #stepped: ChordSpeed;
  readonly #signal: Signal;

  constructor({ axes, period }: MeteredMachine, window: number) {
    this.#stepsPerMm = axes.map((axis) => axis.stepsPerMm);
    this.#smooth = new ChordSpeed(strideOf(window, period), period);
    this.#stepped = new ChordSpeed(strideOf(window, period), period);
    this.#signal = new Signal(period);
  }

  add({ time, line, x, y, z, programmedFeed }: Readonly<Sample>): void {
    const stepped = this.#stepped.to(this.#onStep(x, 0), this.#onStep(y, 1), this.#onStep(z, 2));
    const error = stepped - this.#smooth.to(x, y, z);
    if (programmedFeed > 0 && Number.isFinite(programmedFeed)) this.#signal.add(time, line, error / programmedFeed);
  }

  finish(): Figures | undefined {
    return this.#signal.finish();
  }

  #onStep(coordinate: number, axis: number): number {
    return Math.round(coordinate * this.#stepsPerMm[axis]) / this.#stepsPerMm[axis];
  }
}
