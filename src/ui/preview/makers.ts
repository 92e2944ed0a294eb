// Makes each product with the code of the command that makes the same.
import { checkExportable, programOf } from '../../controllers/grbl/export/program.js';
import { withTurnLimit } from '../../controllers/grbl/turn-limit.js';
import { kindOf } from '../../job/job-options.js';
import { checkSettings, settingOfProfile } from '../../job/needs.js';
import { sourceOf } from '../../job/text.js';
import { checkExtent } from '../../path/extent.js';
import { hasTravel } from '../../path/travel.js';
import { checkJob } from '../../plan/summary.js';
import type { Measures } from '../../profile/measure/meter.js';
import { quotesOf } from '../../profile/rows.js';
import { citedLines } from '../../profile/tables.js';
import { TraceRecorder } from '../../profile/trace/trace.js';
import { reportOf } from '../../report/report.js';
import { type CheckedJob, profileRuns } from '../../simulation/profiled.js';
import { rawJob } from '../../simulation/raw-lines.js';
import { simulatePlan, simulateRaw } from '../../simulation/simulate.js';
import { Declined } from '../problem.js';
import type { ComparedRun, Product } from '../state.js';
import { anywhere, type JobInputs, jobOf } from './job-inputs.js';

type OnProgress = (stage: string, share: number) => void;

/** In characters, since the server holds it in memory. */
const LARGEST_EXPORT = 2 ** 27;

export const MAKERS: Record<Product, (order: JobInputs, onProgress: OnProgress) => Promise<string>> = {
  /** As `simulate --report`. */
  async report(order, onProgress) {
    const { findings } = await profileRuns(await checked(order, onProgress), { traced: true, onProgress });
    const source = gcodeOf(order);
    return reportOf(findings, source ? quotesOf(source, citedLines(findings.profile)) : new Map());
  },

  /** As `export --anywhere` to a .nc file. */
  async export(order, onProgress) {
    const [job, { machine }] = [await jobOf(order), anywhere(order)];
    if (hasTravel(order.machine)) checkExtent(job, order.machine);
    await checkJob(withTurnLimit(job, machine), machine, { onProgress: (share) => onProgress('planning', share) });
    checkSettings(job, (number) => settingOfProfile(machine, number), 'the profile');
    checkExportable(job);
    let text = '';
    for (const line of programOf(job, machine)) {
      onProgress('writing', job.progress);
      text += `${line}\n`;
      if (text.length > LARGEST_EXPORT) throw new Declined('It would be more than 128 MiB. Use `phstep export`.');
    }
    return text;
  },

  /** The two runs of `simulate`, without the rest of the report. */
  async comparison(order, onProgress) {
    const { job, machine, duration, lines } = await checked(order, onProgress);
    const [ours, theirs] = [new TraceRecorder(machine), new TraceRecorder(machine)];
    const onReport = ({ time }: { time: number }): void => onProgress('simulating', time / duration);
    const planned = await simulatePlan(job, machine, { observers: [ours], onReport });
    const raw = await simulateRaw(job, machine, lines, {
      observers: [theirs],
      onProgress: (share) => onProgress('simulating raw', share),
    });
    return JSON.stringify([comparedRun(planned, ours), comparedRun(raw, theirs)]);
  },
};

const gcodeOf = ({ file }: JobInputs) => (kindOf(file.name) === 'G-code' ? sourceOf(file.name, file.bytes) : undefined);

async function checked(order: JobInputs, onProgress: OnProgress): Promise<CheckedJob> {
  const [job, { machine, options }, source] = [await jobOf(order), anywhere(order), gcodeOf(order)];
  const { duration, warnings } = await checkJob(job, machine, { onProgress: (share) => onProgress('planning', share) });
  const { lines, rewritten } = rawJob(job, machine, source && { source, blockDelete: options.blockDelete });
  return { job, machine, duration, lines, warnings: rewritten ? [...warnings, rewritten] : warnings };
}

function comparedRun({ duration, deviation, tipDeviation }: Measures, recorder: TraceRecorder): ComparedRun {
  const { toolpath, tool } = recorder.finish();
  return { duration, deviation: tipDeviation ?? deviation, path: toolpath, ...tool };
}
