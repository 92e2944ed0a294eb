// Real Grbl 1.1h on simavr, beside the plan and the model. Prints Markdown tables, and exits 1 if a bound is missed.
//
//   npm run build && PHSTEP_GRBL_HEX=grbl.hex npx tsx bench/grbl.ts [--only run|raw] [--machine F.toml] [JOB...]
//
// A job is a file of absolute G0 and G1 moves, or the name of a benchmark job; all eight by default.
import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { parseArgs, promisify } from 'node:util';
import { loadMachine } from '../src/files/load-machine.js';
import { packageFile } from '../src/files/package-file.js';

import { BENCH_JOBS, shared } from '../test/support/outside.js';
import { checkMotion, hasGrbl, startGrbl, streamToGrbl } from '../test/support/rig.js';

/** Shares of the other time, and of an axis's limit: perfect pulses at the limit read 1.05 over 20 ms. */
const BOUNDS = { simulate: 0.03, plan: 0.07, acceleration: 1.12 };
/** The reference machine's. At 20,000 steps/s, half of Grbl's pulses are missing from the log, whoever sends the job. */
const RIG_STEP_RATE = 8000;
const ELLIPSE = { name: 'dense-ellipse', duration: 3.8, feedError: 0.005, simulateRaw: 0.1 };

const { values, positionals } = parseArgs({
  options: { only: { type: 'string' }, machine: { type: 'string', default: shared('bench/reference.toml') } },
  allowPositionals: true,
});
if (!hasGrbl()) process.exit();

const machine = loadMachine(values.machine);
if (machine.axes.some((axis) => axis.maxVelocity * axis.stepsPerMm > RIG_STEP_RATE)) {
  console.warn(`Above ${RIG_STEP_RATE} steps/s the emulator may lose pulses, and then only the times hold.`);
}
const isReference = machine.name === 'reference';
const jobs = (positionals.length > 0 ? positionals : BENCH_JOBS).map((job) => ({
  name: basename(job, '.nc'),
  file: BENCH_JOBS.includes(job) ? shared(`bench/${job}.nc`) : job,
}));
const folder = mkdtempSync(join(tmpdir(), 'phstep-bench-'));

async function phstep(...words) {
  const line = [packageFile('dist/cli.cjs'), ...words, '--machine', values.machine, '--json'];
  const { stdout } = await promisify(execFile)(process.execPath, line, {
    env: { ...process.env, PHSTEP_STATE: folder },
  });
  return JSON.parse(stdout);
}

function judged(text, holds) {
  if (!holds) process.exitCode = 1;
  return holds ? text : `${text} MISSED`;
}

function beside(real, other, bound) {
  const share = real / other - 1;
  return judged(`${other.toFixed(2)} (${share < 0 ? '' : '+'}${(100 * share).toFixed(1)}%)`, Math.abs(share) <= bound);
}

const peakOf = ({ acceleration }) => Math.max(...acceleration).toFixed(0);

/** `phstep run` through a serial port, in real time. An error reply ends it with status 3, and so ends the bench. */
async function run({ name, file }) {
  const simulated = await phstep('simulate', file);
  const rig = await startGrbl(machine);
  try {
    const planned = await phstep('run', file, '--yes', '--port', rig.port);
    await rig.stop();
    const real = checkMotion(file, rig.steps, values.machine);
    const isEllipse = isReference && name === ELLIPSE.name;
    const shares = real.acceleration.map((peak, axis) => peak / machine.axes[axis].maxAcceleration);
    return [
      judged(real.duration.toFixed(2), !isEllipse || real.duration <= ELLIPSE.duration),
      beside(real.duration, planned.duration, BOUNDS.plan),
      beside(real.duration, simulated.duration, BOUNDS.simulate),
      judged(`${peakOf(real)} (${Math.max(...shares).toFixed(2)}×)`, Math.max(...shares) <= BOUNDS.acceleration),
      real.deviation.toFixed(4),
      isEllipse ? judged(`${(100 * real.feedError).toFixed(2)}%`, real.feedError <= ELLIPSE.feedError) : '',
      judged(real.faults.join(', ') || 'passes', real.faults.length === 0),
    ];
  } finally {
    await rig.remove();
  }
}

/** The job's own lines, as an ordinary sender streams them. */
async function raw({ name, file }) {
  const simulated = await phstep('simulate', file, '--raw');
  const steps = join(folder, 'steps.csv');
  streamToGrbl(machine, readFileSync(file, 'utf8'), steps);
  const real = checkMotion(file, steps, values.machine);
  const isEllipse = name === ELLIPSE.name;
  return [
    real.duration.toFixed(2),
    beside(real.duration, simulated.duration, isEllipse ? ELLIPSE.simulateRaw : BOUNDS.simulate),
    peakOf(real),
    real.deviation.toFixed(4),
    isEllipse ? `${(100 * real.feedError).toFixed(2)}%` : '',
  ];
}

async function printTable(measure, ...heads) {
  const print = (cells) =>
    console.log(`| ${cells.map((cell, i) => cell.padEnd(Math.max(15, heads[i].length))).join(' | ')} |`);
  print(heads);
  print(heads.map(() => '---'));
  for (const job of jobs) print([job.name, ...(await measure(job))]);
  console.log();
}

const MOTION = ['peak, mm/s²', 'deviation, mm', 'feed error, RMS'];
try {
  if (values.only !== 'raw')
    await printTable(run, 'phstep run', 'Grbl, s', 'plan, s', 'simulate, s', ...MOTION, 'check-motion');
  if (values.only !== 'run') await printTable(raw, 'sent raw', 'Grbl, s', 'simulate, s', ...MOTION);
} finally {
  rmSync(folder, { recursive: true });
}
