import type { Machine } from '../machine/machine.js';

export const QUANTITIES = ['velocity', 'acceleration', 'jerk'] as const;

/** What rounding alone may add to a finite difference, as a share of the coordinates' size. */
const RELATIVE_NOISE = 64 * Number.EPSILON;

/** Weighs the finite differences of setpoints against a machine's limits. */
export class LimitChecker {
  /** Of the last reading: the largest share of a limit, its axis, and its order (1 for velocity to 3 for jerk). */
  utilisation = Number.NaN;
  axis = 0;
  order = 0;
  /** For each axis, the largest first, second and third difference. */
  readonly #most: Float64Array;

  /** A reading passes while its `utilisation` is at most `slack`. */
  constructor({ axes, period }: Machine, slack: number) {
    const most = axes.flatMap((axis) => [
      axis.maxVelocity * period,
      axis.maxAcceleration * period ** 2,
      axis.maxJerk * period ** 3,
    ]);
    this.#most = Float64Array.from(most, (difference) => difference * slack);
  }

  /** Whether the point at `at` in `points` (x, y, z in turn), after the three before it, keeps every limit. */
  passes(points: Float64Array, at: number): boolean {
    const most = this.#most;
    let passes = true;
    for (let axis = 0; axis < 3; axis++) {
      const i = at + axis;
      const first = points[i] - points[i - 3];
      const before = points[i - 3] - points[i - 6];
      const second = first - before;
      const third = second - before + (points[i - 6] - points[i - 9]);
      const limit = 3 * axis;
      if (Math.abs(first) <= most[limit] && Math.abs(second) <= most[limit + 1] && Math.abs(third) <= most[limit + 2])
        continue;
      const noise = RELATIVE_NOISE * (Math.abs(points[at]) + Math.abs(points[at + 1]) + Math.abs(points[at + 2]) + 100);
      for (let order = 1; order <= 3; order++) {
        const utilisation =
          (Math.abs(order === 1 ? first : order === 2 ? second : third) - noise) / most[limit + order - 1];
        if (utilisation <= 1 || (!passes && utilisation <= this.utilisation)) continue;
        passes = false;
        this.utilisation = utilisation;
        this.axis = axis;
        this.order = order;
      }
    }
    return passes;
  }
}
