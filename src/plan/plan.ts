import { type Instruction, type Job, OFFLINE_SETUP, type Setup } from '../job/job.js';
import type { Machine } from '../machine/machine.js';
import type { Vec3 } from '../math/vector.js';
import { budgetOf } from '../path/budget.js';
import { pathOf } from '../path/path.js';
import { pieceOf, powerCurveOf } from '../path/piece.js';
import { limitsOf } from './limits.js';
import { Planner } from './planner.js';
import type { PlanStep, TrajectorySegment } from './trajectory.js';

export type { PlanStep, TrajectorySegment };

export interface PlanOptions {
  /** Where the machine stands. Without it, at rest at the origin with every offset zero. */
  readonly setup?: Setup;
}

/** Plans a job as a stream. It does not check the travel: `checkJob` does, and should come before any motion. */
export function planJob(job: Job, machine: Machine, { setup = OFFLINE_SETUP }: PlanOptions = {}): Iterable<PlanStep> {
  return planInstructions(job.instructions(setup), job.name, setup.position, machine);
}

export function* planInstructions(
  instructions: Iterable<Instruction>,
  file: string,
  start: Vec3,
  machine: Machine,
): Generator<PlanStep> {
  const planner = new Planner(limitsOf(machine));
  const origin = pieceOf(powerCurveOf([...start, 0, 0, 0], [0, 1]), budgetOf(machine), 0, [1, 0, 0, 0], true);
  planner.tick = 0;
  yield planner.stand(origin, 1);
  for (const step of pathOf(instructions, file, machine)) {
    if (step.kind === 'piece') yield* planner.add(step);
    else {
      if (step.kind === 'dwell') planner.tick += dwellTicks(step.seconds, machine);
      yield step;
    }
  }
}

/** A dwell lasts a whole number of periods, and never less than it asks. */
export function dwellTicks(seconds: number, { period }: Machine): number {
  return Math.ceil(seconds / period - 1e-9);
}
