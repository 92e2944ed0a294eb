import type { Sample } from './sample.js';

/** Seconds left out at each end of a motion, where no machine holds its feed. */
export const RAMP = 0.3;

/** The RMS feed error between the ramps, or of the whole motion if it is no longer than they are. */
export class FeedError {
  readonly #stride: number;
  /** The latest errors, which may yet prove to be the last ramp. */
  readonly #held: Float64Array;
  readonly #between = { sum: 0, count: 0 };
  readonly #whole = { sum: 0, count: 0 };
  #count = 0;
  #programmedFeed = Number.NaN;
  #steadyFor = 0;

  constructor(stride: number, period: number) {
    this.#stride = stride;
    this.#held = new Float64Array(Math.round(RAMP / period));
  }

  /** Fills in the sample's feed error from its feed. */
  update(sample: Sample): void {
    const { feed, programmedFeed } = sample;
    this.#steadyFor = programmedFeed === this.#programmedFeed ? this.#steadyFor + 1 : 0;
    this.#programmedFeed = programmedFeed;
    const counts = this.#steadyFor >= this.#stride && programmedFeed > 0 && Number.isFinite(programmedFeed);
    sample.feedError = counts ? feed / programmedFeed - 1 : Number.NaN;

    const slot = this.#count % this.#held.length;
    if (this.#count++ >= 2 * this.#held.length + this.#stride) include(this.#between, this.#held[slot]);
    this.#held[slot] = sample.feedError;
    include(this.#whole, sample.feedError);
  }

  get rms(): number {
    const { sum, count } = this.#between.count > 0 ? this.#between : this.#whole;
    return count > 0 ? Math.sqrt(sum / count) : 0;
  }
}

function include(squares: { sum: number; count: number }, error: number): void {
  if (Number.isNaN(error)) return;
  squares.sum += error * error;
  squares.count++;
}
