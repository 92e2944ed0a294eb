import type { Job } from '../../job/job.js';
import type { Machine } from '../../machine/machine.js';
import type { Measures } from '../../profile/measure/meter.js';
import type { ProfileFindings, ProfileOptions } from '../../profile/profile.js';
import { profileJob } from '../../profile/profile-job.js';
import { type CheckedJob, profileRuns } from '../../simulation/profiled.js';
import { checkWithProgress } from '../check.js';
import type { JobFlags } from '../job-options.js';
import { rawJobOf } from '../raw-job.js';
import { quotesFor, writeReport } from './report.js';
import { inStages } from './stages.js';

/** Checks a job as `run` would, and profiles it. */
export async function analyseJob(
  job: Job,
  machine: Machine,
  flags: JobFlags & { simulate: boolean },
  options: ProfileOptions,
): Promise<ProfileFindings> {
  const { duration, warnings } = await checkWithProgress(job, machine);
  if (!flags.simulate) return profileJob(job, machine, undefined, options);
  const { lines, rewritten } = await rawJobOf(job.name, job, machine, flags);
  const checked = { job, machine, duration, lines, warnings: rewritten ? [...warnings, rewritten] : warnings };
  return (await profileRuns(checked, options)).findings;
}

/** Makes both runs of `simulate` under the profiler, and writes their report. */
export async function reportRuns(path: string, checked: CheckedJob): Promise<Record<'planned' | 'raw', Measures>> {
  const { findings, runs } = await inStages((onProgress) => profileRuns(checked, { traced: true, onProgress }));
  await writeReport(path, findings, await quotesFor(findings.profile));
  return runs;
}
