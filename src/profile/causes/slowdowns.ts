import type { MeteredMachine, Observer, Sample } from '../measure/sample.js';
import { Ranking } from '../statistics/ranking.js';
import { type Figures, Signal } from '../statistics/signal.js';
import { type Limit, NearestLimit } from './limits.js';

/** One dip below the programmed feed, with the limit that cost the most in it. It is placed at its slowest point. */
export type Slowdown = Limit & {
  readonly time: number;
  readonly line: number;
  /** The lowest speed and the programmed one, in mm/s. */
  readonly feed: number;
  readonly programmedFeed: number;
  /** Seconds. */
  readonly lost: number;
};

/** The planned speed against the programmed feed, and where the time goes in seconds. */
export interface PlanFigures extends Figures {
  /** What the cuts would take at their programmed feeds. */
  readonly cutting: number;
  readonly rapids: number;
  /** The time lost to each limit that cost any, largest first. */
  readonly limits: readonly (Limit & { readonly lost: number })[];
  /** The slowdowns that cost the most. */
  readonly slowdowns: readonly Slowdown[];
}

/** The seconds lost to one kind of limit, on all axes. */
export const lostTo = ({ limits }: PlanFigures, name: Limit['limit']): number =>
  limits.reduce((sum, { limit, lost }) => sum + (limit === name ? lost : 0), 0);

/** A speed within this share of the programmed feed holds it. */
const HELD = 0.001;
/** A dip ends once the speed has risen and then fallen by this share of the programmed feed. */
const TURN = 0.02;
/** Below this utilisation no limit binds, as in the flat between two ramps, and the latest one that did keeps the blame. */
const BINDING = 0.5;
/** A dip that keeps this share of its slowest row's speed is there for that row, and so are its ramps. */
const AT_PACE = 0.8;

interface Dip {
  slowest: Pick<Slowdown, 'time' | 'line' | 'feed' | 'programmedFeed'>;
  /** The highest speed since the slowest. */
  recovery: number;
  /** The lowest feed to which a raster's row in it was slowed. */
  pace: number;
  readonly lost: Float64Array;
}

/** Blames each instant below the programmed feed on the nearest limit, or on the pixels where a raster's row was slowed. */
export class Slowdowns implements Observer {
  readonly #period: number;
  readonly #limit: NearestLimit;
  readonly #signal: Signal;
  readonly #ranking = new Ranking<Slowdown>(
    ({ lost }) => lost,
    (a, b) => a.line > 0 && a.line === b.line,
  );
  /** The machine's limits and then the pixels, and the seconds lost to each. */
  readonly #blamed: readonly Limit[];
  readonly #lost: Float64Array;
  #cutting = 0;
  #rapids = 0;
  /** The programmed feed of the latest cut. */
  #cutFeed = 0;
  #binding?: number;
  #dip?: Dip;

  constructor(machine: MeteredMachine) {
    this.#period = machine.period;
    this.#limit = new NearestLimit(machine);
    this.#blamed = [...this.#limit.limits, { limit: 'pixels' }];
    this.#lost = new Float64Array(this.#blamed.length);
    this.#signal = new Signal(machine.period);
  }

  add(sample: Readonly<Sample>): void {
    const { time, line, feed, programmedFeed, pacedFeed } = sample;
    const isRapid = programmedFeed === Number.POSITIVE_INFINITY;
    if (!(programmedFeed > 0)) return;
    if (!isRapid) {
      this.#cutFeed = programmedFeed;
      this.#signal.add(time, line, feed / programmedFeed - 1);
    }
    // A rapid has no feed to fall short of, so one that is paced is set against the cut before it.
    const shortfall = isRapid && pacedFeed === Number.POSITIVE_INFINITY ? 0 : 1 - feed / this.#cutFeed;
    const lost = shortfall >= HELD ? shortfall * this.#period : 0;
    if (isRapid) this.#rapids += this.#period - lost;
    else this.#cutting += this.#period - lost;
    if (lost === 0) {
      this.#endDip();
      return;
    }

    this.#limit.read(sample);
    if (this.#limit.utilisation >= BINDING) this.#binding = this.#limit.nearest;
    const paced = Math.min(lost, Math.max(0, 1 - pacedFeed / this.#cutFeed) * this.#period);
    const dip = this.#dipAt(sample);
    dip.pace = Math.min(dip.pace, pacedFeed);
    dip.lost[dip.lost.length - 1] += paced;
    dip.lost[this.#binding ?? this.#limit.nearest] += lost - paced;
  }

  finish(): PlanFigures | undefined {
    this.#endDip();
    const figures = this.#signal.finish();
    const limits = this.#blamed
      .map((limit, index) => ({ ...limit, lost: this.#lost[index] }))
      .filter(({ lost }) => lost > 0)
      .sort((a, b) => b.lost - a.lost);
    return (
      figures && { ...figures, cutting: this.#cutting, rapids: this.#rapids, limits, slowdowns: this.#ranking.items }
    );
  }

  #dipAt({ time, line, feed }: Readonly<Sample>): Dip {
    const programmedFeed = this.#cutFeed;
    const turn = TURN * programmedFeed;
    if (this.#dip && this.#dip.recovery > Math.max(this.#dip.slowest.feed, feed) + turn) this.#endDip();
    const slowest = { time, line, feed, programmedFeed };
    this.#dip ??= { slowest, recovery: feed, pace: Infinity, lost: new Float64Array(this.#blamed.length) };
    if (feed < this.#dip.slowest.feed) Object.assign(this.#dip, { slowest, recovery: feed });
    else this.#dip.recovery = Math.max(this.#dip.recovery, feed);
    return this.#dip;
  }

  #endDip(): void {
    if (!this.#dip) return;
    const { slowest, pace, lost } = this.#dip;
    const total = lost.reduce((sum, seconds) => sum + seconds);
    if (slowest.feed >= AT_PACE * pace) lost.fill(0)[lost.length - 1] = total;
    for (const [index, seconds] of lost.entries()) this.#lost[index] += seconds;
    const limit = this.#blamed[lost.indexOf(Math.max(...lost))];
    this.#ranking.offer({ ...slowest, ...limit, lost: total });
    this.#dip = undefined;
  }
}
