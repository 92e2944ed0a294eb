import { kindOf } from '../../job/job-options.js';
import { sourceOf } from '../../job/text.js';
import { checkJob } from '../../plan/summary.js';
import { quotesOf } from '../../profile/rows.js';
import { citedLines } from '../../profile/tables.js';
import { reportOf } from '../../report/report.js';
import { profileRuns } from '../../simulation/profiled.js';
import { rawJob } from '../../simulation/raw-lines.js';
import { type JobInputs, jobOf } from './job-inputs.js';

/** The HTML that `simulate --report` would write. */
export async function report(order: JobInputs, onProgress: (stage: string, share: number) => void): Promise<string> {
  const { file, options, machine } = order;
  const job = await jobOf(order);
  const { duration, warnings } = await checkJob(job, machine, { onProgress: (share) => onProgress('planning', share) });
  const source = kindOf(file.name) === 'G-code' ? sourceOf(file.name, file.bytes) : undefined;
  const { lines, rewritten } = rawJob(job, machine, source && { source, blockDelete: options.blockDelete });
  const checked = { job, machine, duration, lines, warnings: rewritten ? [...warnings, rewritten] : warnings };
  const { findings } = await profileRuns(checked, { traced: true, onProgress });
  return reportOf(findings, source ? quotesOf(source, citedLines(findings.profile)) : new Map());
}
