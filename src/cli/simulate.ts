import { statSync } from 'node:fs';
import { openSource } from '../files/file-source.js';
import type { Job } from '../job/job.js';
import { kindOf } from '../job/job-options.js';
import type { Machine } from '../machine/machine.js';
import type { Measures } from '../profile/measure/meter.js';
import { type RawJob, rawJob } from '../simulation/raw-lines.js';
import { simulatePlan, simulateRaw } from '../simulation/simulate.js';
import { checkWithProgress } from './check.js';
import { type JobFlags, loadJob } from './job-options.js';
import { ProgressBar } from './progress.js';
import { formatDuration, print, printJson, table, warn } from './terminal.js';

interface Flags extends JobFlags {
  readonly raw?: boolean;
  readonly json?: boolean;
}

export async function simulate(path: string, flags: Flags): Promise<void> {
  const { job, machine } = await loadJob(path, flags);
  const summary = await checkWithProgress(job, machine);
  const { lines, rewritten } = await rawJobOf(path, job, machine, flags);
  const warnings = rewritten ? [...summary.warnings, rewritten] : summary.warnings;
  warn(warnings);

  const planned = flags.raw
    ? undefined
    : await showing('simulating', (onProgress) =>
        simulatePlan(job, machine, { onReport: ({ time }) => onProgress(time / summary.duration) }),
      );
  const raw = await showing('simulating raw', (onProgress) => simulateRaw(job, machine, lines, { onProgress }));

  if (!flags.json) print(comparison(machine, planned ? { phstep: planned, raw } : { raw }));
  else if (planned) printJson({ ...figuresOf(planned), raw: figuresOf(raw), warnings });
  else printJson({ ...figuresOf(raw), warnings });
}

async function showing<T>(label: string, work: (onProgress: (share: number) => void) => Promise<T>): Promise<T> {
  const bar = new ProgressBar(label);
  try {
    return await work((share) => bar.update(share));
  } finally {
    bar.clear();
  }
}

/** A pipe cannot be read a second time. */
export async function rawJobOf(path: string, job: Job, machine: Machine, { blockDelete }: Flags): Promise<RawJob> {
  const hasOwnLines = kindOf(path) === 'G-code' && statSync(path).isFile();
  return rawJob(job, machine, hasOwnLines ? { source: await openSource(path), blockDelete } : undefined);
}

function figuresOf({ duration, deviation, feedError, peakAcceleration }: Measures): Partial<Measures> {
  return { duration, deviation, feedError, peakAcceleration };
}

function comparison({ tolerance, axes }: Machine, runs: Readonly<Record<string, Measures>>): string {
  const row = (name: string, cell: (run: Measures) => string, note = ''): string[] => [
    name,
    ...Object.values(runs).map(cell),
    note,
  ];
  const step = 1 / Math.min(...axes.map((axis) => axis.stepsPerMm));
  const limit = Math.max(...axes.map((axis) => axis.maxAcceleration));
  return table([
    ['', ...Object.keys(runs)],
    row('time', (run) => formatDuration(run.duration)),
    row('feed error', (run) => `${(100 * run.feedError).toFixed(2)}%`, 'RMS; slowing for corners counts'),
    row(
      'deviation',
      (run) => `${run.deviation.toFixed(4)} mm`,
      `tolerance ${tolerance}, plus steps of ${+step.toFixed(5)}`,
    ),
    row(
      'peak acceleration',
      (run) => `${run.peakAcceleration.toFixed(0)} mm/s²`,
      `limit ${limit}, plus the steps' noise`,
    ),
  ]);
}
