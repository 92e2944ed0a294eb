import { type PlanStep, toleranceOf } from '../plan/trajectory.js';
import { Interpolator } from './interpolator.js';
import { emptySetpoints, type Motion } from './setpoints.js';

/** The most setpoints in one run. */
const RUN_LENGTH = 2048;

/** Steps along a plan on a virtual clock, as fast as the caller takes the motion. */
export function* interpolate(plan: Iterable<PlanStep>): Generator<Motion> {
  let interpolator: Interpolator | undefined;
  for (const step of plan) {
    if (step.kind !== 'trajectory') {
      yield step;
      continue;
    }
    interpolator ??= new Interpolator(step);
    interpolator.follow(step);
    const tolerance = toleranceOf(step);
    for (let done = 0; done < step.targets.length; done += RUN_LENGTH) {
      const setpoints = emptySetpoints(
        step.firstTick + done,
        Math.min(RUN_LENGTH, step.targets.length - done),
        tolerance,
      );
      for (let row = 0; row < setpoints.count; row++) interpolator.tick(setpoints, row);
      yield setpoints;
    }
  }
}
