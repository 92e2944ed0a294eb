import type { Job } from '../../job/job.js';
import type { Machine } from '../../machine/machine.js';
import type { Measures } from '../../profile/measure/meter.js';
import type { Findings, ProfileOptions } from '../../profile/profile.js';
import { profileJob, type Simulator } from '../../profile/profile-job.js';
import type { RawLine } from '../../simulation/raw-lines.js';
import { simulatePlan, simulateRaw } from '../../simulation/simulate.js';
import { checkWithProgress } from '../check.js';
import type { JobFlags } from '../job-options.js';
import { rawJobOf } from '../raw-job.js';
import { quotesFor, writeReport } from './report.js';
import { inStages } from './stages.js';

/** A job that has been checked, with its planned time, its lines for the raw run, and all warnings about either. */
export interface CheckedJob {
  readonly job: Job;
  readonly machine: Machine;
  readonly duration: number;
  readonly lines: Iterable<RawLine>;
  readonly warnings: readonly string[];
}

/** Checks a job as `run` would, and profiles it. */
export async function studyJob(
  job: Job,
  machine: Machine,
  flags: JobFlags & { simulate: boolean },
  options: ProfileOptions,
): Promise<Findings> {
  const { duration, warnings } = await checkWithProgress(job, machine);
  if (!flags.simulate) return profileJob(job, machine, undefined, options);
  const { lines, rewritten } = await rawJobOf(job.name, job, machine, flags);
  const checked = { job, machine, duration, lines, warnings: rewritten ? [...warnings, rewritten] : warnings };
  return (await simulated(checked, options)).findings;
}

/** Makes both runs of `simulate` under the profiler, and writes their report. */
export async function reportRuns(path: string, checked: CheckedJob): Promise<Record<'planned' | 'raw', Measures>> {
  const { findings, runs } = await inStages((onProgress) => simulated(checked, { traced: true, onProgress }));
  await writeReport(path, findings, await quotesFor(findings.profile));
  return runs;
}

async function simulated({ job, machine, duration, lines, warnings }: CheckedJob, options: ProfileOptions) {
  const runs: Record<string, Measures> = {};
  const simulator: Simulator = async ({ raw, onProgress, onReport, ...meter }) => {
    const run = raw
      ? simulateRaw(job, machine, lines, { ...meter, onProgress })
      : simulatePlan(job, machine, {
          ...meter,
          onReport(report) {
            onReport(report);
            onProgress(report.time / duration);
          },
        });
    runs[raw ? 'raw' : 'planned'] = await run;
    return run;
  };
  const findings = await profileJob(job, machine, simulator, options);
  return {
    findings: { ...findings, profile: { ...findings.profile, warnings } },
    runs: { planned: runs.planned, raw: runs.raw },
  };
}
