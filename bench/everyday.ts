// Everyday jobs on six classes of machine, each with the profile that `init` writes, beside the same file sent raw.
// It goes as a user would: `sim`, `init`, `simulate`. Exits 1 if a bound is missed.
//
//   npm run build && npx tsx bench/everyday.ts [--seeds 1,2,3] [PATTERN]
//   PHSTEP_GRBL_HEX=grbl.hex npx tsx bench/everyday.ts --grbl [PATTERN]
//
// PATTERN picks jobs by their name, as in "laser" or "photo|dither". The mean is bound only when all jobs run.
// --grbl checks the model on real Grbl 1.1h on simavr, with some jobs of the first seed, and judges the rasters' burn.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import { settingsOf } from '../firmware-sim/grbl/settings.js';
import { loadMachine } from '../src/files/load-machine.js';
import { packageFile } from '../src/files/package-file.js';
import { hasShared, shared } from '../test/support/outside.js';
import { GRBL_HEX, hasGrbl } from '../test/support/rig.js';
import { atMost, show } from './figures.js';

/** The tolerance in mm, and the others as multiples of the raw run's figure. */
const BOUNDS = { tolerance: 0.03, time: 1.03, meanTime: 0.98, acceleration: 1.03 };
/** On real Grbl: the share by which the model's time may differ, and a raster's RMS error as a share of full power. */
const GRBL_BOUNDS = { model: 0.03, rawRasterModel: 0.05, shade: 0.04 };
const GRBL_JOBS = ['belt-router.trochoid', 'belt-router.relief', 'plotter.strokes', 'uno-laser.outlines'];
const GRBL_RASTERS = ['uno-laser.photo', 'uno-laser.dither'];
/** What rounding to steps may add to the tolerance. */
const STEPS_OF_ROUNDING = 1.5;

interface Figures {
  readonly duration: number;
  readonly deviation: number;
  readonly peakAcceleration: number;
}
type Comparison = Figures & { readonly raw: Figures };

const { values, positionals } = parseArgs({
  options: { seeds: { type: 'string', default: '1,2,3' }, grbl: { type: 'boolean' } },
  allowPositionals: true,
});
if (!(values.grbl ? hasGrbl() : hasShared())) process.exit();

const seeds = values.seeds.split(',');
const pattern = new RegExp(positionals[0] ?? '');
const cli = packageFile('dist/cli.cjs');
const folder = mkdtempSync(join(tmpdir(), 'phstep-bench-'));
const env = { ...process.env, PHSTEP_STATE: folder };
const node = (...words: string[]): string =>
  execFileSync(process.execPath, words, { env, encoding: 'utf8', stdio: 'pipe' });

/** The profile that `init` writes for the modelled controller of a class. */
async function profileFor(machineClass: string): Promise<string> {
  const profile = join(folder, `${machineClass}.toml`);
  if (existsSync(profile)) return profile;
  const words = [cli, 'sim', '--json', '--machine', shared(`bench/machines/${machineClass}.toml`)];
  const sim = spawn(process.execPath, words, { env, stdio: ['ignore', 'pipe', 'ignore'] });
  const exited = once(sim, 'exit');
  try {
    const [addresses] = await once(sim.stdout, 'data');
    node(cli, 'init', '--port', JSON.parse(addresses).tcp, '--output', profile);
  } finally {
    sim.kill();
    await exited;
  }
  return profile;
}

const timeRatio = ({ duration, raw }: Comparison): number => duration / raw.duration;
const worst = (runs: readonly Comparison[], figure: (run: Comparison) => number): number =>
  Math.max(...runs.map(figure));
const geometricMean = (ratios: readonly number[]): number =>
  Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);

const simulate = (job: string, profile: string): Comparison =>
  JSON.parse(node(cli, 'simulate', job, '--machine', profile, '--json'));

async function onModel(): Promise<void> {
  const rows = [['job', 'phstep, s', 'raw, s', 'time', 'worst seed', 'acceleration', 'deviation', 'tolerance']];
  const ratios: number[] = [];
  for (const file of readdirSync(join(folder, seeds[0])).filter((name) => pattern.test(name))) {
    const profile = await profileFor(file.split('.')[0]);
    const { tolerance, axes } = loadMachine(profile);
    const step = 1 / Math.min(...axes.map((axis) => axis.stepsPerMm));
    const runs = seeds.map((seed) => simulate(join(folder, seed, file), profile));
    ratios.push(...runs.map(timeRatio));
    const acceleration = worst(runs, (run) => run.peakAcceleration / run.raw.peakAcceleration);
    const deviation = worst(runs, (run) => run.deviation);
    rows.push([
      basename(file, '.nc'),
      geometricMean(runs.map((run) => run.duration)).toFixed(2),
      geometricMean(runs.map((run) => run.raw.duration)).toFixed(2),
      `${geometricMean(runs.map(timeRatio)).toFixed(3)}×`,
      atMost(worst(runs, timeRatio), BOUNDS.time, '×', 3),
      atMost(acceleration, BOUNDS.acceleration),
      atMost(deviation, tolerance + STEPS_OF_ROUNDING * step, ' mm', 3),
      atMost(tolerance, BOUNDS.tolerance, ' mm'),
    ]);
  }
  rows.push([
    'geometric mean',
    '',
    '',
    atMost(geometricMean(ratios), positionals[0] ? Infinity : BOUNDS.meanTime, '×', 3),
  ]);
  show(`Against the job sent raw, on seeds ${seeds.join(', ')}. Acceleration and deviation are the worst peaks.`, rows);
}

/** Streams a file to real Grbl in the emulator's time. `job` is the picture that it should burn, if it is a raster. */
function stream(file: string, profile: string, job?: string): { duration: number; shadeError?: number } {
  const settings = Object.entries(settingsOf(loadMachine(profile))).map(([number, value]) => `$${number}=${value}\n`);
  const steps = join(folder, 'steps.csv');
  const input = `${settings.join('')}${readFileSync(file, 'utf8')}G4 P0.1\n`;
  execFileSync(shared('tools/uno-rig'), [GRBL_HEX, steps], { input, env: job ? { ...env, UNO_RIG_POWER: '1' } : env });
  if (job) return JSON.parse(node(shared('tools/check-burn.mjs'), job, steps));
  const pulses = readFileSync(steps, 'utf8').trim().split('\n');
  return { duration: Number.parseFloat(pulses[pulses.length - 1]) - Number.parseFloat(pulses[0]) };
}

async function onGrbl(): Promise<void> {
  const fileOf = (name: string): string => join(folder, seeds[0], `${name}.nc`);
  // The diode laser's dither, at the feed and with the overscan of the Uno's photo.
  const dither = readFileSync(fileOf('diode-laser.dither'), 'utf8');
  writeFileSync(fileOf('uno-laser.dither'), dither.replace('F15000', 'F3000').replace(/(X-?)14S0/g, '$12S0'));
  const miss = (real: number, model: number, bound: number): string =>
    atMost(100 * Math.abs(real / model - 1), 100 * bound, '%', 1);
  const rows = [['job', 'phstep, s', 'off the model', 'raw, s', 'off the model', 'time', 'shade error', 'raw']];
  for (const name of [...GRBL_JOBS, ...GRBL_RASTERS].filter((name) => pattern.test(name))) {
    const [job, exported] = [fileOf(name), join(folder, 'exported.nc')];
    const profile = await profileFor(name.split('.')[0]);
    const picture = GRBL_RASTERS.includes(name) ? job : undefined;
    node(cli, 'export', job, '--machine', profile, '-o', exported);
    const [model, ours, raw] = [
      simulate(job, profile),
      stream(exported, profile, picture),
      stream(job, profile, picture),
    ];
    rows.push([
      name,
      ours.duration.toFixed(2),
      miss(ours.duration, model.duration, GRBL_BOUNDS.model),
      raw.duration.toFixed(2),
      miss(raw.duration, model.raw.duration, picture ? GRBL_BOUNDS.rawRasterModel : GRBL_BOUNDS.model),
      atMost(ours.duration / raw.duration, BOUNDS.time, '×', 3),
      ours.shadeError === undefined ? '' : atMost(ours.shadeError, GRBL_BOUNDS.shade, '', 3),
      raw.shadeError?.toFixed(3) ?? '',
    ]);
  }
  show(`On real Grbl 1.1h, seed ${seeds[0]}: the lines of phstep export, and the job's own.`, rows);
}

try {
  for (const seed of seeds) node(shared('tools/everyday-jobs.mjs'), join(folder, seed), seed);
  await (values.grbl ? onGrbl() : onModel());
} finally {
  rmSync(folder, { recursive: true });
}
