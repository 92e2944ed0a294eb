import type { Sample } from './sample.js';

/** Seconds left out at each end of a motion, where no machine holds its feed. */
export const RAMP = 0.3;
/** A programmed feed that changes by less than this share in a period follows a law. More is a step to another feed. */
const GRADUAL = 0.025;

/** The RMS feed error between the ramps, or of the whole motion if it is no longer than they are. */
export class FeedError {
  readonly #stride: number;
  /** The latest errors, which may yet prove to be the last ramp. */
  readonly #held: Float64Array;
  readonly #between = { sum: 0, count: 0 };
  readonly #whole = { sum: 0, count: 0 };
  /** The programmed feeds of the samples in the window. */
  readonly #programmed: Float64Array;
  #count = 0;
  #programmedFeed = Number.NaN;
  #steadyFor = 0;

  constructor(stride: number, period: number) {
    this.#stride = stride;
    this.#programmed = new Float64Array(stride);
    this.#held = new Float64Array(Math.round(RAMP / period));
  }

  /** Fills in the sample's feed error from its feed. */
  update(sample: Sample): void {
    const { feed, programmedFeed } = sample;
    this.#steadyFor = Math.abs(programmedFeed / this.#programmedFeed - 1) < GRADUAL ? this.#steadyFor + 1 : 0;
    this.#programmedFeed = programmedFeed;
    const counts = this.#steadyFor >= this.#stride && programmedFeed > 0 && Number.isFinite(programmedFeed);
    // The speed is a mean over the window, so it is set against the mean of the programmed feed at its two ends.
    const oldest = this.#count % this.#stride;
    sample.feedError = counts ? (2 * feed) / (programmedFeed + this.#programmed[oldest]) - 1 : Number.NaN;
    this.#programmed[oldest] = programmedFeed;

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
