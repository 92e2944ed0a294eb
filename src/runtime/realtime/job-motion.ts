import type { Job } from '../../job/job.js';
import type { Machine } from '../../machine/machine.js';
import { planJob } from '../../plan/plan.js';
import { interpolate } from '../interpolate.js';
import type { Motion } from '../setpoints.js';
import { type ScheduleOptions, schedule, type Timing } from './scheduler.js';

/** A job's setpoints and events, as fast as they are taken. Only `checkJob` finds a fault before the motion starts. */
export function interpolateJob(job: Job, machine: Machine): Iterable<Motion> {
  return interpolate(planJob(job, machine));
}

/** The same motion on the wall's clock. */
export function scheduleJob(
  job: Job,
  machine: Machine,
  options?: ScheduleOptions,
): AsyncIterable<Motion> & { readonly timing: Timing } {
  return schedule(planJob(job, machine), options);
}
