import { ROTARY_AXIS, turnScaleOf } from '../../machine/machine.js';
import type { Motion } from '../../runtime/setpoints.js';
import { ChordSpeed } from '../measure/chord-speed.js';
import type { MeteredMachine } from '../measure/sample.js';
import { type Figures, Signal } from '../statistics/signal.js';

/** The speed from each setpoint to the next against the planned one, as a share of the programmed feed. */
export class InterpolatorError {
  readonly #period: number;
  readonly #signal: Signal;
  readonly #speed: ChordSpeed;
  readonly #turnScale: number;

  constructor(machine: MeteredMachine) {
    const { period } = machine;
    this.#speed = new ChordSpeed(1, period);
    this.#turnScale = turnScaleOf(machine);
    this.#period = period;
    this.#signal = new Signal(period);
  }

  add(motion: Motion): void {
    if (motion.kind !== 'setpoints') return;
    const { firstTick, count, x, y, z, axes, feed, jobFeed, line } = motion.unshaped ?? motion;
    for (let i = 0; i < count; i++) {
      const speed = this.#speed.to(x[i], y[i], z[i], this.#turnScale && this.#turnScale * axes[ROTARY_AXIS][i]);
      if (firstTick + i > 0 && feed[i] > 0 && Number.isFinite(jobFeed[i]))
        this.#signal.add((firstTick + i) * this.#period, line[i], (speed - feed[i]) / jobFeed[i]);
    }
  }

  finish(): Figures | undefined {
    return this.#signal.finish();
  }
}
