import type { MachineEvent } from '../job/job.js';
import type { Machine } from '../machine/machine.js';
import type { Route } from '../path/arc-length-sampler.js';

/** A part of the plan: PH pieces, and the arc length along them at which each tick finds the machine. */
export interface TrajectorySegment extends Route {
  readonly kind: 'trajectory';
  readonly machine: Machine;
  /** The tick of `targets[0]`. Tick 0 is the job's start position. */
  readonly firstTick: number;
  readonly targets: Float64Array;
  /** The arc length one tick before `targets[0]`. */
  readonly from: number;
}

export type PlanStep = TrajectorySegment | MachineEvent;

/** The tightest tolerance among a segment's pieces. */
export function toleranceOf({ pieces }: TrajectorySegment): number {
  return pieces.reduce((least, { budget }) => Math.min(least, budget.tolerance), Infinity);
}
