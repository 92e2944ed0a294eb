import { axesOf, turnScaleOf } from '../../machine/machine.js';
import { loadOf, type MeteredMachine, type Sample } from '../measure/sample.js';

/** Motion against time, as columns of equal length. Each row stands for a span of time, and keeps its extremes. */
export interface Series {
  /** When the span starts. */
  readonly time: number[];
  /** The lowest and highest speed in mm/s. */
  readonly feedLow: number[];
  readonly feedHigh: number[];
  /** The highest programmed feed in mm/s; 0 where there is none, as in a rapid. */
  readonly programmedFeed: number[];
  /** The largest share of its limit that any motor uses: 1 is the limit. */
  readonly acceleration: number[];
  readonly jerk: number[];
  /** In mm. */
  readonly deviation: number[];
  /** The source line at the start of the span. */
  readonly line: number[];
  /** A's angle at the start of the span, in degrees, where it turns. */
  readonly a?: number[];
}

/** One row of a `Series`. */
type SeriesRow = Record<keyof Series, number>;

/** Keeps at most `size` spans of motion, by doubling their length whenever there would be more. */
export class SeriesRecorder {
  readonly #size: number;
  readonly #accelerations: readonly number[];
  readonly #jerks: readonly number[];
  readonly #turnScale: number;
  #spans: SeriesRow[] = [];
  #width: number;

  constructor(machine: MeteredMachine, size: number) {
    const axes = axesOf(machine);
    this.#size = size;
    this.#accelerations = axes.map((axis) => axis.maxAcceleration);
    this.#jerks = axes.map((axis) => axis.maxJerk);
    this.#turnScale = turnScaleOf(machine);
    this.#width = machine.period;
  }

  add(sample: Readonly<Sample>): void {
    this.#append({
      time: sample.time,
      feedLow: sample.feed,
      feedHigh: sample.feed,
      programmedFeed: Number.isFinite(sample.programmedFeed) ? sample.programmedFeed : 0,
      acceleration: loadOf(sample.acceleration, this.#accelerations),
      jerk: loadOf(sample.jerk, this.#jerks),
      deviation: sample.deviation,
      line: sample.line,
      a: this.#turnScale && sample.arc / this.#turnScale,
    });
    while (this.#spans.length > this.#size) {
      const spans = this.#spans;
      this.#spans = [];
      this.#width *= 2;
      for (const span of spans) this.#append(span);
    }
  }

  finish(): Series {
    const spans = this.#spans.flatMap((span, i) => [span, ...this.#restAfter(span, this.#spans[i + 1])]);
    const column = (key: keyof Series): number[] => spans.map((span) => span[key]);
    return {
      time: column('time'),
      feedLow: column('feedLow'),
      feedHigh: column('feedHigh'),
      programmedFeed: column('programmedFeed'),
      acceleration: column('acceleration'),
      jerk: column('jerk'),
      deviation: column('deviation'),
      line: column('line'),
      ...(spans.some(({ a }) => a !== spans[0].a) && { a: column('a') }),
    };
  }

  /** A rest has no samples. A still span at each end keeps a plot from drawing a ramp across it. */
  #restAfter(span: SeriesRow, next: SeriesRow | undefined): SeriesRow[] {
    if (!next) return [];
    const [first, last] = [this.#indexOf(span) + 1, this.#indexOf(next) - 1];
    if (first > last) return [];
    const still = { feedLow: 0, feedHigh: 0, programmedFeed: 0, acceleration: 0, jerk: 0, line: span.line };
    const deviation = Math.min(span.deviation, next.deviation);
    return [...new Set([first, last])].map((index) => ({ ...still, deviation, a: next.a, time: index * this.#width }));
  }

  #append(span: SeriesRow): void {
    const last = this.#spans.at(-1);
    if (last && this.#indexOf(last) === this.#indexOf(span)) widen(last, span);
    else this.#spans.push(span);
  }

  /** Times are multiples of the period, so the nudge keeps rounding from moving one into the span before. */
  #indexOf({ time }: SeriesRow): number {
    return Math.floor(time / this.#width + 1e-6);
  }
}

function widen(span: SeriesRow, by: SeriesRow): void {
  span.feedLow = Math.min(span.feedLow, by.feedLow);
  span.feedHigh = Math.max(span.feedHigh, by.feedHigh);
  span.programmedFeed = Math.max(span.programmedFeed, by.programmedFeed);
  span.acceleration = Math.max(span.acceleration, by.acceleration);
  span.jerk = Math.max(span.jerk, by.jerk);
  span.deviation = Math.max(span.deviation, by.deviation);
}
