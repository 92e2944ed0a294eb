// The bare interpolator, for any feed law (after Farouki, Manjunathaiah, Nicholas, Yuan and Jee 1998). The arc length at
// each tick solves ds/dt = V, and the parameter there solves s(t) = s. Neither is a truncated series.
import { dormandPrinceStep } from '../math/runge-kutta.js';
import type { Vec3 } from '../math/vector.js';
import { CurveError, checkOptions, checkPositive } from './checks.js';
import type { PhCurve } from './curve.js';
import { checkedPieces, type Section, SplineByLength } from './spline-by-length.js';

/** What a feed may depend on. */
export interface FeedState {
  /** Seconds from the start. */
  readonly time: number;
  /** The arc length from the start of the first piece. */
  readonly length: number;
  /** Positive to the left. On a spline in space it is never negative. */
  readonly curvature: number;
}

export interface StepAlongOptions {
  /** The time between two ticks, in seconds. */
  readonly period: number;
  /** In mm/s. A function is also called between ticks, and not in the order of time. */
  readonly feed: number | ((state: FeedState) => number);
}

export interface SplineTick extends FeedState {
  readonly point: Vec3;
  /** The index of the piece, and the parameter on it. */
  readonly piece: number;
  readonly t: number;
  /** The law's value here, in mm/s. */
  readonly feed: number;
  /** On the last tick: the time at which the end was reached, which mostly falls between two ticks. */
  readonly arrival?: number;
}

/** Shares of the whole length: the error of one integration step, and how near counts as at a joint and at the end. */
const STEP_ERROR = 1e-14;
const JOINT_SLACK = 1e-13;
const END_SLACK = 1e-11;
/** A jump in the law takes about a hundred trial steps to pass. */
const MOST_TRIALS = 20_000;
/** A law may wait, but after this many ticks in one place it is taken never to go on. */
const MOST_IDLE_TICKS = 100_000;

/** The place on a PH spline at each tick of a fixed clock, from time 0 to the first tick at the spline's end. */
export function stepAlong(pieces: PhCurve | readonly PhCurve[], options: StepAlongOptions): Generator<SplineTick> {
  const spline = new SplineByLength(checkedPieces(pieces));
  checkOptions(options, ['period', 'feed']);
  const { period, feed } = options;
  checkPositive('the period', period);
  if (typeof feed !== 'function') checkPositive('the feed, unless it is a function,', feed);
  return ticksOf(new FeedIntegrator(spline, feed), period);
}

function* ticksOf(integrator: FeedIntegrator, period: number): Generator<SplineTick> {
  let idle = { since: 0, length: 0 };
  for (let count = 0; ; count++) {
    const tick = integrator.tickAt(count * period);
    yield tick;
    if (tick.arrival !== undefined) return;
    if (tick.length > idle.length * (1 + END_SLACK)) idle = { since: count, length: tick.length };
    else if (count - idle.since >= MOST_IDLE_TICKS) {
      throw new CurveError(`the feed stays at 0 at the length ${tick.length}, so the end is never reached`);
    }
  }
}

/** Integrates a feed law by adaptive steps. None crosses a joint, where the curvature may jump. */
class FeedIntegrator {
  readonly #spline: SplineByLength;
  readonly #feed: StepAlongOptions['feed'];
  #index = 0;
  #time = 0;
  #length = 0;
  /** What rounding has dropped from `#length`. It joins the next step (Kahan's summation). */
  #dropped = 0;

  constructor(spline: SplineByLength, feed: StepAlongOptions['feed']) {
    this.#spline = spline;
    this.#feed = feed;
  }

  tickAt(time: number): SplineTick {
    const spline = this.#spline;
    if (typeof this.#feed === 'number') this.#advanceEvenly(time, this.#feed);
    else this.#advance(time);
    const hasArrived = this.#hasArrived;
    const section = hasArrived ? spline.sections[spline.sections.length - 1] : this.#section;
    const length = hasArrived ? spline.length : this.#length;
    const { piece } = section;
    const t = spline.parameterIn(section, length);
    const curvature = spline.curvatureIn(section, t);
    const feed = this.#checkedFeed({ time: this.#time, length, curvature });
    const tick = { time, length, point: spline.pointAt(piece, t), piece, t, curvature, feed };
    return hasArrived ? { ...tick, arrival: this.#time } : tick;
  }

  get #section(): Section {
    return this.#spline.sections[this.#index];
  }

  get #hasArrived(): boolean {
    return this.#length >= this.#spline.length * (1 - END_SLACK);
  }

  #advanceEvenly(time: number, feed: number): void {
    this.#time = Math.min(time, this.#spline.length / feed);
    this.#length = feed * this.#time;
    this.#passJoints();
  }

  #advance(until: number): void {
    const total = this.#spline.length;
    let longest = Number.POSITIVE_INFINITY;
    for (let trials = 1; this.#time < until && !this.#hasArrived; trials++) {
      const [time, length, section] = [this.#time, this.#length, this.#section];
      if (trials > MOST_TRIALS) throw this.#fault('changes too abruptly to integrate');
      const ahead = section.start + section.length - length;
      const feed = this.#feedAt(time, length);
      // No step can be shorter than the rounding of the clock, so such a one is taken whatever its error.
      const shortest = 4 * Number.EPSILON * until;
      const next = Math.min(until, time + Math.max(shortest, Math.min(longest, ahead / Math.abs(feed))));
      const step = next - time;
      const { change, error } = dormandPrinceStep(this.#feedAt, time, length, step, feed);
      const excess = error / (STEP_ERROR * total);
      const overshoots = change > ahead + JOINT_SLACK * total;
      longest = step * Math.min(5, Math.max(0.1, 0.9 * excess ** -0.2), overshoots ? ahead / change : 5);
      if ((excess > 1 || overshoots) && step > 2 * shortest) continue;
      if (change < -JOINT_SLACK * total) throw this.#fault('falls below 0');
      this.#time = next;
      this.#length += change + this.#dropped;
      this.#dropped += change - (this.#length - length);
      this.#passJoints();
      if (this.#section !== section) [trials, longest] = [0, Number.POSITIVE_INFINITY];
    }
  }

  #passJoints(): void {
    const { sections, length } = this.#spline;
    while (this.#length + JOINT_SLACK * length >= sections[this.#index + 1]?.start) this.#index++;
  }

  readonly #feedAt = (time: number, length: number): number => {
    const [spline, section] = [this.#spline, this.#section];
    const curvature = spline.curvatureIn(section, spline.parameterIn(section, length));
    return this.#checkedFeed({ time, length: Math.max(0, Math.min(spline.length, length)), curvature });
  };

  #checkedFeed(state: FeedState): number {
    const feed = typeof this.#feed === 'number' ? this.#feed : this.#feed(state);
    if (!Number.isFinite(feed)) throw this.#fault(`must be a finite number, and is ${feed}`, state);
    return feed;
  }

  #fault(cause: string, { time, length } = { time: this.#time, length: this.#length }): CurveError {
    return new CurveError(`the feed ${cause} at the time ${time} and the length ${length} of ${this.#spline.length}`);
  }
}
