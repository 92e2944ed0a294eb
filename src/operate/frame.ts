import type { Instruction, Job } from '../job/job.js';
import { distance, type Vec3 } from '../math/vector.js';
import { travelHeight } from './approach.js';
import type { Preparation } from './prepare.js';

/** Of the slower axis's speed, so that the eye can follow. */
const SPEED_SHARE = 0.5;

/** A job that rounds another's bounds above the work with the tool off, and comes back, but not down into a cut. */
export function frameOf({ job, machine, setup, prepared }: Preparation): Job {
  const { min, max } = prepared.bounds;
  const [x, y, now] = setup.position;
  const z = travelHeight(machine, now, prepared.workOffset[2], max[2]);
  const feed = SPEED_SHARE * Math.min(machine.axes[0].maxVelocity, machine.axes[1].maxVelocity);
  const corners: Vec3[] = [
    [min[0], min[1], z],
    [max[0], min[1], z],
    [max[0], max[1], z],
    [min[0], max[1], z],
  ];
  const stops: Vec3[] = [setup.position, [x, y, z], ...corners, corners[0], [x, y, z]];
  if (!prepared.approach.some((step) => step.kind === 'lift')) stops.push(setup.position);
  const line = prepared.line;
  const instructions: Instruction[] = [
    { kind: 'tool', line, state: 'off', power: 0 },
    { kind: 'blending', line, exactStop: true },
    ...stops
      .slice(1)
      .map((to, index) => ({ kind: 'line', line, from: stops[index], to, feed, power: 0 }) as const)
      .filter(({ from, to }) => distance(from, to) > 0),
  ];
  return { name: job.name, instructions: () => instructions, warnings: [], progress: 0 };
}
