import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { openController } from '../../src/controllers/connect.js';
import { bearableAccelerations } from '../../src/path/budget.js';
import { planJob } from '../../src/plan/plan.js';
import { checkJob } from '../../src/plan/summary.js';
import { PulseMeter } from '../../src/profile/measure/pulse-meter.js';
import { measureSetpoints } from '../../src/profile/measure/setpoint-meter.js';
import { csvRows } from '../../src/runtime/csv.js';
import { interpolate } from '../../src/runtime/interpolate.js';
import { scheduleJob } from '../../src/runtime/realtime/job-motion.js';
import { Stages } from '../../src/runtime/stages.js';
import { asRigid } from '../../src/shaping/shaping.js';
import { boardFor } from '../../src/simulation/boards.js';
import { simulatePlan, simulateRaw } from '../../src/simulation/simulate.js';
import { VirtualTransport } from '../../src/simulation/virtual-transport.js';
import { faultOf } from '../support/judge.js';
import { jobOf, movesOf, planOf, rowsOf, runOf } from '../support/plans.js';
import { flexible, gantry, mode, STAR, toolPoints } from './frames.js';

const pointsOf = (rows) => rows.map(({ point }) => point);

/** The first thing wrong with the motors' points: they must keep the limits, and the tool the tolerance. */
function faultAtTool(points, text, machine, { tolerance = machine.tolerance, detuning = 1 } = {}) {
  const moves = movesOf(text, machine).map((move) => ({ ...move, feed: Infinity }));
  const asRows = (list) => list.map((point, tick) => ({ point, tick }));
  const free = machine.axes.map(() => ({ maxVelocity: Infinity, maxAcceleration: Infinity, maxJerk: Infinity }));
  const tool = [...toolPoints(points, machine, detuning), points.at(-1)];
  return (
    faultOf(asRows(points), moves, { ...machine, tolerance: 1 }) ??
    faultOf(asRows(tool), moves, { ...machine, axes: free, tolerance })
  );
}

const number = (min, max) => fc.double({ min, max, noNaN: true });
const frames = fc.tuple(number(20, 80), number(0.03, 0.15)).map((values) => mode(...values));
/** Short lines at any angle, reversals and arcs. */
const jobs = fc
  .array(fc.tuple(fc.integer({ min: -40, max: 40 }), fc.integer({ min: -40, max: 40 }), fc.boolean()), {
    minLength: 3,
    maxLength: 8,
  })
  .map((moves) =>
    moves.map(([x, y, isArc]) => (isArc && x ? `G2 X${x / 5} I${x / 10}` : `G1 X${x / 10 || 1} Y${y / 10}`)),
  )
  .map((lines) => `G91 F4800\n${lines.join('\n')}\n`);
const check = (...args) => fc.assert(fc.property(...args), { seed: 15, numRuns: process.env.PHSTEP_LONG ? 500 : 12 });

describe('shaped setpoints', () => {
  it('keep the tolerance at the tool on frames from 20 to 80 Hz', () =>
    check(frames, frames, jobs, (x, y, text) => {
      const machine = gantry(x, y);
      expect(faultAtTool(pointsOf(runOf(text, machine)), text, machine)).toBeUndefined();
    }));

  // Only a stated uncertainty bounds every job: circles that are run at a soft frame's own rate can stray further.
  it('keep twice the tolerance on a star when those frames are 10% out of tune', () =>
    check(frames, frames, fc.constantFrom(0.9, 1.1), (x, y, detuning) => {
      const machine = gantry(x, y);
      expect(faultAtTool(pointsOf(runOf(STAR, machine)), STAR, machine, { detuning, tolerance: 0.1 })).toBeUndefined();
    }));

  it('are needed: without them the tool strays', () => {
    expect(faultAtTool(pointsOf(runOf(STAR, asRigid(flexible))), STAR, flexible)).toMatch(/strays/);
  });

  it.each([
    ['shaper = "none"', 1],
    ['shaper = "mzv"', 1],
    ['shaper = "ei"', 1],
    ['second_resonance = 55', 1],
    ['uncertainty = 0.15', 0.85],
  ])('keep the tolerance with %s', (line, detuning) => {
    const machine = gantry(`${mode(35)}\n${line}`, `${mode(25)}\n${line}`);
    expect(faultAtTool(pointsOf(runOf(STAR, machine)), STAR, machine, { detuning })).toBeUndefined();
  });

  it('keep a tighter tolerance that the job asks for', () => {
    const text = `G64 P0.01\n${STAR}`;
    expect(faultAtTool(pointsOf(runOf(text, flexible)), text, flexible, { tolerance: 0.01 })).toBeUndefined();
  });

  it.each(['G64 P0.5', '(phstep shaping off)'])('use more acceleration on a soft frame after %s', (line) => {
    const machine = gantry(mode(15), mode(15));
    const rows = runOf(`G0 X30\n${line}\nG0 X0\nG64 P0.05\n(phstep shaping on)\nG0 X30\n`, machine);
    const [before, after] = [1, 3].map((number) => rows.filter((row) => row.line === number && row.feed > 0).length);
    expect(after).toBeLessThan(0.95 * before);
  });

  it('rest exactly on the programmed point at each event, within the travel, and in the time that is told', async () => {
    const machine = gantry(`${mode(42)}\ntravel = [0, 10]`, mode(30));
    const text = 'G1 X10 Y3 F4800\nG4 P0.1\nX0 Y4\n';
    const motions = [...interpolate(planOf(text, machine))];
    const dwell = motions.findIndex(({ kind }) => kind === 'dwell');
    const { point, feed } = rowsOf(motions.slice(0, dwell)).at(-1);
    expect([...point, feed]).toEqual([expect.closeTo(10, 12), expect.closeTo(3, 12), 0, 0]);
    const rows = rowsOf(motions);
    expect(rows.every(({ point: [x] }) => x > -1e-12 && x < 10 + 1e-12)).toBe(true);
    expect((await checkJob(jobOf(text, machine), machine)).duration).toBeCloseTo(rows.at(-1).tick / 1000, 9);
  });

  it('switch a laser where the tool is, not the motor, even while it speeds up', () => {
    const motions = [...interpolate(planOf('M4\nG1 Y0.1 F4800 S0\nY0.6 S500\nY5 S0\n', flexible))];
    const points = pointsOf(rowsOf(motions));
    const edges = motions.flatMap((run) => run.powerEdges ?? []);
    const { tick } = edges.findLast((edge, i) => edge.power === 0 && edges[i - 1]?.power === 500);
    const at = (list) => list[Math.floor(tick)][1] * (1 - (tick % 1)) + list[Math.ceil(tick)][1] * (tick % 1);
    expect(Math.abs(at(toolPoints(points, flexible)) - 0.6)).toBeLessThan(0.025);
    expect(Math.abs(at(points) - 0.6)).toBeGreaterThan(0.05);
  });

  it("are the same on the wall's clock, where runs are short", async () => {
    const text = 'M4\nG1 X2 F4800 S100\nY2 S200\nG4 P0\nX0\n';
    const motions = [];
    for await (const motion of scheduleJob(jobOf(text, flexible), flexible)) motions.push(motion);
    expect(rowsOf(motions)).toEqual(runOf(text, flexible));
  });

  it("are exported with the path's curvature where the tool is", () => {
    const csv = [...csvRows(planOf('G61 G3 X20 I10 F4800\nG1 X30\n', flexible), flexible, true)];
    const rows = csv.slice(1).map((row) => row.split(',').map(Number));
    const [arc, line] = [1, 2].map((number) => rows.filter((row) => row[5] === number && row[6] > 0));
    for (const row of arc) expect(row[8]).toBeCloseTo(0.1, 2);
    expect(line.at(-1)[8]).toBe(0);
  });

  it('delay a rotary axis as much as the others, and count its turn into the feed', () => {
    const rotary = { stepsPerDegree: 40, radius: 90 / Math.PI, maxVelocity: 400, maxAcceleration: 9000, maxJerk: 1e6 };
    const runs = [...interpolate(planOf('G93 G1 Y30 A80 F60\n', { ...flexible, rotary }))];
    const [y, a, feed] = [({ y }) => y, ({ axes }) => axes[3], ({ feed }) => feed].map((of) =>
      runs.flatMap((run) => [...of(run)]),
    );
    expect([a[500] / 80, feed[500], a.at(-1)]).toEqual([y[500] / 30, 50, 80].map((value) => expect.closeTo(value, 6)));
  });

  it('are switched off and on by a comment', () => {
    const text = 'G1 X5 F4800\n(phstep shaping off)\nY5\n (PHSTEP SHAPING ON) \nX0\n';
    const runs = [...interpolate(planOf(text, flexible))].filter(({ feed }) => feed.some(Boolean));
    const shaped = new Map(runs.map((run) => [run.line.at(-1), run.unshaped !== undefined]));
    expect([...shaped]).toEqual([
      [1, true],
      [3, false],
      [5, true],
    ]);
  });
});

describe('on CoreXY', () => {
  const coreXy = (...settings) => ({ ...gantry(...settings), kinematics: 'corexy' });

  // With unlike shapers, each motor gets some of the other's motion.
  it("unlike shapers keep the tolerance at the tool, and both motors' limits", () =>
    check(fc.oneof(frames, fc.constant('')), frames, jobs, number(3e4, 7e5), (x, y, text, maxJerk) => {
      const { axes, ...rest } = coreXy(x, y, { tolerance: 0.1 });
      const machine = { ...rest, axes: axes.map((axis) => ({ ...axis, maxJerk })) };
      expect(faultAtTool(pointsOf(runOf(text, machine)), text, machine)).toBeUndefined();
    }));

  it('so they do through holds and overrides, also after a part that was not shaped', () => {
    const { axes, ...rest } = coreXy(mode(70), mode(30), { controller: 'phstep', tolerance: 0.3 });
    const machine = { ...rest, axes: axes.map((axis) => ({ ...axis, maxJerk: 1e5 })) };
    const text = `(phstep shaping off)\nG0 X9\nX0\n(phstep shaping on)\n${STAR}`;
    const [start, ...samples] = [...interpolate(planOf(text, machine))].flatMap(({ unshaped, ...run }) => {
      const flags = { dwells: run.powerEdges.length === 0, isShaped: unshaped !== undefined };
      return pointsOf(rowsOf([unshaped ?? run])).map((position) => ({ position, ...flags }));
    });
    check(
      fc.array(fc.tuple(fc.nat(samples.length), fc.constantFrom(0, 0.5, 1, 2)), { minLength: 20, maxLength: 30 }),
      (changes) => {
        const [stages, rates, points] = [new Stages(machine, start), new Map([...changes, [samples.length, 1]]), []];
        for (const sample of samples) stages.push(sample);
        stages.end();
        for (let tick = 0; tick === 0 || !stages.isOver(tick - 1); tick++) {
          stages.advanceTo(tick);
          if (rates.has(tick)) stages.changeRate(rates.get(tick), tick);
          points.push(stages.at(tick).position);
        }
        expect(faultAtTool(points, text, machine, { tolerance: 1 })).toBeUndefined();
      },
    );
  });

  it('one flexible axis bounds both motors alike', () => {
    const [first, second] = bearableAccelerations(coreXy('', mode(30)));
    expect(first).toBe(second);
    expect(second / bearableAccelerations(gantry('', mode(30)))[1]).toBeCloseTo(1, 1);
  });
});

describe("on phstep's firmware", () => {
  it('keeps the tool true through overrides, a hold, a dwell and a resumption', async () => {
    const machine = gantry(mode(25), mode(20), { controller: 'phstep' });
    const job = jobOf(`${STAR}G4 P0.01\n${STAR}`, machine);
    const [board, meter] = [boardFor(machine, {}), new PulseMeter(job, machine)];
    board.onStep = (...step) => meter.step(...step);
    const controller = await openController(new VirtualTransport(board), machine);
    const orders = [() => controller.override(0.6), () => controller.hold(), () => {}, () => controller.override(2)];
    controller.on('status', ({ state }) => {
      if (state === 'held') controller.resume();
      else if (state === 'run') orders.shift()?.();
    });
    await controller.run(interpolate(planJob(job, machine))).finally(() => controller.close());
    const { tipDeviation, endError } = meter.finish();
    expect(orders).toEqual([]);
    expect(tipDeviation).toBeLessThan(machine.tolerance);
    expect(endError).toBeLessThan(1e-9);
  });

  it('stays in tune through overrides, a hold and a resumption', () => {
    const machine = gantry(mode(25), mode(20), { controller: 'phstep' });
    const [start, ...samples] = [...interpolate(planOf(STAR, machine))]
      .flatMap((run) => pointsOf(rowsOf([run.unshaped])))
      .map((position) => ({ position, dwells: false, isShaped: true }));
    const stages = new Stages(machine, start);
    for (const sample of samples) stages.push(sample);
    stages.end();
    const rates = { 200: 0.6, 700: 0, 900: 2, 1300: 0, 1330: 1 };
    const points = [];
    for (let tick = 0; tick === 0 || !stages.isOver(tick - 1); tick++) {
      stages.advanceTo(tick + 20);
      if (tick in rates) stages.changeRate(rates[tick], tick);
      points.push(stages.at(tick).position);
      stages.forgetBefore(tick - 1);
    }
    expect(points[850]).toEqual(points[899]);
    expect(faultAtTool(points, STAR, machine)).toBeUndefined();
  });
});

describe('the simulator', () => {
  const allowed = flexible.tolerance + 1.5 / 80;

  it.each(['grbl', 'phstep'])('keeps the tool true through %s, in the planned time', async (controller) => {
    // So soft a frame shows the least stutter, as at a start from an empty planner.
    const machine = gantry(mode(25), mode(20), { controller });
    const job = jobOf(STAR, machine);
    const planned = measureSetpoints(interpolate(planJob(job, machine)), job, machine);
    const run = await simulatePlan(job, machine);
    expect(run.tipDeviation).toBeLessThan(allowed);
    expect(run.endError).toBeLessThan(1e-9);
    expect(run.duration / planned.duration).toBeCloseTo(1, 1);
  });

  it('shows the job sent raw ringing at the modes', async () => {
    const lines = STAR.trim()
      .split('\n')
      .map((text) => ({ text, progress: 0 }));
    const { tipDeviation, ringing } = await simulateRaw(jobOf(STAR, flexible), flexible, lines);
    expect(tipDeviation).toBeGreaterThan(allowed);
    for (const { modes, spectrum } of ringing) {
      const highest = (low, high) =>
        Math.max(...spectrum.amplitude.filter((_, i) => spectrum.frequency[i] > low && spectrum.frequency[i] < high));
      const [{ frequency }] = modes;
      expect(highest(0.9 * frequency, 1.1 * frequency)).toBeGreaterThan(highest(1.2 * frequency, Infinity));
    }
  });
});
