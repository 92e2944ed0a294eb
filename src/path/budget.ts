import { type Machine, withAxes } from '../machine/machine.js';
import { linkTolerance } from '../machine/tolerance.js';
import { isFlexible } from '../shaping/frame.js';
import { accelerationsWithin, asRigid, toolErrorOf } from '../shaping/shaping.js';

/** Beyond this share, slowing in tight bends costs less time than a tighter path. */
const LARGEST_TICK_SHARE = 0.25;

/** A lower acceleration costs much more time than a tighter path, so a flexible frame may have most of what is left. */
const LARGEST_FRAME_SHARE = 0.75;

/** A job that asks for less than this, in mm, gets it by a stop at every corner. */
export const LEAST_TOLERANCE = 1e-4;

/** How a tolerance is shared out among the things that move the tool off the programmed path, in mm. */
export interface ToleranceBudget {
  readonly tolerance: number;
  /** The straight line between two setpoints. */
  readonly tick: number;
  /** The tool's distance from the plan on a flexible frame, after shaping. It is 0 where the motion is not shaped. */
  readonly frame: number;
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
  const left = tolerance - tick - linkTolerance({ ...machine, tolerance });
  const frame = Math.min(toolErrorOf(machine), LARGEST_FRAME_SHARE * left);
  const rest = left - frame;
  const [merging, curve, fit] = [0.005 * rest, 0.015 * rest, 0.02 * rest];
  return { tolerance, tick, frame, merging, curve, fit, rounding: rest - merging - fit };
}

/** The machine as it is planned for: with no more acceleration than keeps the tool within the budget's `frame`. */
export function plannedMachine(machine: Machine, { frame }: ToleranceBudget): Machine {
  if (!isFlexible(machine)) return machine;
  if (frame === 0) return asRigid(machine);
  const accelerations = accelerationsWithin(machine, frame);
  return withAxes(machine, (axis, i) => ({ ...axis, maxAcceleration: accelerations[i] }));
}

/** For each flexible axis, the highest `max_acceleration` that the plan would use in full, were all of them raised. */
export function bearableAccelerations(machine: Machine): number[] {
  let raised = machine;
  // The tick and the link take more of the tolerance as the acceleration grows, so this settles by iteration.
  for (let pass = 0; pass < 12; pass++) {
    const unbounded = withAxes(raised, (axis) => (axis.resonance ? { ...axis, maxAcceleration: 1e9 } : axis));
    const { tolerance, tick } = budgetOf(raised);
    const frame = LARGEST_FRAME_SHARE * (tolerance - tick - linkTolerance(raised));
    const accelerations = accelerationsWithin(unbounded, frame);
    raised = withAxes(raised, (axis, i) => ({ ...axis, maxAcceleration: accelerations[i] }));
  }
  return raised.axes.map((axis) => axis.maxAcceleration);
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
