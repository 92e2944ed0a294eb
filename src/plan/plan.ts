import { type Instruction, type Job, OFFLINE_SETUP, type Setup } from '../job/job.js';
import { type Machine, turnScaleOf } from '../machine/machine.js';
import type { Vec3 } from '../math/vector.js';
import { budgetOf, plannedMachine } from '../path/budget.js';
import { pathOf } from '../path/path.js';
import { type Piece, pieceOf, powerCurveOf } from '../path/piece.js';
import { withPixelRate } from '../path/raster-row.js';
import { shapingOf } from '../shaping/shaping.js';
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
  return planInstructions(
    job.instructions(setup),
    job.name,
    setup.position,
    withPixelRate(machine, setup),
    setup.rotary?.position,
  );
}

/** The machine starts at rest at `start`, with any rotary axis at `startAngle`. */
export function* planInstructions(
  instructions: Iterable<Instruction>,
  file: string,
  start: Vec3,
  machine: Machine,
  startAngle = 0,
): Generator<PlanStep> {
  let budget = budgetOf(machine);
  let planner = new Planner(limitsOf(plannedMachine(machine, budget)));
  /** The latest piece, until the machine has settled after it. */
  let unsettled: Piece | undefined;
  const { duration } = shapingOf(machine);
  /** The motors move on while an input shaper still holds some of the motion. */
  function* settle(): Generator<PlanStep> {
    if (unsettled && duration > 0) yield planner.stand(unsettled, duration);
    unsettled = undefined;
  }

  planner.tick = 0;
  const turnScale = turnScaleOf(machine);
  const standstill = powerCurveOf([...start, 0, 0, 0], [0, 1], [startAngle * turnScale, 0]);
  yield planner.stand(pieceOf(standstill, budget, 0, [1, 0, 0, 0], true, turnScale), 1);
  for (const step of pathOf(instructions, file, machine, startAngle)) {
    if (step.kind === 'piece') {
      // The path stops wherever the frame's share of the tolerance changes.
      if (step.budget.frame !== budget.frame) {
        yield* settle();
        budget = step.budget;
        planner = planner.withLimits(limitsOf(plannedMachine(machine, budget)));
      }
      unsettled = step;
      yield* planner.add(step);
    } else {
      yield* settle();
      if (step.kind === 'dwell') planner.tick += dwellTicks(step.seconds, machine);
      yield step;
    }
  }
  yield* settle();
}

/** A dwell lasts a whole number of periods, and never less than it asks. */
export function dwellTicks(seconds: number, { period }: Machine): number {
  return Math.ceil(seconds / period - 1e-9);
}
