// Everyday jobs on six classes of machine, each with the profile that `init` writes, beside the same file sent raw.
// It goes as a user would: `sim`, `init`, `simulate`. Exits 1 if a bound is missed.
//
//   npm run build && npx tsx bench/everyday.ts [--seeds 1,2,3] [PATTERN]
//
// PATTERN picks jobs by their name, as in "laser" or "photo|dither". The mean is bound only when all jobs run.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import { loadMachine } from '../src/files/load-machine.js';
import { packageFile } from '../src/files/package-file.js';
import { hasShared, shared } from '../test/support/outside.js';
import { atMost, show } from './figures.js';

/** The tolerance in mm, and the others as multiples of the raw run's figure. */
const BOUNDS = { tolerance: 0.03, time: 1.03, meanTime: 0.98, acceleration: 1.03 };
/** What rounding to steps may add to the tolerance. */
const STEPS_OF_ROUNDING = 1.5;

interface Figures {
  readonly duration: number;
  readonly deviation: number;
  readonly peakAcceleration: number;
}
type Comparison = Figures & { readonly raw: Figures };

const { values, positionals } = parseArgs({
  options: { seeds: { type: 'string', default: '1,2,3' } },
  allowPositionals: true,
});
if (!hasShared()) process.exit();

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

try {
  for (const seed of seeds) node(shared('tools/everyday-jobs.mjs'), join(folder, seed), seed);
  const rows = [['job', 'phstep, s', 'raw, s', 'time', 'worst seed', 'acceleration', 'deviation', 'tolerance']];
  const ratios: number[] = [];
  for (const file of readdirSync(join(folder, seeds[0])).filter((name) => pattern.test(name))) {
    const profile = await profileFor(file.split('.')[0]);
    const { tolerance, axes } = loadMachine(profile);
    const step = 1 / Math.min(...axes.map((axis) => axis.stepsPerMm));
    const runs: Comparison[] = seeds.map((seed) =>
      JSON.parse(node(cli, 'simulate', join(folder, seed, file), '--machine', profile, '--json')),
    );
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
} finally {
  rmSync(folder, { recursive: true });
}
