import { expect, test } from 'vitest';
import { pathOf } from '../../src/path/path.js';
import { limitsOf } from '../../src/plan/limits.js';
import { Planner } from '../../src/plan/planner.js';
import { TrajectorySampler } from '../../src/plan/trajectory.js';
import { interpolate } from '../../src/runtime/interpolate.js';
import { reference } from '../support/machines.js';
import { movesOf, planOf } from '../support/plans.js';

const runsOf = (text) => [...interpolate(planOf(text))].filter(({ kind }) => kind === 'setpoints');

test('a trajectory answers for times between its ticks, in any order', () => {
  const [, segment] = planOf('G1 X100 F3600');
  const sampler = new TrajectorySampler(3);
  sampler.follow(segment);
  const xAt = (seconds) => {
    sampler.moveTo(seconds / reference.period);
    return sampler.point[0];
  };
  // The S-curve: j·t³/6 while the acceleration builds up, and v·(t − (v/a + a/j)/2) at the feed.
  const lag = 1.00025 - (60 / 500 + 0.01) / 2 - xAt(1.00025) / 60;
  expect(lag).toBeGreaterThan(0);
  expect(lag).toBeLessThan(0.002);
  expect(xAt(0.0055) / ((50_000 * 0.0055 ** 3) / 6)).toBeCloseTo(1, 2);
  expect(xAt(1.00075) - xAt(1.00025)).toBeCloseTo(0.03, 10);
});

test('power changes where the job says, between the ticks', () => {
  const pixels = Array.from({ length: 40 }, (_, i) => `X${(i + 1) / 2} S${i + 1}`);
  const runs = runsOf(`M4 G1 F600\n${pixels.join('\n')}`);
  const xs = runs.flatMap((run) => [...run.x]);
  const edges = runs
    .flatMap((run) => run.powerEdges)
    .filter(({ power }, i, all) => power !== all[i - 1]?.power)
    .map(({ tick, power }) => [
      xs[Math.floor(tick)] + (tick % 1) * (xs[Math.ceil(tick)] - xs[Math.floor(tick)]),
      power,
    ]);
  expect(edges).toEqual(pixels.map((_, i) => [expect.closeTo(i / 2, 8), i + 1]));
});

test('arc length counts from the start of the job, through stops and windows', () => {
  const last = runsOf('G1 X1500 F6000\nX0\nG4 P0.1\nG2 X0 Y0 I10 F600').at(-1);
  expect(last.s.at(-1)).toBeCloseTo(3000 + 20 * Math.PI, 6);
});

test('a fourth axis rides along the path and keeps its own limits', () => {
  const rotary = { stepsPerDegree: 10, radius: 20, maxVelocity: 90, maxAcceleration: 300, maxJerk: 10_000 };
  const machine = { ...reference, rotary };
  const [line] = pathOf(movesOf('G1 X10 F3600'), 'job.nc', reference);
  const length = Math.hypot(10, 20 * Math.PI);
  const plan = new Planner(limitsOf(machine)).add({ ...line, length, arc: [0, length], extraAxes: [[0, 180]] });
  const runs = [...interpolate(plan)];
  const turns = runs.flatMap((run) => [...run.axes[3]]);
  expect(turns).toEqual(runs.flatMap((run) => [...run.x].map((x) => expect.closeTo(18 * x, 9))));
  // The fourth axis binds, and its best S-curve takes d/v + v/a + a/j.
  expect(turns.length * machine.period).toBeCloseTo(180 / 90 + 90 / 300 + 0.03, 2);
});
