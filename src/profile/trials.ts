import { type Instruction, isMove, type Job } from '../job/job.js';
import { withInstructions } from '../job/relay.js';
import type { Limits } from '../machine/kinematics.js';
import { type Machine, withAxes } from '../machine/machine.js';
import { planJob } from '../plan/plan.js';
import { lastTickIn } from '../plan/trajectory.js';
import type { Trial } from './profile.js';

/** Every setting is eased by the same factor, so that their savings compare. */
const FACTOR = 1.5;

/** Plans the job again with each setting eased in turn. The trials come with the greatest saving first. */
export function trialsOf(job: Job, machine: Machine, duration: number, onProgress?: (share: number) => void): Trial[] {
  const raised = (key: keyof Limits): Machine => {
    const raise = <T extends Limits>(axis: T): T => ({ ...axis, [key]: FACTOR * axis[key] });
    return { ...withAxes(machine, raise), rotary: machine.rotary && raise(machine.rotary) };
  };
  const changes: [Trial['setting'], Job, Machine][] = [
    ['feed', withInstructions(job, (setup) => faster(job.instructions(setup))), machine],
    ['max_velocity', job, raised('maxVelocity')],
    ['max_acceleration', job, raised('maxAcceleration')],
    ['max_jerk', job, raised('maxJerk')],
    ['tolerance', job, { ...machine, tolerance: FACTOR * machine.tolerance }],
  ];
  const trials = changes.map(([setting, ...changed], index) => {
    const tried =
      machine.period * lastTickIn(planJob(...changed), () => onProgress?.((index + job.progress) / changes.length));
    return { setting, factor: FACTOR, duration: tried, saves: duration - tried };
  });
  return trials.sort((a, b) => b.saves - a.saves);
}

function* faster(instructions: Iterable<Instruction>): Generator<Instruction> {
  for (const step of instructions) yield isMove(step) ? { ...step, feed: FACTOR * step.feed } : step;
}
