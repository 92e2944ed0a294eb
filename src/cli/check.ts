import type { Job } from '../job/job.js';
import type { Machine } from '../machine/machine.js';
import { type CheckOptions, checkJob, type Summary } from '../plan/summary.js';
import { ProgressBar } from './progress.js';

/** `checkJob` under a progress bar. */
export async function checkWithProgress(job: Job, machine: Machine, options: CheckOptions = {}): Promise<Summary> {
  const bar = new ProgressBar('checking');
  try {
    return await checkJob(job, machine, { ...options, onProgress: (share) => bar.update(share) });
  } finally {
    bar.clear();
  }
}
