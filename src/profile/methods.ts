// The usual ways to step along a curve, tried on the plan's own pieces.

import { axesOf } from '../machine/machine.js';
import { jobFeedAt, valueAt } from '../path/piece.js';
import { timeOf } from '../plan/summary.js';
import { type PlanStep, TrajectorySampler, type TrajectorySegment } from '../plan/trajectory.js';
import type { MethodFigures } from './profile.js';
import { Distribution } from './statistics/distribution.js';

const METHODS = ['uniform', 'taylor1', 'taylor2', 'newton1', 'newton2'] as const;

/** One tick of a feed move, with each method's miss as a share of what the programmed feed covers in a period. */
interface MethodTick {
  tick: number;
  s: number;
  feed: number;
  readonly errors: Float64Array;
}

/** The statistics of each method's misses over a plan. */
export class MethodComparison {
  readonly #errors = METHODS.map(() => new Distribution());

  add(segment: TrajectorySegment): void {
    for (const { errors } of methodTicksOf(segment)) {
      for (let method = 0; method < METHODS.length; method++) this.#errors[method].add(errors[method]);
    }
  }

  finish(duration: number): MethodFigures[] {
    return METHODS.map(
      (method, i) => ({ method, against: 'planned', duration, ...this.#errors[i].statistics }) as const,
    ).filter(({ count }) => count > 0);
  }
}

/** The same comparison as CSV, with a row for each tick of the feed moves. */
export function* methodRows(plan: Iterable<PlanStep>): Generator<string> {
  yield `t,s,feed,${METHODS.join()}\n`;
  for (const step of plan) {
    if (step.kind !== 'trajectory') continue;
    for (const { tick, s, feed, errors } of methodTicksOf(step))
      yield `${timeOf(tick, step.machine)},${s},${feed},${errors.join()}\n`;
  }
}

/**
 * By how much each method misses the arc length that a tick should cover. Every tick starts from the exact place, or from
 * the start of the piece that it enters, so no method is charged for what earlier ticks left over. One object is reused.
 */
function* methodTicksOf(segment: TrajectorySegment): Generator<Readonly<MethodTick>> {
  const { pieces, ticks, firstTick, distance, machine } = segment;
  const sampler = new TrajectorySampler(axesOf(machine).length);
  const exact = sampler.path;
  const parameters = new Float64Array(METHODS.length);
  const row: MethodTick = { tick: 0, s: 0, feed: 0, errors: new Float64Array(METHODS.length) };
  sampler.follow(segment);
  sampler.moveTo(0);
  for (let tick = 1; tick <= ticks; tick++) {
    const { index, t, along } = exact;
    sampler.moveTo(tick);
    const { arc, length } = pieces[exact.index];
    const entered = exact.index !== index;
    row.feed = jobFeedAt(pieces[exact.index], exact.along);
    if (!Number.isFinite(row.feed) || (!entered && exact.along === along)) continue;
    stepEach(parameters, arc, length, entered ? 0 : t, exact.along);
    for (let method = 0; method < METHODS.length; method++) {
      row.errors[method] = (valueAt(arc, parameters[method]) - exact.along) / (row.feed * machine.period);
    }
    row.tick = firstTick + tick - 1;
    row.s = distance + sampler.arcLength[0];
    yield row;
  }
}

/** Writes the parameter that each method steps to from `t`, when it aims at the arc length `target`. */
function stepEach(next: Float64Array, arc: readonly number[], length: number, t: number, target: number): void {
  const newton = (guess: number): number =>
    onPiece(guess - (valueAt(arc, guess) - target) / derivativeAt(arc, 1, guess));
  const ds = target - valueAt(arc, t);
  const sigma = derivativeAt(arc, 1, t);
  next[0] = onPiece(t + ds / length);
  next[1] = onPiece(t + ds / sigma);
  next[2] = onPiece(t + ds / sigma - (derivativeAt(arc, 2, t) * ds * ds) / (2 * sigma ** 3));
  next[3] = newton(next[1]);
  next[4] = newton(next[3]);
}

/** Where σ vanishes, a method can step anywhere or nowhere. */
const onPiece = (t: number): number => Math.min(1, Math.max(0, t || 0));

function derivativeAt(polynomial: readonly number[], order: 1 | 2, t: number): number {
  let value = 0;
  for (let i = polynomial.length - 1; i >= order; i--)
    value = value * t + (order === 1 ? i : i * (i - 1)) * polynomial[i];
  return value;
}
