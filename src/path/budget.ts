import type { Machine } from '../machine/machine.js';
import { linkTolerance } from '../machine/tolerance.js';

/** Beyond this share, slowing in tight bends costs less time than a tighter path. */
const LARGEST_TICK_SHARE = 0.25;

/** A job that asks for less than this, in mm, gets it by a stop at every corner. */
export const LEAST_TOLERANCE = 1e-4;

/** How a tolerance is shared out among the things that move the tool off the programmed path, in mm. */
export interface ToleranceBudget {
  readonly tolerance: number;
  /** The straight line between two setpoints. */
  readonly tick: number;
  /** Moves too short to have a direction, which are joined to the next. */
  readonly merging: number;
  /** Each of a spline's offset, its conversion to PH curves, and the chords that stand for a curve near a corner. */
  readonly curve: number;
  /** The PH pieces that follow a rounded stretch. */
  readonly fit: number;
  /** The rounding itself, which gets all the rest. */
  readonly rounding: number;
}

export function budgetOf(machine: Machine, tolerance: number = machine.tolerance): ToleranceBudget {
  const acceleration = Math.hypot(...machine.axes.map((axis) => axis.maxAcceleration));
  const tick = Math.min((acceleration * machine.period ** 2) / 6, LARGEST_TICK_SHARE * tolerance);
  const rest = tolerance - tick - linkTolerance({ ...machine, tolerance });
  const [merging, curve, fit] = [0.005 * rest, 0.015 * rest, 0.02 * rest];
  return { tolerance, tick, merging, curve, fit, rounding: rest - merging - fit };
}

/**
 * The time over which the path is smoothed. A corner that just fits the tolerance when smoothed for this long takes
 * only a small share of the weakest axis's acceleration and jerk, so smoothing for longer would gain nothing.
 */
export function smoothingTime({ axes }: Machine, tolerance: number): number {
  const share = 0.15;
  const times = axes.flatMap(({ maxAcceleration, maxJerk }) => [
    Math.sqrt(tolerance / (share * maxAcceleration)),
    Math.cbrt((Math.SQRT2 * tolerance) / (share * maxJerk)),
  ]);
  return Math.max(...times);
}
