import type { MeteredMachine, Observer, Sample } from '../measure/sample.js';
import { Ranking } from '../statistics/ranking.js';
import { type Figures, Signal } from '../statistics/signal.js';
import { LIMITS, type Limit, LimitGauge } from './limits.js';

/** One dip below the programmed feed, with the limit that cost the most in it. It is placed at its slowest point. */
export interface Slowdown extends Limit {
  readonly time: number;
  readonly line: number;
  /** The lowest speed and the programmed one, in mm/s. */
  readonly feed: number;
  readonly programmedFeed: number;
  /** Seconds. */
  readonly lost: number;
}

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
/** Below this load no limit binds, as in the flat between two ramps, and the latest one that did keeps the blame. */
const BINDING = 0.5;

interface Dip {
  slowest: Pick<Slowdown, 'time' | 'line' | 'feed' | 'programmedFeed'>;
  /** The highest speed since the slowest. */
  recovery: number;
  readonly lost: Float64Array;
}

/** Blames each instant below the programmed feed on the limit that the motion is nearest to. */
export class Slowdowns implements Observer {
  readonly #period: number;
  readonly #gauge: LimitGauge;
  readonly #signal: Signal;
  readonly #ranking = new Ranking<Slowdown>(
    ({ lost }) => lost,
    (a, b) => a.line > 0 && a.line === b.line,
  );
  readonly #lost = new Float64Array(LIMITS.length);
  #cutting = 0;
  #rapids = 0;
  #binding?: number;
  #dip?: Dip;

  constructor(machine: MeteredMachine) {
    this.#period = machine.period;
    this.#gauge = new LimitGauge(machine);
    this.#signal = new Signal(machine.period);
  }

  add(sample: Readonly<Sample>): void {
    const { time, line, feed, programmedFeed } = sample;
    if (programmedFeed === Number.POSITIVE_INFINITY) {
      this.#rapids += this.#period;
      this.#endDip();
    }
    if (!(programmedFeed > 0 && Number.isFinite(programmedFeed))) return;
    const shortfall = 1 - feed / programmedFeed;
    this.#signal.add(time, line, -shortfall);
    if (shortfall < HELD) {
      this.#cutting += this.#period;
      this.#endDip();
      return;
    }

    this.#gauge.read(sample);
    if (this.#gauge.load >= BINDING) this.#binding = this.#gauge.nearest;
    const blamed = this.#binding ?? this.#gauge.nearest;
    const lost = shortfall * this.#period;
    this.#cutting += this.#period - lost;
    this.#lost[blamed] += lost;
    this.#dipAt(sample).lost[blamed] += lost;
  }

  finish(): PlanFigures | undefined {
    this.#endDip();
    const figures = this.#signal.finish();
    const limits = LIMITS.map((limit, index) => ({ ...limit, lost: this.#lost[index] }))
      .filter(({ lost }) => lost > 0)
      .sort((a, b) => b.lost - a.lost);
    return (
      figures && { ...figures, cutting: this.#cutting, rapids: this.#rapids, limits, slowdowns: this.#ranking.items }
    );
  }

  #dipAt({ time, line, feed, programmedFeed }: Readonly<Sample>): Dip {
    const turn = TURN * programmedFeed;
    if (this.#dip && this.#dip.recovery > Math.max(this.#dip.slowest.feed, feed) + turn) this.#endDip();
    const slowest = { time, line, feed, programmedFeed };
    this.#dip ??= { slowest, recovery: feed, lost: new Float64Array(LIMITS.length) };
    if (feed < this.#dip.slowest.feed) Object.assign(this.#dip, { slowest, recovery: feed });
    else this.#dip.recovery = Math.max(this.#dip.recovery, feed);
    return this.#dip;
  }

  #endDip(): void {
    if (!this.#dip) return;
    const { slowest, lost } = this.#dip;
    const limit = LIMITS[lost.indexOf(Math.max(...lost))];
    this.#ranking.offer({ ...slowest, ...limit, lost: lost.reduce((sum, seconds) => sum + seconds) });
    this.#dip = undefined;
  }
}
