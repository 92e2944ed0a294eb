import { ChordSpeed, strideOf } from '../measure/chord-speed.js';
import { RAMP } from '../measure/feed-error.js';
import type { Observer, Sample } from '../measure/sample.js';
import { type Figures, Signal } from '../statistics/signal.js';

type SignalRow = Parameters<Signal['add']>;

/** The feed error from all causes together, over the same part of the motion as `Measures.feedError`. */
export class FeedSignal implements Observer {
  readonly #instant: ChordSpeed;
  readonly #between: Signal;
  /** Stands in for `#between` in a motion that is all ramps. */
  readonly #start: Signal;
  /** The latest rows, which may yet prove to be the last ramp. */
  readonly #held: (SignalRow | undefined)[];
  readonly #lead: number;
  #count = 0;

  constructor(period: number, window: number) {
    this.#instant = new ChordSpeed(1, period);
    this.#between = new Signal(period);
    this.#start = new Signal(period);
    this.#held = Array.from({ length: strideOf(RAMP, period) });
    this.#lead = 2 * this.#held.length + strideOf(window, period);
  }

  add({ time, line, x, y, z, arc, feedError, programmedFeed }: Readonly<Sample>): void {
    const instant = this.#instant.to(x, y, z, arc) / programmedFeed - 1;
    const row: SignalRow | undefined = Number.isNaN(feedError) ? undefined : [time, line, feedError, instant];
    const slot = this.#count % this.#held.length;
    const [signal, due] = this.#count++ < this.#lead ? [this.#start, row] : [this.#between, this.#held[slot]];
    if (due) signal.add(...due);
    this.#held[slot] = row;
  }

  finish(): Figures | undefined {
    return this.#between.finish() ?? this.#start.finish();
  }
}
