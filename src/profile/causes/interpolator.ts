import type { Motion } from '../../runtime/setpoints.js';
import { type Figures, Signal } from '../statistics/signal.js';

/** The speed from each setpoint to the next against the planned one, as a share of the programmed feed. */
export class InterpolatorError {
  readonly #period: number;
  readonly #signal: Signal;
  readonly #last = new Float64Array(3).fill(Number.NaN);

  constructor(period: number) {
    this.#period = period;
    this.#signal = new Signal(period);
  }

  add(motion: Motion): void {
    if (motion.kind !== 'setpoints') return;
    const { firstTick, count, x, y, z, feed, jobFeed, line } = motion.unshaped ?? motion;
    const last = this.#last;
    for (let i = 0; i < count; i++) {
      const speed = Math.sqrt((x[i] - last[0]) ** 2 + (y[i] - last[1]) ** 2 + (z[i] - last[2]) ** 2) / this.#period;
      if (feed[i] > 0 && Number.isFinite(speed + jobFeed[i]))
        this.#signal.add((firstTick + i) * this.#period, line[i], (speed - feed[i]) / jobFeed[i]);
      last[0] = x[i];
      last[1] = y[i];
      last[2] = z[i];
    }
  }

  finish(): Figures | undefined {
    return this.#signal.finish();
  }
}
