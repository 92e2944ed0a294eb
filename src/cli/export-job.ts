import { statSync } from 'node:fs';
import { extname } from 'node:path';
import type { Command } from 'commander';
import { programOf } from '../controllers/grbl/export/program.js';
import { writeWhole } from '../files/write-whole.js';
import { Refusal } from '../machine/refusal.js';
import { planJob } from '../plan/plan.js';
import { csvRows } from '../runtime/csv.js';
import { interpolate } from '../runtime/interpolate.js';
import type { Motion } from '../runtime/setpoints.js';
import { checkWithProgress } from './check.js';
import { type JobFlags, loadJob } from './job-options.js';
import { ProgressBar } from './progress.js';
import { formatDuration, print, printJson, STOP_SIGNALS, warn } from './terminal.js';

interface ExportFlags extends JobFlags {
  readonly output: string;
  readonly json?: boolean;
}

const GCODE_EXTENSIONS = ['.nc', '.gcode', '.ngc', '.tap'];

export async function exportJob(path: string, flags: ExportFlags, command: Command): Promise<void> {
  const { output } = flags;
  const extension = extname(output).toLowerCase();
  const isGcode = GCODE_EXTENSIONS.includes(extension);
  if (!isGcode && extension !== '.csv')
    command.error(`error: ${output} must end in .csv for setpoints, or .nc for G-code`);
  const { job, machine } = await loadJob(path, flags);
  if (isSameFile(path, output)) command.error(`error: ${output} is the job itself. Name another output file.`);

  const { duration, warnings } = await checkWithProgress(job, machine);
  warn(warnings);
  if (isGcode && job.unrunnable) throw new Refusal(job.name, job.unrunnable.line, job.unrunnable.reason);

  const bar = new ProgressBar('writing');
  function* motions(): Generator<Motion> {
    for (const motion of interpolate(planJob(job, machine))) {
      if (motion.kind === 'setpoints') bar.update((motion.firstTick * machine.period) / duration);
      yield motion;
    }
  }
  function* gcodeRows(): Generator<string> {
    for (const text of programOf(job, machine)) {
      bar.update(job.progress);
      yield `${text}\n`;
    }
  }
  try {
    const rows = isGcode ? gcodeRows() : csvRows(motions(), machine);
    await untilInterrupted((signal) => writeWhole(output, rows, signal));
  } finally {
    bar.clear();
  }
  if (flags.json) printJson({ output, duration, warnings });
  else print(`Wrote ${output}: ${formatDuration(duration)} of motion.`);
}

function isSameFile(a: string, b: string): boolean {
  try {
    const [first, second] = [statSync(a), statSync(b)];
    return first.dev === second.dev && first.ino === second.ino;
  } catch {
    return false;
  }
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
