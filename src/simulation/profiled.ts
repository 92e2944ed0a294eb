import type { Job } from '../job/job.js';
import type { Machine } from '../machine/machine.js';
import type { Measures } from '../profile/measure/meter.js';
import type { ProfileFindings, ProfileOptions } from '../profile/profile.js';
import { profileJob, type SimulateRun } from '../profile/profile-job.js';
import type { RawLine } from './raw-lines.js';
import { simulatePlan, simulateRaw } from './simulate.js';

/** A job that has been checked, with its planned time, its lines for the raw run, and all warnings about either. */
export interface CheckedJob {
  readonly job: Job;
  readonly machine: Machine;
  readonly duration: number;
  readonly lines: Iterable<RawLine>;
  readonly warnings: readonly string[];
}

/** Profiles a job on the simulator, as phstep sends it and as an ordinary sender does. */
export async function profileRuns(
  { job, machine, duration, lines, warnings }: CheckedJob,
  options: ProfileOptions,
): Promise<{ findings: ProfileFindings; runs: Record<'planned' | 'raw', Measures> }> {
  const runs: Record<string, Measures> = {};
  const simulator: SimulateRun = async ({ raw, onProgress, onReport, ...meter }) => {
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
