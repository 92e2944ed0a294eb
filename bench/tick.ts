// The tick against other ways to find the same points, on the plans of whole jobs.
import { basename } from 'node:path';
import { GCProfiler, getHeapStatistics } from 'node:v8';
import { Bench } from 'tinybench';
import { loadMachine } from '../src/files/load-machine.js';
import { openJob } from '../src/files/open-job.js';
import { packageFile } from '../src/files/package-file.js';
import { ArcLengthSampler } from '../src/path/arc-length-sampler.js';
import { planJob, type TrajectorySegment } from '../src/plan/plan.js';
import { TrajectorySampler } from '../src/plan/trajectory.js';
import { Interpolator } from '../src/runtime/interpolator.js';
import { emptySetpoints, type Setpoints } from '../src/runtime/setpoints.js';
import { BENCH_JOBS, hasShared, shared } from '../test/support/outside.js';
import { planOf } from '../test/support/plans.js';
import { atLeast, atMost, quantile, show } from './figures.js';
import { bezierJsStepper, gaussStepper, type SampledRoute, type Stepper } from './rivals.js';

/** A rival must come this close to the sampler's points, in mm. */
const ACCURACY = 1e-9;

/** The preimage √30·(1 + it). It is no real job, and is shown because bezier-js is at its best on a cubic. */
const PH_CUBIC = 'G5 I10 J0 P0 Q-20 X20 Y30 F600';
/** bezier-js is too slow for a whole job, and gets this many ticks out of every `SAMPLE_SPACING`. */
const [SAMPLE, SAMPLE_SPACING] = [20, 500];

export async function benchTick(): Promise<void> {
  const machine = loadMachine();
  const jobs = ['rosette.nc', 'gear.nc'].map((name) => packageFile(`examples/${name}`));
  if (hasShared()) jobs.push(...BENCH_JOBS.map((name) => shared(`bench/${name}.nc`)));
  const rows: string[][] = [];
  for (const path of jobs) {
    rows.push([basename(path), ...compare(segmentsOf(planJob(await openJob(path, machine), machine)), 100)]);
  }
  rows.push(['one PH cubic', ...compare(segmentsOf(planOf(PH_CUBIC)), 0)]);
  show('Finding a point by its arc length, in ns. The whole tick also checks the limits and writes the row.', [
    ['job', 'PH', 'Gauss', 'nodes', 'ratio', 'bezier-js', 'ratio', 'whole tick'],
    ...rows,
  ]);
  show('A million ticks', [['heap growth', atMost(heapGrowth(), 0, ' bytes', 0)]]);
}

type Sampled = TrajectorySegment & SampledRoute;

function segmentsOf(plan: ReturnType<typeof planJob>): Sampled[] {
  const segments = [...plan].filter((step) => step.kind === 'trajectory').filter(({ firstTick }) => firstTick > 0);
  return segments.map((segment) => {
    const sampler = new TrajectorySampler(segment.machine.axes.length);
    sampler.follow(segment);
    const lengths = Float64Array.from({ length: segment.ticks + 1 }, (_, tick) => {
      sampler.moveTo(tick);
      return sampler.arcLength[0];
    });
    return { ...segment, from: lengths[0], targets: lengths.slice(1) };
  });
}

function phStepper(segment: Sampled): Stepper {
  const sampler = new ArcLengthSampler(segment);
  const { targets } = segment;
  return (points) => {
    sampler.restart(segment);
    for (let i = 0; i < targets.length; i++) {
      sampler.moveTo(targets, i);
      points[3 * i] = sampler.x;
      points[3 * i + 1] = sampler.y;
      points[3 * i + 2] = sampler.z;
    }
  };
}

/** Short, level parts of a plan, spread evenly over its time. */
function samplesOf(segments: readonly Sampled[]): Sampled[] {
  return segments.flatMap((segment) => {
    const { targets, firstTick, starts, pieces } = segment;
    const samples: Sampled[] = [];
    for (let i = SAMPLE_SPACING - (firstTick % SAMPLE_SPACING); i + SAMPLE <= targets.length; i += SAMPLE_SPACING) {
      const [low, high] = [targets[i - 1], targets[i + SAMPLE - 1]].map((s) =>
        Math.max(
          0,
          starts.findLastIndex((start) => start < s),
        ),
      );
      const route = { pieces: pieces.slice(low, high + 1), starts: starts.slice(low, high + 1) };
      if (route.pieces.every(({ position }) => position.every((z, i) => i < 3 || i % 3 < 2 || Math.abs(z) < 1e-9)))
        samples.push({ ...segment, ...route, from: targets[i - 1], targets: targets.slice(i, i + SAMPLE) });
    }
    return samples;
  });
}

interface Entrant {
  readonly run: () => void;
  readonly ticks: number;
  /** Whether it finds the sampler's points. */
  readonly agrees: () => boolean;
}

function entrantOf(segments: readonly Sampled[], stepperOf: (segment: Sampled) => Stepper): Entrant {
  const parts = segments.map((segment) => ({
    segment,
    step: stepperOf(segment),
    points: new Float64Array(3 * segment.targets.length),
  }));
  return {
    run: () => {
      for (const { step, points } of parts) step(points);
    },
    ticks: ticksOf(segments),
    agrees: () =>
      parts.every(({ segment, step, points }) => {
        const exact = points.slice();
        phStepper(segment)(exact);
        step(points);
        return points.every((value, i) => Math.abs(value - exact[i]) <= ACCURACY);
      }),
  };
}

function compare(segments: readonly Sampled[], leadOverLibrary: number): string[] {
  const gauss = (order: number): Entrant => entrantOf(segments, (segment) => gaussStepper(segment, order));
  const order = [1, 2, 3, 4, 5].find((nodes) => gauss(nodes).agrees());
  const bezierJs = entrantOf(samplesOf(segments), bezierJsStepper);
  if (!order || !bezierJs.agrees()) throw new Error('a rival does not find the same points');

  const entrants = [
    entrantOf(segments, phStepper),
    gauss(order),
    bezierJs,
    { run: tickerOf(segments), ticks: ticksOf(segments) },
  ];
  // They take turns, so that a change in the computer's load meets them all.
  const rounds = Array.from({ length: 5 }, () => {
    const bench = new Bench({ time: 60, iterations: 1, warmupTime: 20, warmupIterations: 0, throws: true });
    for (const [i, { run }] of entrants.entries()) bench.add(`${i}`, run, { async: false });
    return bench.runSync().map(({ result }, i) => (1e6 * result.latency.p50) / entrants[i].ticks);
  });
  const [ours, quadrature, library, whole] = entrants.map((_, i) => Math.min(...rounds.map((round) => round[i])));
  const ns = (value: number): string => value.toFixed(0);
  return [
    ns(ours),
    ns(quadrature),
    `${order}`,
    atLeast(quadrature / ours, 1.5),
    ns(library),
    atLeast(library / ours, leadOverLibrary, '×', 0),
    ns(whole),
  ];
}

const ticksOf = (segments: readonly Sampled[]): number =>
  segments.reduce((sum, { targets }) => sum + targets.length, 0);

function tickThrough(interpolator: Interpolator, segments: readonly Sampled[], out: Setpoints): void {
  for (const segment of segments) {
    interpolator.follow(segment);
    for (let i = 0; i < segment.targets.length; i++) interpolator.tick(out, i % 1024);
  }
}

function tickerOf(segments: readonly Sampled[]): () => void {
  const out = emptySetpoints(3, 1024);
  return () => tickThrough(new Interpolator(segments[0]), segments, out);
}

/** Bytes in all, beyond what reading the heap's size takes. A collection could hide some, and counts as endless growth. */
function heapGrowth(): number {
  const segments = segmentsOf(planOf('G2 X0 Y0 I20 P80 F600'));
  const out = emptySetpoints(3, 1024);
  const growthBy = (parts: readonly Sampled[]): number => {
    const interpolator = new Interpolator(segments[0]);
    const profiler = new GCProfiler();
    profiler.start();
    const before = getHeapStatistics().used_heap_size;
    tickThrough(interpolator, parts, out);
    const growth = getHeapStatistics().used_heap_size - before;
    return profiler.stop().statistics.length > 0 ? Infinity : growth;
  };
  // The first rounds leave compiled code on the heap.
  const rounds = Array.from({ length: 9 }, () => growthBy(segments) - growthBy([]));
  return quantile(rounds, 0.5);
}
