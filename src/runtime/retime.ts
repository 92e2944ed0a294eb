import { motorsAt } from '../machine/kinematics.js';
import { axesOf, type Machine } from '../machine/machine.js';
import { LimitChecker } from '../plan/limit-checker.js';
import { SlidingWindow } from './sliding-window.js';
import { AS_PLANNED, exactnessIn, isSafe, phaseIn, pointAmong, type Span, spanAfter } from './time-warp.js';

/** A setpoint of the plan. */
export interface Planned {
  readonly position: readonly number[];
  /** A dwell may be held, but an override does not scale it. */
  readonly dwells: boolean;
}

/** A setpoint after time scaling: one for each period of real time. */
export interface Retimed<Point> {
  readonly position: readonly number[];
  /** The planned setpoint that it is at, or on its way to. */
  readonly planned: Point;
  /** The planned time that it has reached, in ticks of the plan. */
  readonly phase: number;
  /** Its speed as a share of the planned one. */
  readonly rate: number;
}

/** A span that has been chosen. `wayOut` lists further control rates, checked to lead to a steady rate of at most 1. */
interface ProvenSpan {
  readonly span: Span;
  readonly wayOut: readonly number[];
}

/** Room for rounding where the plan runs exactly at a limit. */
const SLACK = 1 + 1e-4;
const SHORTEST_SPAN = { seconds: 0.01, ticks: 3 };
/** The least fraction of the wanted change of rate that is tried: in general, and for a rate above 1. */
const [LEAST_SHARE, LEAST_SPEED_UP] = [1 / 1024, 1 / 128];
const REFINEMENTS = 3;
/** The lengths that are tried for a ramp back down to the rate 1, as multiples of the shortest. */
const WAY_OUT_STRETCHES = [1, 2, 4];

/**
 * Time scaling for feed holds and overrides: runs the plan at another rate along its own path, within each motor's limits.
 *
 * Any steady rate up to 1 keeps the limits, since the plan does. So each span of the time warp moves the rate as far
 * towards the wanted one as it can, provided that a way back to such a rate exists and passes the check at every tick.
 * Until another rate is asked for, the setpoints pass through untouched.
 */
export class Retimer<Point extends Planned> {
  readonly #machine: Machine;
  readonly #plan = new SlidingWindow<Point>();
  readonly #spans = new SlidingWindow<ProvenSpan>();
  readonly #checker: LimitChecker;
  /** The most that each motor's speed may change in a tick, in mm a tick. */
  readonly #accelerations: readonly number[];
  /** If the plan itself exceeds a limit, that limit is raised to match, so that a hold is still possible. */
  readonly #planChecker: LimitChecker;
  readonly #spanTicks: number;
  readonly #lookAhead: number;
  #wanted = 1;
  #ended = false;

  constructor(machine: Machine, start: Point) {
    const { period } = machine;
    const axes = axesOf(machine);
    this.#machine = machine;
    // One span takes the acceleration from nothing to its limit.
    const seconds = Math.max(SHORTEST_SPAN.seconds, ...axes.map((axis) => axis.maxAcceleration / axis.maxJerk));
    this.#spanTicks = Math.max(SHORTEST_SPAN.ticks, Math.ceil(seconds / period - 1e-9));
    const braking = Math.max(...axes.map((axis) => axis.maxVelocity / axis.maxAcceleration));
    this.#lookAhead = (2 * braking) / period + 12 * this.#spanTicks;
    this.#accelerations = axes.map((axis) => axis.maxAcceleration * period ** 2);
    this.#checker = new LimitChecker(machine, SLACK, 1);
    this.#planChecker = new LimitChecker(machine, SLACK);
    this.#planChecker.restAt(start.position);
    this.#plan.push(start);
    // A span before the start, so that the first real one is chosen like any other.
    this.#spans.push({ span: { ...AS_PLANNED, phase: -this.#spanTicks }, wayOut: [] });
  }

  /** Whether the look-ahead is short of planned setpoints. */
  get needsMore(): boolean {
    return !this.#ended && this.#plan.length < this.#spans.last.span.phase + this.#lookAhead;
  }

  push(point: Point): void {
    this.#plan.push(point);
    if (!this.#planChecker.remember(point.position)) this.#checker.admit(this.#planChecker, SLACK);
  }

  /** The plan has come to rest at its end. */
  end(): void {
    this.#ended = true;
  }

  /** Heads for `rate`, which is 0 for a hold. The setpoints up to `tick` stay as they are, and later ones may change. */
  changeRate(rate: number, tick: number): void {
    this.#wanted = rate;
    this.#spans.cutTo(this.#spanIndexOf(tick) + 1);
  }

  /** The setpoint of a tick; undefined until enough of the plan has been pushed. */
  at(tick: number): Retimed<Point> | undefined {
    while (this.#spans.length <= this.#spanIndexOf(tick)) {
      if (!this.#isPlannedTo(this.#spans.last.span.phase + this.#reach)) return undefined;
      this.#spans.push(this.#choose());
    }
    const phase = this.#phaseAt(tick);
    return {
      position: this.#positionAt(tick),
      planned: this.#plan.at(Math.ceil(phase)),
      phase,
      rate: phase - this.#phaseAt(Math.max(0, tick - 1)),
    };
  }

  /** A planned setpoint, by its place among those that were pushed. */
  plannedAt(index: number): Point {
    return this.#plan.at(index);
  }

  /** Whether the motion is over by a tick that `at` has given. */
  isOver(tick: number): boolean {
    return this.#ended && this.#phaseAt(tick) >= this.#plan.length;
  }

  /** No earlier tick will be asked for or changed. */
  forgetBefore(tick: number): void {
    const index = this.#spanIndexOf(tick) - 2;
    this.#plan.forgetBefore(Math.floor(this.#spans.at(index).span.phase) - 2);
    this.#spans.forgetBefore(index);
  }

  /** The planned ticks that the latest span and the next few can cover at the highest rate in question. */
  get #reach(): number {
    return 5 * this.#spanTicks * Math.max(1, this.#wanted, ...this.#spans.last.span.rates);
  }

  #isPlannedTo(phase: number): boolean {
    return this.#ended || phase + 3 < this.#plan.length;
  }

  /** The index of a tick's span. A tick on a boundary belongs to the span that ends there. */
  #spanIndexOf(tick: number): number {
    return Math.ceil(tick / this.#spanTicks);
  }

  #within(tick: number): [Span, number] {
    const index = this.#spanIndexOf(tick);
    return [this.#spans.at(index).span, tick - (index - 1) * this.#spanTicks];
  }

  #phaseAt(tick: number): number {
    return phaseIn(...this.#within(tick), this.#spanTicks);
  }

  #positionAt(tick: number): readonly number[] {
    return this.#positionIn(...this.#within(tick));
  }

  #positionIn(span: Span, tick: number): readonly number[] {
    const phase = phaseIn(span, tick, this.#spanTicks);
    if (span.age === undefined) return this.#plan.at(phase).position;
    const index = Math.floor(phase);
    const around = [-1, 0, 1, 2].map((offset) => this.#plan.at(index + offset).position);
    return pointAmong(around, phase - index, exactnessIn(span, tick, this.#spanTicks));
  }

  /** Chooses the next span, by bisection between the rate that is already checked and the one that is wanted. */
  #choose(): ProvenSpan {
    const { span, wayOut } = this.#spans.last;
    const [proven = span.rates[2], ...rest] = wayOut;
    const dwelling = [span.phase, span.phase + this.#reach].every((phase) => this.#plan.at(Math.ceil(phase)).dwells);
    const wanted = dwelling && this.#wanted > 0 ? 1 : this.#wanted;
    const fallback = { span: spanAfter(span, proven, this.#spanTicks), wayOut: rest };
    if (wanted === proven) return fallback;

    const attempt = (share: number): ProvenSpan | undefined => this.#prove(wanted + (1 - share) * (proven - wanted));
    const whole = attempt(1);
    if (whole) return whole;
    // A rate above 1 is not worth a long search, since most of a fast job is already at a limit.
    if (wanted > 1 && !attempt(LEAST_SPEED_UP)) return fallback;
    for (let share = 1 / 2; share >= LEAST_SHARE; share /= 2) {
      let best = attempt(share);
      if (!best) continue;
      for (let i = 0, gain = share / 2; i < REFINEMENTS; i++, gain /= 2) {
        const better = attempt(share + gain);
        if (better) [best, share] = [better, share + gain];
      }
      return best;
    }
    return fallback;
  }

  /** The next span at this control rate, if some way back to a safe rate keeps the limits. */
  #prove(rate: number): ProvenSpan | undefined {
    const span = spanAfter(this.#spans.last.span, rate, this.#spanTicks);
    const wayOut = this.#waysOutOf(span).find((rates) => this.#keepsLimits(span, rates));
    return wayOut && { span, wayOut };
  }

  /** The sequences of rates to try after a span. A rate up to 1 can stay as it is, and a higher one must ramp down to 1. */
  #waysOutOf({ phase, rates: [, before, rate] }: Span): number[][] {
    if (rate <= 1) return [[]];
    const [from, to] = [0, 1].map((offset) =>
      motorsAt(this.#machine, this.#plan.at(Math.floor(phase) + offset).position),
    );
    const braking = Math.max(...to.map((value, motor) => Math.abs(value - from[motor]) / this.#accelerations[motor]));
    return WAY_OUT_STRETCHES.map((stretch) => {
      const length = stretch * Math.max(1, Math.ceil(((rate - 1) * braking) / this.#spanTicks));
      const ramp = Array.from({ length }, (_, i) => 1 + ((rate - 1) * (length - 1 - i)) / length);
      return rate > before ? [rate, ...ramp] : ramp;
    });
  }

  #keepsLimits(first: Span, wayOut: readonly number[]): boolean {
    const start = (this.#spans.length - 1) * this.#spanTicks;
    for (const tick of [start - 2, start - 1, start]) this.#checker.remember(this.#positionAt(Math.max(0, tick)));
    for (let span = first, i = 0; ; span = spanAfter(span, wayOut[i++] ?? span.rates[2], this.#spanTicks)) {
      // A third difference reaches three ticks back into what came before the safe span.
      const isLast = isSafe(span) && i >= wayOut.length;
      const ticks = isLast ? 3 : this.#spanTicks;
      const isAbovePlan = Math.max(...span.rates) > 1;
      if (!this.#isPlannedTo(phaseIn(span, ticks, this.#spanTicks))) return false;
      for (let tick = 1; tick <= ticks; tick++) {
        if (!this.#checker.add(this.#positionIn(span, tick))) return false;
        if (isAbovePlan && this.#plan.at(Math.ceil(phaseIn(span, tick, this.#spanTicks))).dwells) return false;
      }
      if (isLast) return true;
    }
  }
}
