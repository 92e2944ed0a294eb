import { axesOf } from '../machine/machine.js';
import { type PlanStep, type TrajectorySegment, toleranceOf } from '../plan/trajectory.js';
import { InputShaper } from './input-shaper.js';
import { Interpolator } from './interpolator.js';
import { powerEdgesOf } from './power-edges.js';
import { emptySetpoints, type Motion, type Setpoints } from './setpoints.js';

/** The most setpoints in one run. */
const RUN_LENGTH = 2048;

/** Steps along a plan on a virtual clock, as fast as the caller takes the motion. */
export function* interpolate(plan: Iterable<PlanStep>): Generator<Motion> {
  let interpolator: Interpolator | undefined;
  const shaper = new InputShaper();
  for (const step of plan) {
    if (step.kind !== 'trajectory') {
      yield step;
      continue;
    }
    interpolator ??= new Interpolator(step);
    interpolator.follow(step);
    for (let done = 0; done < step.ticks; done += RUN_LENGTH) {
      const rows = emptySetpoints(axesOf(step.machine).length, Math.min(RUN_LENGTH, step.ticks - done));
      for (let row = 0; row < rows.count; row++) interpolator.tick(rows, row);
      yield shaper.shape(runOf(step, done, rows), step.machine);
    }
  }
}

/** Completes rows that the tick has filled, after `done` earlier ticks of their segment. */
export function runOf(segment: TrajectorySegment, done: number, rows: Setpoints): Setpoints {
  const firstTick = segment.firstTick + done;
  const powerEdges = powerEdgesOf(segment, rows, firstTick);
  return { ...rows, firstTick, tolerance: toleranceOf(segment), powerEdges };
}
