// Input shaping on a modelled belt gantry. Exits 1 if a bound is missed.
//
//   npm run build && PHSTEP_GRBL_HEX=grbl.hex npx tsx bench/shaping.ts [setpoints planning grbl firmware headline]
//
// All five by default. The last three run real firmware on an emulated Uno, and take some minutes.
import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { programOf } from '../src/controllers/grbl/export/program.js';
import { loadMachine } from '../src/files/load-machine.js';
import { packageFile } from '../src/files/package-file.js';
import { withAxes } from '../src/machine/machine.js';
import { planJob } from '../src/plan/plan.js';
import { checkJob } from '../src/plan/summary.js';
import { PulseMeter } from '../src/profile/measure/pulse-meter.js';
import { interpolate } from '../src/runtime/interpolate.js';
import { asRigid } from '../src/shaping/shaping.js';
import { simulateRaw } from '../src/simulation/simulate.js';
import { STAR } from '../test/shaping/frames.js';
import { BENCH_JOBS, hasShared, shared } from '../test/support/outside.js';
import { jobOf, runOf } from '../test/support/plans.js';
import { checkMotion, hasGrbl, hasRig, startRig, streamToGrbl } from '../test/support/rig.js';
import { atMost, quantile, show } from './figures.js';

if (!hasShared()) process.exit();
const PROFILE = shared('bench/flexible.toml');
const machine = loadMachine(PROFILE);
const folder = mkdtempSync(join(tmpdir(), 'phstep-bench-'));
const steps = join(folder, 'steps.csv');

function written(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

const textOf = (name) => readFileSync(shared(`bench/${name}.nc`), 'utf8');
const jobNamed = (name, text) => ({ name, text, file: written(`${name}.nc`, text) });
const fast = ['lettering', 'logo-engrave', 'smooth-curves'].map((name) =>
  jobNamed(`${name} at F4800`, textOf(name).replaceAll('F3600', 'F4800')),
);
const star = jobNamed('star', STAR);

const mean = (ratios) => ratios.reduce((product, ratio) => product * ratio ** (1 / ratios.length), 1);
const mm = (value) => value.toFixed(3);
const figuresOf = ({ duration, tipDeviation }) => [duration.toFixed(2), mm(tipDeviation)];
function verdict({ faults }) {
  if (faults.length > 0) process.exitCode = 1;
  return faults.length > 0 ? `MISSED: ${faults.join(', ')}` : 'passes';
}

async function setpoints() {
  const [rows, ratios] = [[], []];
  for (const { name, text, file } of [...BENCH_JOBS.map((name) => jobNamed(name, textOf(name))), ...fast]) {
    const csv = runOf(text, machine).map(({ tick, point }) => [tick * machine.period, ...point].join());
    const judged = checkMotion(file, written('setpoints.csv', `t,x,y,z\n${csv.join('\n')}`), PROFILE);
    const rigid = await checkJob(jobOf(text, machine), asRigid(machine));
    ratios.push(judged.duration / rigid.duration);
    const detuned = atMost(judged.detunedDeviation, 0.1, '', 3);
    rows.push([
      name,
      judged.duration.toFixed(2),
      `${ratios.at(-1).toFixed(3)}×`,
      mm(judged.tipDeviation),
      detuned,
      verdict(judged),
    ]);
  }
  show('Shaped setpoints', [
    ['job', 's', 'of the time with no resonance', 'tool, mm', 'modes 10% off', 'check-motion'],
    ...rows,
    ['geometric mean', '', atMost(mean(ratios), 1.08, '×', 3)],
  ]);
}

function planning() {
  const timeOf = (profile, through) => {
    const start = process.cpuUsage().user;
    for (const name of BENCH_JOBS) for (const _ of through(planJob(jobOf(textOf(name), profile), profile)));
    return process.cpuUsage().user - start;
  };
  const ratioOf = (through) => {
    const ratios = Array.from({ length: 15 }, () => timeOf(machine, through) / timeOf(asRigid(machine), through));
    return quantile(ratios, 0.5);
  };
  show('Processor time for the eight jobs, over that with no resonance', [
    [
      'planning',
      atMost(
        ratioOf((plan) => plan),
        1.3,
      ),
    ],
    ['with the tick and the shaper', atMost(ratioOf(interpolate), Infinity)],
  ]);
}

const limitedTo = (maxAcceleration) => withAxes(machine, (axis) => ({ ...axis, maxAcceleration }));

/** Streams lines to real Grbl, and judges its pulses at the tool. */
function onGrbl({ file }, lines, acceleration = 3000) {
  streamToGrbl(limitedTo(acceleration), lines, steps);
  return checkMotion(file, steps, PROFILE);
}

const shapedOnGrbl = (job) => onGrbl(job, [...programOf(jobOf(job.text, machine), machine)].join('\n'));

/** The profiler's own figure for the latest pulses, over the judge's. */
function agreement({ text }, judged) {
  const meter = new PulseMeter(jobOf(text, machine), machine);
  for (const [time, axis, position] of readFileSync(steps, 'utf8')
    .split('\n')
    .map((row) => row.split(',')))
    if (['x', 'y', 'z'].includes(axis)) meter.step(Number(time), 'xyz'.indexOf(axis), Number(position));
  return atMost(100 * Math.abs(meter.finish().tipDeviation / judged.tipDeviation - 1), 10, '%', 1);
}

function grbl() {
  if (!hasGrbl()) return;
  const rows = [...fast, star].map((job) => {
    const raw = onGrbl(job, job.text);
    const shaped = shapedOnGrbl(job);
    return [
      job.name,
      ...figuresOf(shaped),
      ...figuresOf(raw),
      atMost(shaped.duration / raw.duration, 1.15),
      agreement(job, shaped),
      verdict(shaped),
    ];
  });
  const heads = ['job', 'phstep, s', 'tool, mm', 'raw, s', 'tool, mm', 'time', 'profiler off by', 'check-motion'];
  show('Through Grbl 1.1h at 3,000 mm/s²', [heads, ...rows]);
}

async function firmware() {
  if (!hasRig()) return;
  const profile = written('firmware.toml', readFileSync(PROFILE, 'utf8').replace('"grbl"', '"phstep"'));
  const rows = [];
  for (const { name, file } of [...fast, star]) {
    const rig = await startRig(packageFile('hardware/uno/phstep.hex'));
    try {
      const line = [packageFile('dist/cli.cjs'), 'run', file, '--yes', '--json', '--port', rig.port, '-m', profile];
      const env = { ...process.env, PHSTEP_STATE: folder };
      const planned = JSON.parse((await promisify(execFile)(process.execPath, line, { env })).stdout);
      await rig.stop();
      const real = checkMotion(file, rig.steps, PROFILE);
      rows.push([
        name,
        real.duration.toFixed(2),
        atMost(real.duration / planned.duration, 1.01, '×', 3),
        mm(real.tipDeviation),
        verdict(real),
      ]);
    } finally {
      await rig.remove();
    }
  }
  show("On phstep's firmware", [['job', 's', "of the plan's time", 'tool, mm', 'check-motion'], ...rows]);
}

/** The highest acceleration, in steps of 25 mm/s², at which the job sent raw is as true as `deviation` on real Grbl. */
async function rawAsTrue(job, deviation) {
  const lines = job.text.split('\n').map((text) => ({ text, progress: 0 }));
  for (let acceleration = 1000; acceleration > 0; acceleration -= 25) {
    // The simulator is much quicker, and rules out what is clearly less true.
    const { tipDeviation } = await simulateRaw(jobOf(job.text, machine), limitedTo(acceleration), lines);
    if (tipDeviation > 1.05 * deviation) continue;
    const raw = onGrbl(job, job.text, acceleration);
    if (raw.tipDeviation <= deviation) return { raw, acceleration };
  }
  throw new Error(`${job.name} is never as true when sent raw`);
}

async function headline() {
  if (!hasGrbl()) return;
  const [rows, ratios] = [[], []];
  for (const job of fast) {
    const shaped = shapedOnGrbl(job);
    const { raw, acceleration } = await rawAsTrue(job, shaped.tipDeviation);
    ratios.push(shaped.duration / raw.duration);
    rows.push([job.name, ...figuresOf(shaped), ...figuresOf(raw), `${acceleration}`, `${ratios.at(-1).toFixed(2)}×`]);
  }
  show('Through Grbl 1.1h, against raw G-code with the acceleration lowered until the tool is as true', [
    ['job', 'phstep, s', 'tool, mm', 'raw, s', 'tool, mm', 'at mm/s²', 'time'],
    ...rows,
    ['geometric mean', '', '', '', '', '', atMost(mean(ratios), 0.7)],
  ]);
}

const PARTS = { setpoints, planning, grbl, firmware, headline };
try {
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS)) {
    if (!(name in PARTS)) throw new Error(`The parts are: ${Object.keys(PARTS).join(', ')}.`);
    await PARTS[name]();
  }
} finally {
  rmSync(folder, { recursive: true });
}
