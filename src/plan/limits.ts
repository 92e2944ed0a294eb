import { mmPerUnitOf, toolLimitsOf } from '../machine/kinematics.js';
import { axesOf, type Machine } from '../machine/machine.js';
import { budgetOf, LEAST_TOLERANCE } from '../path/budget.js';

/** The plan aims this close to each limit, so that rounding alone causes no repair. */
const AIM = 0.9995;
/** A cell lasts this share of ∛(tolerance / jerk), the time scale on which the jerk limit shapes a corner. */
const CELL_SHARE = 0.45;

/** What rounding may add to a speed, as a share of it. */
export const SPEED_NOISE = 1e-6;

/** What the planner works to, in mm, degrees and seconds. The arrays have an entry for each motor. */
export interface PlanLimits {
  readonly machine: Machine;
  readonly velocity: Float64Array;
  readonly acceleration: Float64Array;
  readonly jerk: Float64Array;
  /** The squared length of a small move is the sum of these times the squares of the motors' parts in it. */
  readonly metric: Float64Array;
  /** The longest time that a motor takes to build up its acceleration. */
  readonly jerkTime: number;
  /** The time that a cell of the grid should take. */
  readonly cellTime: number;
  /** A speed so low that the setpoints of any path, however jagged, keep every limit. */
  readonly crawl: number;
}

export function limitsOf(machine: Machine): PlanLimits {
  const { period, tolerance } = machine;
  const axes = axesOf(machine);
  const atTool = toolLimitsOf(machine);
  const sag = budgetOf(machine, Math.min(tolerance, LEAST_TOLERANCE)).tick;
  // Steps of at most v·dt have second differences of at most 2v·dt, and third differences of at most 4v·dt.
  const crawls = atTool.flatMap((axis) => [
    axis.maxVelocity,
    (axis.maxAcceleration * period) / 2,
    (axis.maxJerk * period ** 2) / 4,
  ]);
  const jerkTimes = axes.map(({ maxVelocity, maxAcceleration, maxJerk }) =>
    Math.min(maxAcceleration / maxJerk, Math.sqrt(maxVelocity / maxJerk)),
  );
  const pathJerk = AIM * Math.max(...atTool.map(({ maxJerk }) => maxJerk));
  return {
    machine,
    velocity: Float64Array.from(axes, (axis) => axis.maxVelocity),
    acceleration: Float64Array.from(axes, (axis) => AIM * axis.maxAcceleration),
    jerk: Float64Array.from(axes, (axis) => AIM * axis.maxJerk),
    metric: Float64Array.from(mmPerUnitOf(machine), (scale) => scale * scale),
    jerkTime: Math.max(...jerkTimes),
    cellTime: Math.max(2 * period, CELL_SHARE * Math.cbrt(tolerance / pathJerk)),
    crawl: 0.9 * Math.min(...crawls, (2 * sag) / period),
  };
}
