import type { Machine } from '../machine/machine.js';
import { budgetOf, LEAST_TOLERANCE } from '../path/budget.js';
import { jerkTimeOf } from '../path/level.js';

/** The plan aims this close to each limit, so that rounding alone causes no repair. */
const AIM = 0.9995;
const CELLS_PER_AVERAGE = 3;

/** What the planner works to, in mm and seconds. The arrays have an entry for each axis. */
export interface Limits {
  readonly machine: Machine;
  readonly velocity: Float64Array;
  readonly acceleration: Float64Array;
  readonly jerk: Float64Array;
  /** The ticks that the moving average spans. It spreads a step in acceleration over that time. */
  readonly taps: number;
  /** The time that a cell of the grid should take. */
  readonly cellTime: number;
  /** A speed so low that the setpoints of any path, however jagged, keep every limit. */
  readonly crawl: number;
}

/** For level motion X stands in for Z, but the setpoints are still checked against the real `machine`. */
export function limitsOf(machine: Machine, isLevel = false): Limits {
  const { period } = machine;
  const axes = isLevel ? machine.axes.with(2, machine.axes[0]) : machine.axes;
  const taps = Math.max(1, Math.ceil(Math.max(...axes.map(jerkTimeOf)) / period - 1e-9));
  const sag = budgetOf(machine, Math.min(machine.tolerance, LEAST_TOLERANCE)).tick;
  // Steps of at most v·dt have second differences of at most 2v·dt, and third differences of at most 4v·dt.
  const crawls = machine.axes.flatMap((axis) => [
    axis.maxVelocity,
    (axis.maxAcceleration * period) / 2,
    (axis.maxJerk * period ** 2) / 4,
  ]);
  return {
    machine,
    velocity: Float64Array.from(axes, (axis) => axis.maxVelocity),
    acceleration: Float64Array.from(axes, (axis) => AIM * Math.min(axis.maxAcceleration, axis.maxJerk * taps * period)),
    jerk: Float64Array.from(axes, (axis) => axis.maxJerk),
    taps,
    cellTime: Math.max(2, taps / CELLS_PER_AVERAGE) * period,
    crawl: 0.9 * Math.min(...crawls, (2 * sag) / period),
  };
}
