import { withTurnLimit } from '../controllers/grbl/turn-limit.js';
import { type Machine, ROTARY_AXIS } from '../machine/machine.js';
import { type Measures, stepOf } from '../profile/measure/meter.js';
import { isFlexible } from '../shaping/frame.js';
import type { CheckedJob } from '../simulation/profiled.js';
import { simulatePlan, simulateRaw } from '../simulation/simulate.js';
import { checkWithProgress } from './check.js';
import { type JobFlags, loadJob } from './job-options.js';
import { ProgressBar } from './progress.js';
import { rawJobOf } from './raw-job.js';
import { formatDuration, print, printJson, table, warn } from './terminal.js';

interface SimulateFlags extends JobFlags {
  readonly raw?: boolean;
  readonly report?: string;
  readonly json?: boolean;
}

export async function simulate(path: string, flags: SimulateFlags): Promise<void> {
  if (flags.report) (await import('./profile/report.js')).checkReportPath(flags.report);
  const { job, machine } = await loadJob(path, flags);
  const summary = await checkWithProgress(withTurnLimit(job, machine), machine);
  const { lines, rewritten } = await rawJobOf(path, job, machine, flags);
  const warnings = rewritten ? [...summary.warnings, rewritten] : summary.warnings;
  warn(warnings);

  const checked = { job, machine, duration: summary.duration, lines, warnings };
  const runs = flags.report
    ? await (await import('./profile/job.js')).reportRuns(flags.report, checked)
    : await runsOf(checked, flags);
  const [planned, raw] = [flags.raw ? undefined : runs.planned, runs.raw];

  if (!flags.json) print(comparison(machine, planned ? { phstep: planned, raw } : { raw }));
  else if (planned) printJson({ ...figuresOf(planned), raw: figuresOf(raw), warnings });
  else printJson({ ...figuresOf(raw), warnings });
}

async function runsOf(
  { job, machine, duration, lines }: CheckedJob,
  flags: SimulateFlags,
): Promise<{ planned?: Measures; raw: Measures }> {
  const planned = flags.raw
    ? undefined
    : await showing('simulating', (onProgress) =>
        simulatePlan(job, machine, { onReport: ({ time }) => onProgress(time / duration) }),
      );
  const raw = await showing('simulating raw', (onProgress) => simulateRaw(job, machine, lines, { onProgress }));
  return { planned, raw };
}

async function showing<T>(label: string, work: (onProgress: (share: number) => void) => Promise<T>): Promise<T> {
  const bar = new ProgressBar(label);
  try {
    return await work((share) => bar.update(share));
  } finally {
    bar.clear();
  }
}

function figuresOf({ duration, deviation, tipDeviation, feedError, peakAcceleration }: Measures): Partial<Measures> {
  return { duration, deviation, tipDeviation, feedError, peakAcceleration };
}

function comparison(machine: Machine, runs: Readonly<Record<string, Measures>>): string {
  const { tolerance, axes, rotary } = machine;
  const row = (name: string, cell: (run: Measures) => string, note = ''): string[] => [
    name,
    ...Object.values(runs).map(cell),
    note,
  ];
  const limit = Math.max(...axes.map((axis) => axis.maxAcceleration));
  const allowed = `tolerance ${+tolerance.toFixed(5)}, plus steps of ${+stepOf(machine).toFixed(5)}`;
  const millimetres = (length = 0): string => `${length.toFixed(4)} mm`;
  return table([
    ['', ...Object.keys(runs)],
    row('time', (run) => formatDuration(run.duration)),
    row('feed error', (run) => `${(100 * run.feedError).toFixed(2)}%`, 'RMS; slowing for corners counts'),
    ...(isFlexible({ axes })
      ? [
          row('deviation at the tool', (run) => millimetres(run.tipDeviation), allowed),
          row('deviation at the motors', (run) => millimetres(run.deviation), 'shaping takes them off the path'),
        ]
      : [row('deviation', (run) => millimetres(run.deviation), allowed)]),
    row(
      'peak acceleration',
      (run) => `${Math.max(...run.axisPeaks.acceleration.slice(0, ROTARY_AXIS)).toFixed(0)} mm/s²`,
      `limit ${limit}, plus the steps' noise`,
    ),
    ...(rotary
      ? [
          row(
            'peak acceleration of A',
            (run) => `${run.axisPeaks.acceleration[ROTARY_AXIS].toFixed(0)}°/s²`,
            `limit ${rotary.maxAcceleration}`,
          ),
        ]
      : []),
  ]);
}
