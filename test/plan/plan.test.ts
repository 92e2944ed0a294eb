import { readFileSync } from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { cornerJob, smoothJob } from '../../bench/jobs.js';
import { lastTickOf, TrajectorySampler } from '../../src/plan/trajectory.js';
import { SetpointMeter } from '../../src/profile/measure/setpoint-meter.js';
import { interpolate } from '../../src/runtime/interpolate.js';
import { faultOf } from '../support/judge.js';
import { mill, reference } from '../support/machines.js';
import { jobOf, movesOf, planOf, rowsAlong, runOf } from '../support/plans.js';

const timeOf = (text, machine = reference) => runOf(text, machine).at(-1).tick * machine.period;
const faultIn = (text, machine = reference, tolerance = machine.tolerance) =>
  faultOf(runOf(text, machine), movesOf(text, machine), { ...machine, tolerance });
const linesOf = (points) =>
  [...points]
    .map((point) => `G1${point.map((value, axis) => ` ${'XYZ'[axis]}${value.toFixed(4)}`).join('')}`)
    .join('\n');
const along = (count, at) => linesOf(Array.from({ length: count }, (_, i) => at((i + 1) / count)));
const withAxes = (machine, change) => ({ ...machine, axes: machine.axes.map((axis) => ({ ...axis, ...change })) });
const gapTo = (rows, target) =>
  Math.min(...rows.map(({ point }) => Math.hypot(...point.map((value, axis) => value - target[axis]))));
const restsIn = (rows) => rows.slice(1).filter(({ feed }, i) => feed === 0 && rows[i].feed > 0).length;

describe('a straight move', () => {
  // The time-optimal S-curve takes d/v + v/a + a/j.
  test.each([
    ['G1 X100 F3600', reference, 100 / 60 + 60 / 500 + 0.01],
    ['G0 X100', reference, 100 / 100 + 100 / 500 + 0.01],
    ['G0 X100 Y100', reference, 100 / 100 + 100 / 500 + 0.01],
    ['G0 Z-20', mill, 20 / 10 + 10 / 60 + 0.03],
    ['G0 X100 Y100', mill, 100 / 40 + 40 / 150 + 0.025],
  ])('%s takes the time of the best S-curve', (text, machine, best) => {
    expect(timeOf(text, machine)).toBeGreaterThanOrEqual(best - machine.period);
    expect(timeOf(text, machine)).toBeLessThan(best + 0.005 + 4 * machine.period);
  });

  test('goes on for longer than a window without slowing', () => {
    const cruise = runOf('G1 X1000 F600').slice(100, -100);
    expect(cruise.length).toBeGreaterThan(99_000);
    expect(cruise.filter(({ feed }) => Math.abs(feed - 10) > 1e-7)).toEqual([]);
  });

  test('reaches its feed although braking takes many windows', () => {
    const heavy = withAxes(reference, { maxAcceleration: 2, maxJerk: 2000 });
    expect(timeOf('G1 X4000 F3600', heavy)).toBeCloseTo(4000 / 60 + 60 / 2, 1);
  });
});

test('a circle is cut at its feed, to a part in a million', () => {
  const rows = runOf('G2 X0 Y0 I30 F3600');
  for (let i = 300; i < rows.length - 300; i++) {
    const [a, b] = [rows[i - 1].point, rows[i].point];
    expect(Math.hypot(b[0] - 30, b[1])).toBeCloseTo(30, 6);
    expect(Math.hypot(b[0] - a[0], b[1] - a[1]) / (60 * Math.sin(0.001))).toBeCloseTo(1, 6);
  }
});

test('arcs are as quick as the same shapes in lines', () => {
  const { PI, cos, sin } = Math;
  const ratios = [0.5, 3, 20].flatMap((r) => {
    const turn = (x, from, sweep, z = 0) =>
      along(Math.ceil(10 * Math.abs(sweep) * Math.sqrt(r)), (t) => [
        x + r * cos(from + sweep * t),
        r * sin(from + sweep * t),
        z * t,
      ]);
    const shapes = [
      [`G2 X${2 * r} I${r}\nG3 X${4 * r} I${r}\nG1 Y5`, `${turn(r, PI, -PI)}\n${turn(3 * r, PI, PI)}\nG1 Y5`],
      [`G2 X0 Y0 I${r} P3`, turn(r, PI, -6 * PI)],
      [`G2 X0 Y0 Z-2 I${r} P3`, turn(r, PI, -6 * PI, -2)],
    ];
    return [reference, mill].flatMap((machine) =>
      shapes.map(([arcs, lines]) => timeOf(`F3600 ${arcs}`, machine) / timeOf(`F3600 ${lines}`, machine)),
    );
  });
  expect(ratios.reduce((a, b) => a * b) ** (1 / ratios.length)).toBeLessThan(1.002);
  expect(Math.max(...ratios)).toBeLessThan(1.01);
});

describe('corners', () => {
  const square = 'G1 X10 F3600\nY10\nX0\nY0';

  test('are rounded without a stop, and a reversal stops', () => {
    expect(restsIn(runOf(square))).toBe(1);
    expect(gapTo(runOf(square), [10, 0, 0])).toBeGreaterThan(0.01);
    expect(restsIn(runOf('G1 X10 F3600\nX0'))).toBe(2);
  });

  test('leave the middle of each side where it was drawn', () => {
    const middle = runOf(square).filter(({ point: [x, y] }) => x > 5 && Math.abs(y - 5) < 1);
    expect(Math.max(...middle.map(({ point: [x] }) => Math.abs(x - 10)))).toBeLessThan(reference.tolerance / 10);
  });

  test('are each met at rest under G61', () => {
    expect(restsIn(runOf(`G61\n${square}`))).toBe(4);
    expect(faultIn(`G61\n${square}`, reference, 1e-6)).toBeUndefined();
  });

  test.each([0.002, 0.5])('use the tolerance of G64 P%d, and keep it', (tolerance) => {
    const text = `G64 P${tolerance}\n${square}`;
    expect(faultIn(text, reference, tolerance)).toBeUndefined();
    expect(gapTo(runOf(text), [10, 0, 0])).toBeGreaterThan(0.4 * tolerance);
    expect(Math.sign(timeOf(square) - timeOf(text))).toBe(Math.sign(tolerance - reference.tolerance));
  });

  test('never swing past an end of the travel', () => {
    expect(faultIn(square, withAxes(reference, { travel: [0, 10] }))).toBeUndefined();
    expect(Math.max(...runOf(square).map(({ point }) => point[0]))).toBeGreaterThan(10);
  });
});

test.each([
  ['a smooth curve', smoothJob(12_000)],
  ['a run of corners', cornerJob(1200)],
])('%s that is many windows long is followed without a stop', (_, points) => {
  const text = `F3600\n${linesOf(points)}`;
  const rows = runOf(text);
  expect([...planOf(text)].length).toBeGreaterThan(3);
  expect(restsIn(rows)).toBe(1);
  expect(faultOf(rows, movesOf(text), reference)).toBeUndefined();
});

test('a fast move may run into one whose feed is slower than a crawl', () => {
  const machine = { ...mill, period: 0.004, tolerance: 0.05 };
  for (const feed of [0.05, 0.1, 0.17, 0.3])
    expect(faultIn(`G3 I0.05 Z-12 F7000\nG1 Y-0.00011 F${feed}`, machine)).toBeUndefined();
});

test('a slow Z axis does not slow the cuts at one height', () => {
  const slow = {
    ...reference,
    axes: reference.axes.with(2, { ...reference.axes[2], maxAcceleration: 20, maxJerk: 100 }),
  };
  const [plunge, cut] = ['G1 Z-1 F3600', linesOf(cornerJob(100))];
  expect(faultIn(`${plunge}\n${cut}\nG0 Z0`, slow)).toBeUndefined();
  expect(timeOf(`${plunge}\n${cut}`, slow)).toBeLessThan(timeOf(plunge, slow) + 1.02 * timeOf(`F3600\n${cut}`));
});

test('the gear takes no longer as X and Y get more acceleration', () => {
  const gear = readFileSync(new URL('../../examples/gear.nc', import.meta.url), 'utf8');
  const [slow, fast] = [1000, 5000].map((maxAcceleration) => {
    const axes = reference.axes.map((axis, i) => (i < 2 ? { ...axis, maxAcceleration } : axis));
    return lastTickOf([...planOf(gear, { ...reference, axes })].findLast(({ kind }) => kind === 'trajectory'));
  });
  expect(fast).toBeLessThan(slow);
});

test('a jerk limit that is close to the rounding of the setpoints is kept', () => {
  const limits = [
    [739, 40_500, 516_000],
    [4.07, 1780, 65.9],
    [1.48, 166, 64.4],
  ];
  const axes = limits.map(([maxVelocity, maxAcceleration, maxJerk]) => ({
    stepsPerMm: 100,
    maxVelocity,
    maxAcceleration,
    maxJerk,
  }));
  const text = 'G1 Z0.000107 F120000\nY-0.00157\nG0 Y-2.30157\nG1 X-0.186\nZ0.084312 F94.5\nG0 Y4.878433';
  expect(faultIn(text, { ...reference, tolerance: 0.029, period: 0.0001, axes })).toBeUndefined();
});

test.each(['G1 X100 F0.5', 'G2 X20 I10 F0.5'])('%s is planned without visiting its millions of ticks', (text) => {
  const visits = vi.spyOn(TrajectorySampler.prototype, 'moveTo');
  expect(lastTickOf([...planOf(text)].at(-1))).toBeGreaterThan(3_000_000);
  expect(visits.mock.calls.length).toBeLessThan(10_000);
  visits.mockRestore();
});

describe("a laser's rapid_tolerance", () => {
  const wide = { ...reference, tool: { ...reference.tool, rapidTolerance: 0.5 } };
  const text = 'M4 S500\nG1 X10 F3600\nG0 Y10\nG1 X20\nG0 X30 Y0\nG1 Y-10';
  const lit = (rows) => rows.filter(({ line }) => line % 2 === 0);
  const offCuts = ({ point: [x, y] }) => Math.min(Math.abs(y), Math.abs(y - 10), Math.abs(x - 30));

  test('lets the rapids swing wide and saves time, while the cuts keep the tolerance', () => {
    expect(faultIn(text, wide, 0.5)).toBeUndefined();
    expect(faultIn(text, wide, 0.25)).toMatch('strays');
    expect(Math.max(...lit(runOf(text, wide)).map(offCuts))).toBeLessThanOrEqual(reference.tolerance);
    expect(timeOf(text, wide)).toBeLessThan(0.98 * timeOf(text));
  });

  test('is left out of the measured deviation, but only as far as the profile allows', () => {
    const deviationOn = (machine) => {
      const meter = new SetpointMeter(jobOf(text, machine), machine);
      for (const motion of interpolate(planOf(text, wide))) meter.add(motion);
      return meter.finish().deviation;
    };
    expect(deviationOn(wide)).toBeLessThanOrEqual(reference.tolerance);
    expect(deviationOn({ ...wide, tool: { ...wide.tool, rapidTolerance: 0.2 } })).toBeGreaterThan(0.1);
  });

  test('does nothing while the laser is off, or where it could pass an end of the travel', () => {
    expect(faultIn(text.replace('M4', 'M5'), wide)).toBeUndefined();
    expect(faultIn(text, withAxes(wide, { travel: [-10.1, 30.1] }), 0.5)).toBeUndefined();
  });
});

test('events come at rest and in order, and a dwell leaves its ticks out', () => {
  const steps = [...planOf('M3 S500\nG1 X5 F600\nG4 P0.25\nG1 X10\nM5')].slice(1);
  expect(steps.map(({ kind }) => kind)).toEqual(['tool', 'trajectory', 'dwell', 'trajectory', 'tool']);
  expect(steps[3].firstTick).toBe(steps[1].firstTick + steps[1].ticks + 250);
});

test('each setpoint knows its source line and its power', () => {
  for (const { point, line, power } of runOf('M3\nG1 X1 F600 S10\nX2 S20\nX3 S30').slice(1)) {
    if (Math.abs(point[0] - Math.round(point[0])) > 1e-9)
      expect([line - 1, power / 10]).toEqual([Math.ceil(point[0]), Math.ceil(point[0])]);
  }
});

test('a curve that is already PH is followed exactly', () => {
  // The preimage √30·(1 + it) gives x = 30t − 10t³ and y = 30t².
  const rows = runOf('G5 I10 J0 P0 Q-20 X20 Y30 F1200');
  for (const { point } of rows) {
    const t = Math.sqrt(point[1] / 30);
    expect(point[0]).toBeCloseTo(30 * t - 10 * t ** 3, 9);
  }
});

test('the judge of these tests finds a broken limit and a missed corner', () => {
  const moves = movesOf('G1 X10 F3600\nY10');
  const rows = rowsAlong(moves);
  expect(faultOf(rows, moves, withAxes(reference, { maxJerk: 40_000 }))).toMatch('derivative 3');
  expect(faultOf(rows, moves, { ...reference, tolerance: 0.005 })).toMatch('strays');
});
