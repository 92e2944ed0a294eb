import type { Instruction, Job } from '../job/job.js';
import type { Vec3 } from '../math/vector.js';
import { crossTo, instructionsOf } from './join/approach.js';
import { joinJob } from './join/join.js';
import type { Preparation } from './prepare.js';

/** Of the slower axis's speed, so that the eye can follow. */
const SPEED_SHARE = 0.5;

/** A job that rounds another's bounds at the clearance height with the tool off, and comes back, but not into a cut. */
export function frameOf({ job, first: { context }, prepared: { bounds, line, approach } }: Preparation): Job {
  const { machine, setup } = context;
  const { min, max } = bounds;
  const from = setup.position;
  const clearance = joinJob(job, { line }, context)?.clearance ?? from[2];
  const corners: Vec3[] = [min, [max[0], min[1], 0], max, [min[0], max[1], 0], min];
  const feed = SPEED_SHARE * Math.min(machine.axes[0].maxVelocity, machine.axes[1].maxVelocity);
  const steps = [...crossTo(from, [...corners, from], clearance)];
  if (clearance > from[2] && approach[0]?.kind !== 'lift') steps.push({ kind: 'plunge', to: from, feed });
  const instructions: Instruction[] = [
    { kind: 'tool', line, state: 'off', power: 0 },
    ...instructionsOf(steps, from, line, feed),
  ];
  return { name: job.name, instructions: () => instructions, warnings: [], progress: 0 };
}
