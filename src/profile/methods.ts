// The usual ways to step along a curve, tried on the plan's own pieces.

import { jobFeedAt, valueAt } from '../path/piece.js';
import { TrajectorySampler, type TrajectorySegment } from '../plan/trajectory.js';
import type { MethodFigures } from './profile.js';
import { Distribution } from './statistics/distribution.js';

const METHODS = ['uniform', 'taylor1', 'taylor2', 'newton1', 'newton2'] as const;

/**
 * Measures by how much each method misses the arc length that a tick should cover. Every tick starts from the exact
 * place, or from the start of the piece that it enters, so no method is charged for what earlier ticks left over.
 */
export class MethodComparison {
  readonly #errors = METHODS.map(() => new Distribution());
  readonly #parameters = new Float64Array(METHODS.length);

  add(segment: TrajectorySegment): void {
    const { pieces, ticks, machine } = segment;
    const sampler = new TrajectorySampler(machine.axes.length);
    const exact = sampler.path;
    sampler.follow(segment);
    sampler.moveTo(0);
    for (let tick = 1; tick <= ticks; tick++) {
      const { index, t, along } = exact;
      sampler.moveTo(tick);
      const { arc, length } = pieces[exact.index];
      const feed = jobFeedAt(pieces[exact.index], exact.along);
      const entered = exact.index !== index;
      if (!Number.isFinite(feed) || (!entered && exact.along === along)) continue;
      this.#step(arc, length, entered ? 0 : t, exact.along);
      for (let method = 0; method < METHODS.length; method++) {
        const miss = valueAt(arc, this.#parameters[method]) - exact.along;
        this.#errors[method].add(miss / (feed * machine.period));
      }
    }
  }

  finish(duration: number): MethodFigures[] {
    return METHODS.map(
      (method, i) => ({ method, against: 'planned', duration, ...this.#errors[i].statistics }) as const,
    ).filter(({ count }) => count > 0);
  }

  /** Finds the parameter that each method steps to from `t`, when it aims at the arc length `target`. */
  #step(arc: readonly number[], length: number, t: number, target: number): void {
    const next = this.#parameters;
    const newton = (guess: number): number => onPiece(guess - (valueAt(arc, guess) - target) / slopeAt(arc, guess));
    const ds = target - valueAt(arc, t);
    const sigma = slopeAt(arc, t);
    next[0] = onPiece(t + ds / length);
    next[1] = onPiece(t + ds / sigma);
    next[2] = onPiece(t + ds / sigma - (bendAt(arc, t) * ds * ds) / (2 * sigma ** 3));
    next[3] = newton(next[1]);
    next[4] = newton(next[3]);
  }
}

/** Where σ vanishes, a method can step anywhere or nowhere. */
const onPiece = (t: number): number => Math.min(1, Math.max(0, t || 0));

function slopeAt(polynomial: readonly number[], t: number): number {
  let value = 0;
  for (let i = polynomial.length - 1; i >= 1; i--) value = value * t + i * polynomial[i];
  return value;
}

function bendAt(polynomial: readonly number[], t: number): number {
  let value = 0;
  for (let i = polynomial.length - 1; i >= 2; i--) value = value * t + i * (i - 1) * polynomial[i];
  return value;
}
