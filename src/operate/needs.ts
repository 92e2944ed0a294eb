// Checks what a job requires of the machine: its `$` settings, and homing.
import type { Settings } from '../controllers/controller.js';
import type { Job } from '../job/job.js';
import { checkSettings, settingOfProfile } from '../job/needs.js';
import type { Machine } from '../machine/machine.js';
import { Refusal } from '../machine/refusal.js';

/** The refusal of a job that begins with `$H`, until the machine has been homed. Checking a job never moves it. */
export class NeedsHoming extends Refusal {}

/** Refuses a job that has been read to its end, if it cannot run or would change a setting. */
export function checkRunnable(job: Job, machine: Machine, { numbered }: Settings): void {
  if (job.unrunnable) throw new Refusal(job.name, job.unrunnable.line, job.unrunnable.reason);
  // phstep's own firmware takes its settings from the profile.
  if (numbered) checkSettings(job, (number) => numbered.get(number), 'the controller');
  else checkSettings(job, (number) => settingOfProfile(machine, number), 'the profile');
}

/** The job is read to its end first, so that the machine is not homed for one that is then refused. */
export function refuseUntilHomed(job: Job, machine: Machine, settings: Settings): never {
  const line = job.needs?.homingLine;
  for (const _ of job.instructions());
  checkRunnable(job, machine, settings);
  throw new NeedsHoming(job.name, line, 'the job begins with $H. Home the machine, and then start it from there.');
}
