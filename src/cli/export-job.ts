import { extname } from 'node:path';
import type { Command } from 'commander';
import { checkExportable, programOf } from '../controllers/grbl/export/program.js';
import { withTurnLimit } from '../controllers/grbl/turn-limit.js';
import { isSameFile } from '../files/same-file.js';
import { writeWhole } from '../files/write-whole.js';
import { type PlanStep, planJob } from '../plan/plan.js';
import { csvRows } from '../runtime/csv.js';
import { checkWithProgress } from './check.js';
import { type JobFlags, loadJob } from './job-options.js';
import { ProgressBar } from './progress.js';
import { formatDuration, print, printJson, STOP_SIGNALS, warn } from './terminal.js';

interface ExportFlags extends JobFlags {
  readonly output: string;
  readonly columns?: 'all';
  readonly json?: boolean;
}

const GCODE_EXTENSIONS = ['.nc', '.gcode', '.ngc', '.tap'];

export async function exportJob(path: string, flags: ExportFlags, command: Command): Promise<void> {
  const { output } = flags;
  const extension = extname(output).toLowerCase();
  const isGcode = GCODE_EXTENSIONS.includes(extension);
  if (!isGcode && extension !== '.csv')
    command.error(`error: ${output} must end in .csv for setpoints, or .nc for G-code`);
  if (isGcode && flags.columns) command.error('error: --columns goes with a .csv file.');
  const { job, machine } = await loadJob(path, flags);
  if (isSameFile(path, output)) command.error(`error: ${output} is the job itself. Name another output file.`);

  const { duration, warnings } = await checkWithProgress(isGcode ? withTurnLimit(job, machine) : job, machine);
  warn(warnings);
  if (isGcode) checkExportable(job);

  const bar = new ProgressBar('writing');
  function* plan(): Generator<PlanStep> {
    for (const step of planJob(job, machine)) {
      if (step.kind === 'trajectory') bar.update((step.firstTick * machine.period) / duration);
      yield step;
    }
  }
  function* gcodeRows(): Generator<string> {
    for (const text of programOf(job, machine)) {
      bar.update(job.progress);
      yield `${text}\n`;
    }
  }
  try {
    const rows = isGcode ? gcodeRows() : csvRows(plan(), machine, flags.columns === 'all');
    await untilInterrupted((signal) => writeWhole(output, rows, signal));
  } finally {
    bar.clear();
  }
  if (flags.json) printJson({ output, duration, warnings });
  else print(`Wrote ${output}: ${formatDuration(duration)} of motion.`);
}

/** Lets `work` clean up before Ctrl-C or a request to end takes its usual effect. */
async function untilInterrupted(work: (signal: AbortSignal) => Promise<void>): Promise<void> {
  const controller = new AbortController();
  // A process cannot send itself SIGBREAK.
  const interrupt = (name: NodeJS.Signals): void => controller.abort(name === 'SIGBREAK' ? 'SIGINT' : name);
  for (const name of STOP_SIGNALS) process.on(name, interrupt);
  try {
    await work(controller.signal);
  } finally {
    for (const name of STOP_SIGNALS) process.off(name, interrupt);
    if (controller.signal.aborted) process.kill(process.pid, controller.signal.reason);
  }
}
