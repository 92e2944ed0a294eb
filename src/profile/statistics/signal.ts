import { type Bin, Distribution, type Statistics } from './distribution.js';
import { Ranking } from './ranking.js';
import { type Spectrum, SpectrumAnalyser } from './spectrum.js';

export interface SignalPlace {
  readonly time: number;
  /** The source line; 0 where it is not known. */
  readonly line: number;
  readonly value: number;
}

/** All that is told of one quantity. */
export interface Figures extends Statistics {
  /** The worst places, each on a line of its own. */
  readonly places: readonly SignalPlace[];
  readonly histogram: readonly Bin[];
  readonly spectrum: Spectrum;
}

/** Places within this many seconds are one. */
const SAME_PLACE = 0.1;

/** A quantity that is sampled about once a period, for any length of time. */
export class Signal {
  readonly #distribution = new Distribution();
  readonly #spectrum: SpectrumAnalyser;
  readonly #places: Ranking<SignalPlace>;

  /** A signal of `delays` is in seconds, and the ticks that one delay holds up are one place. */
  constructor(period: number, { delays = false } = {}) {
    const reach = (a: SignalPlace, b: SignalPlace): number => SAME_PLACE + (delays ? Math.max(a.value, b.value) : 0);
    this.#places = new Ranking<SignalPlace>(
      ({ value }) => Math.abs(value),
      (a, b) => Math.abs(a.time - b.time) < reach(a, b) || (a.line > 0 && a.line === b.line),
    );
    this.#spectrum = new SpectrumAnalyser(period);
  }

  /** Where `value` is a mean over several periods, which damps ripple, the spectrum is taken from `instant`. */
  add(time: number, line: number, value: number, instant: number = value): void {
    this.#distribution.add(value);
    this.#spectrum.add(time, instant);
    if (Math.abs(value) > this.#places.threshold) this.#places.offer({ time, line, value });
  }

  /** Undefined if there was no sample. */
  finish(): Figures | undefined {
    const { statistics, histogram } = this.#distribution;
    if (statistics.count === 0) return undefined;
    return { ...statistics, places: this.#places.items, histogram, spectrum: this.#spectrum.finish() };
  }
}
