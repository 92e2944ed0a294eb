// The tick against other ways to find the same points, on the plans of whole jobs.
import { basename } from 'node:path';
import { GCProfiler, getHeapStatistics } from 'node:v8';
import { Bench } from 'tinybench';
import { loadMachine } from '../src/files/load-machine.js';
import { openJob } from '../src/files/open-job.js';
import { packageFile } from '../src/files/package-file.js';
import { Walker } from '../src/path/walker.js';
import { planJob, type Stretch } from '../src/plan/plan.js';
import { Interpolator } from '../src/runtime/interpolator.js';
import { emptySetpoints } from '../src/runtime/setpoints.js';
import { BENCH_JOBS, hasShared, shared } from '../test/support/outside.js';
import { planOf } from '../test/support/plans.js';
import { atLeast, atMost, show } from './figures.js';
import { bezierJsStepper, gaussStepper, type Stepper } from './rivals.js';

/** A rival must come this close to the walker's points, in mm. */
const ACCURACY = 1e-9;

export async function benchTick(): Promise<void> {
  const machine = loadMachine();
  const jobs = ['rosette.nc', 'gear.nc'].map((name) => packageFile(`examples/${name}`));
  if (hasShared()) jobs.push(...BENCH_JOBS.map((name) => shared(`bench/${name}.nc`)));
  const rows = [['job', 'PH', 'Gauss', 'nodes', 'ratio', 'bezier-js', 'ratio', 'whole tick']];
  for (const path of jobs)
    rows.push([basename(path), ...compare(stretchesOf(planJob(await openJob(path, machine), machine)))]);
  show('Finding a point by its arc length, in ns. The whole tick also checks the limits and writes the row.', rows);
  show('A million ticks', [['heap growth', atMost(heapGrowth(), 0.01, ' bytes a tick', 3)]]);
}

const stretchesOf = (plan: ReturnType<typeof planJob>): Stretch[] =>
  [...plan].filter((step) => step.kind === 'stretch').filter(({ firstTick }) => firstTick > 0);

function phStepper(stretch: Stretch): Stepper {
  const walker = new Walker(stretch);
  const { targets } = stretch;
  return (points) => {
    walker.restart(stretch);
    for (let i = 0; i < targets.length; i++) {
      walker.moveTo(targets, i);
      points[3 * i] = walker.x;
      points[3 * i + 1] = walker.y;
      points[3 * i + 2] = walker.z;
    }
  };
}

function compare(stretches: readonly Stretch[]): string[] {
  const outputs = stretches.map(({ targets }) => new Float64Array(3 * targets.length));
  const runOf = (stepperOf: (stretch: Stretch) => Stepper): (() => void) => {
    const steppers = stretches.map(stepperOf);
    return () => {
      for (const [i, step] of steppers.entries()) step(outputs[i]);
    };
  };
  const pointsOf = (run: () => void): number[] => {
    run();
    return outputs.flatMap((points) => [...points]);
  };
  const ph = runOf(phStepper);
  const exact = pointsOf(ph);
  const agrees = (run: () => void): boolean =>
    pointsOf(run).every((value, i) => Math.abs(value - exact[i]) <= ACCURACY);
  const gauss = (order: number): (() => void) => runOf((stretch) => gaussStepper(stretch, order));
  const order = [1, 2, 3, 4, 5].find((nodes) => agrees(gauss(nodes)));
  const bezierJs = runOf(bezierJsStepper);
  if (!order || !agrees(bezierJs)) throw new Error('a rival does not find the same points');

  const bench = new Bench({ time: 300, iterations: 1, warmupTime: 100, warmupIterations: 0, throws: true });
  bench.add('PH', ph).add('Gauss', gauss(order)).add('bezier-js', bezierJs).add('tick', tickerOf(stretches));
  const [ours, quadrature, library, whole] = bench
    .runSync()
    .map(({ result }) => (3e6 * result.latency.p50) / exact.length);
  const ns = (value: number): string => value.toFixed(0);
  return [
    ns(ours),
    ns(quadrature),
    `${order}`,
    atLeast(quadrature / ours, 1.5),
    ns(library),
    atLeast(library / ours, 100, '×', 0),
    ns(whole),
  ];
}

function tickerOf(stretches: readonly Stretch[]): () => void {
  const out = emptySetpoints(0, 1024);
  return () => {
    const interpolator = new Interpolator(stretches[0]);
    for (const stretch of stretches) {
      interpolator.follow(stretch);
      for (let i = 0; i < stretch.targets.length; i++) interpolator.tick(out, i % 1024);
    }
  };
}

/** Bytes for each tick. Making the interpolator and reading the heap take a few kB in all; a collection would hide more. */
function heapGrowth(): number {
  const stretches = stretchesOf(planOf('G2 X0 Y0 I20 P80 F600'));
  const ticks = stretches.reduce((sum, { targets }) => sum + targets.length, 0);
  const run = tickerOf(stretches);
  for (let i = 0; i < 3; i++) run();
  const profiler = new GCProfiler();
  profiler.start();
  const before = getHeapStatistics().used_heap_size;
  run();
  const growth = getHeapStatistics().used_heap_size - before;
  return profiler.stop().statistics.length > 0 ? Infinity : growth / ticks;
}
