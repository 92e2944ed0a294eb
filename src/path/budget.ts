import type { Move } from '../job/job.js';
import { CONTROLLERS } from '../machine/controllers.js';
import { toolLimitsOf } from '../machine/kinematics.js';
import { type Machine, withAxes } from '../machine/machine.js';
import { linkTolerance } from '../machine/tolerance.js';
import { isFlexible, shakesFrame } from '../shaping/frame.js';
import { withHeadroom } from '../shaping/headroom.js';
import { accelerationsWithin, asRigid, toolErrorsOf } from '../shaping/shaping.js';

/** The most of the tolerance that the chord between two setpoints gets. Past it, slowing in tight bends is cheaper. */
const LARGEST_TICK_SHARE = 0.25;

/** A lower acceleration costs much more time than a tighter path, so a flexible frame may have most of what is left. */
const LARGEST_FRAME_SHARE = 0.75;

/** What the path may have where a G-code controller runs shaped motion. It costs about 1% of a job's time. */
const LARGEST_RETIMED_SHARE = 0.3;

/** In tolerances, mm and seconds: see `smoothingLengthOf`. Even the slowest job gets curves, not polygons. */
const MIN_SMOOTHING_LENGTH = 10;
const SMOOTHING_RADIUS = 100;
const SMOOTHING_TIME = 0.05;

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
  /** The error of the PH pieces that are fitted to a smoothing spline. */
  readonly fit: number;
  /** Corner blending, which gets all the rest. */
  readonly rounding: number;
}

export function budgetOf(machine: Machine, tolerance: number = machine.tolerance): ToleranceBudget {
  // Round a circle the acceleration turns, so the jerk limit holds it to √(jerk·speed).
  const [x, y, , a = 0] = toolLimitsOf(machine).map((axis) =>
    Math.min(axis.maxAcceleration, Math.sqrt(axis.maxJerk * axis.maxVelocity)),
  );
  const tick = Math.min((Math.hypot(x, Math.max(y, a)) * machine.period ** 2) / 6, LARGEST_TICK_SHARE * tolerance);
  const left = tolerance - tick - linkTolerance({ ...machine, tolerance });
  const frame = frameShareOf(machine, left);
  // A G-code controller times each line by itself, which puts shaped motion a little out of tune. That takes the rest.
  const isRetimed = frame > 0 && CONTROLLERS[machine.controller].protocol === 'gcode';
  const rest = Math.min(left - frame, isRetimed ? LARGEST_RETIMED_SHARE * tolerance : Infinity);
  const [merging, curve, fit] = [0.005 * rest, 0.015 * rest, 0.02 * rest];
  return { tolerance, tick, frame, merging, curve, fit, rounding: rest - merging - fit };
}

/**
 * How much further than the tolerance a move may stray: a laser's rapid between two cuts, which leaves no mark. It swings
 * wide, and so meets the next cut at speed.
 */
export function rapidSlackOf(
  { tool, tolerance }: Pick<Machine, 'tolerance'> & Partial<Pick<Machine, 'tool'>>,
  move: Move,
  toolIsOn: boolean,
): number {
  const isDark = tool?.kind === 'laser' && toolIsOn && move.feed === Infinity && move.from[2] === move.to[2];
  return isDark ? Math.max(0, (tool.rapidTolerance ?? 0) - tolerance) : 0;
}

/** No axis gets more than it would beside an equal one: its error triples when its frequency is 10% off. */
function frameShareOf(machine: Machine, left: number): number {
  const most = LARGEST_FRAME_SHARE * left;
  return Math.min(most, Math.hypot(...toolErrorsOf(machine).map((error) => Math.min(error, most / Math.SQRT2))));
}

/** The machine as it is planned for: with no more acceleration than keeps the tool within the budget's `frame`. */
export function plannedMachine(machine: Machine, { frame }: ToleranceBudget): Machine {
  if (!isFlexible(machine)) return machine;
  // Motion that is not shaped keeps the headroom too, since a hold may brake as hard as the job has ever moved.
  const shaped = withHeadroom(machine);
  if (frame === 0) return asRigid(shaped);
  const accelerations = accelerationsWithin(shaped, frame);
  return withAxes(shaped, (axis, i) => ({ ...axis, maxAcceleration: accelerations[i] }));
}

/** For each flexible axis, the highest `max_acceleration` that the plan would use in full, were all of them raised. */
export function bearableAccelerations(machine: Machine): number[] {
  let raised = machine;
  // The tick takes more of the tolerance as the acceleration grows, so this settles by iteration.
  for (let pass = 0; pass < 12; pass++) {
    const unbounded = withAxes(raised, (axis, motor) =>
      shakesFrame(machine, motor) ? { ...axis, maxAcceleration: 1e9 } : axis,
    );
    const { tolerance, tick } = budgetOf(raised);
    const frame = frameShareOf(unbounded, tolerance - tick - linkTolerance(raised));
    const accelerations = accelerationsWithin(unbounded, frame);
    raised = withAxes(raised, (axis, i) => ({ ...axis, maxAcceleration: accelerations[i] }));
  }
  return raised.axes.map((axis) => axis.maxAcceleration);
}

/**
 * The length over which the path is smoothed where the tolerance leaves it free. It irons out the facets of a curve whose
 * chords sag by the tolerance, up to a radius of about half a metre. Job times hardly depend on it, and it does not depend
 * on the machine's limits, so that raising one cannot make the path worse. A slow move needs less.
 */
export function smoothingLengthOf(tolerance: number, feed: number): number {
  return Math.max(
    MIN_SMOOTHING_LENGTH * tolerance,
    Math.min(Math.sqrt(SMOOTHING_RADIUS * tolerance), SMOOTHING_TIME * feed),
  );
}
