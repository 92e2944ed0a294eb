import type { Job } from '../job/job.js';
import { checkSettings, settingOfProfile } from '../job/needs.js';
import type { Machine } from '../machine/machine.js';
import { Refusal } from '../machine/refusal.js';
import { OutOfTravel } from '../path/travel.js';
import { type CheckOptions, checkJob, type Summary } from '../plan/summary.js';
import { ProgressBar } from './progress.js';

const OFFLINE_ADVICE =
  "Offline, work zero is machine zero: add --anywhere to check only the job's size, or mend the job or the travel.";

/** `checkJob` for the offline commands, under a progress bar. */
export async function checkWithProgress(job: Job, machine: Machine, options: CheckOptions = {}): Promise<Summary> {
  const bar = new ProgressBar('checking');
  try {
    const summary = await checkJob(job, machine, { ...options, onProgress: (share) => bar.update(share) });
    checkSettings(job, (number) => settingOfProfile(machine, number), 'the profile');
    return summary;
  } catch (error) {
    throw error instanceof OutOfTravel
      ? new Refusal(error.file, error.line, `${error.fact}. ${OFFLINE_ADVICE}`)
      : error;
  } finally {
    bar.clear();
  }
}
