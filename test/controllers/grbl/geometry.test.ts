// Jobs with A and on CoreXY, judged at the pulses of the modelled boards.
import { describe, expect, test } from 'vitest';
import { describeBoard, openController } from '../../../src/controllers/connect.js';
import { programOf } from '../../../src/controllers/grbl/export/program.js';
import { openJobFrom } from '../../../src/files/open-job.js';
import { interpolateJob } from '../../../src/index.js';
import { parseMachine } from '../../../src/machine/profile.js';
import { sendPlainly } from '../../../src/simulation/plain-sender.js';
import { rawJob } from '../../../src/simulation/raw-lines.js';
import { simulateRaw } from '../../../src/simulation/simulate.js';
import { say } from '../../firmware-sim/talk.js';
import { flower, rotary, rotaryMachine, strayOf, timedJob } from '../../support/four-axes.js';
import { reference } from '../../support/machines.js';
import { bench, workshop } from '../../support/workshop.js';

const ROTARY_FIX = { settings: { 376: 1, 701: 1 } };
const COREXY = { kinematics: 'corexy' };
const DEGREES_PER_MM = 180 / Math.PI / rotary.radius;
/** The tolerance, and the rounding to steps. */
const MOST_STRAY = reference.tolerance + 1.5 / 80;

const FLAT = flower((u, v) => [u, v, 0], 120);
const WRAPPED = flower((u, v, i) => [u, i / 40, -i / 80, v * DEGREES_PER_MM], 120);
const durationOf = (steps) => steps.at(-1).time - steps[0].time;

test.each([
  ['Grbl-Mega-5X', rotaryMachine('grbl'), {}, WRAPPED],
  ['grblHAL', rotaryMachine('grblhal'), {}, WRAPPED],
  ['grblHAL with its rotary fix', rotaryMachine('grblhal'), ROTARY_FIX, WRAPPED],
  ['FluidNC', rotaryMachine('fluidnc'), {}, WRAPPED],
  ['grblHAL with A on CoreXY', rotaryMachine('grblhal', COREXY), ROTARY_FIX, WRAPPED],
  ['Grbl on CoreXY', { ...reference, ...COREXY }, {}, FLAT],
  ['FluidNC on CoreXY', { ...reference, controller: 'fluidnc', ...COREXY }, {}, FLAT],
])('%s keeps the tolerance and the planned time', async (_, machine, options, points) => {
  const shop = await workshop(machine, options);
  const { duration } = await shop.run(timedJob(points, 25));
  expect(durationOf(shop.steps) / duration).toSatisfy((share) => Math.abs(share - 1) < 0.02);
  const trail = shop.trail().map(({ x, y, z, a }) => [x, y, z, a]);
  expect(strayOf(trail, points)).toBeLessThan(MOST_STRAY);
  expect(shop.position().map((at) => at + 0)).toEqual(points.at(-1).map((at) => at + 0));
  expect((await shop.operator.send('$G'))[0]).toContain('G90 G94');
});

test('the profile may name another controller than the one that reads the feeds', async () => {
  const shop = await workshop(
    { ...reference, controller: 'grblhal', ...COREXY },
    { profile: { ...reference, ...COREXY } },
  );
  await shop.run('G1 X20 F600\n');
  expect(durationOf(shop.steps)).toBeCloseTo(2, 1);
});

describe('CoreXY', () => {
  test.each(['grbl', 'grblhal', 'fluidnc'])(
    'on %s is found by init, and a profile without it still runs',
    async (controller) => {
      const machine = { ...reference, controller, ...COREXY };
      expect(parseMachine((await describeBoard(bench(machine).plugIn())).profile).kinematics).toBe('corexy');
      const shop = await workshop(machine, { profile: { ...reference, controller } });
      const { warnings } = await shop.run('G1 X10 Y4 F3000\nG2 X14 I2\n');
      expect(warnings).toContainEqual(expect.stringContaining('Add kinematics = "corexy"'));
      expect(shop.trail().at(-1)).toMatchObject({ x: 14, y: 4 });
    },
  );

  test('is refused on a Cartesian board, and with unequal steps', async () => {
    const profile = { ...reference, ...COREXY };
    for (const controller of ['grbl', 'fluidnc']) {
      const shop = await workshop({ ...reference, controller }, { profile });
      await expect(shop.run('G0 X1\n')).rejects.toThrow('not set up for CoreXY');
    }
    const unequal = { ...profile, axes: profile.axes.with(1, { ...profile.axes[1], stepsPerMm: 100 }) };
    await expect((await workshop(unequal)).run('G0 X1\n')).rejects.toThrow('$100 is 80 and $101 is 100');
  });

  test.each(['grbl', 'grblhal'])('on %s ends on the nearest steps of X and of Y', async (controller) => {
    const shop = await workshop({ ...reference, controller, ...COREXY });
    await shop.run('G0 X1.0055 Y2.0055\n');
    expect(shop.position()).toEqual([1, 2, 0]);
  });

  test.each(['grbl', 'grblhal'])("on %s jogs and probes at the tool's speed", async (name) => {
    const machine = { ...reference, controller: name, ...COREXY };
    const { plugIn, board, steps } = bench(machine);
    const controller = await openController(plugIn(), machine);
    await controller.jog([6, 8, 0], 5);
    expect([board.steps, durationOf(steps.splice(0))]).toEqual([[1120, -160, 0], expect.closeTo(2, 1)]);
    await controller.probe({ to: [1, 8, 0], feed: 5 });
    expect(durationOf(steps)).toBeCloseTo(1, 1);
    await controller.close();
  });
});

describe('many turns', () => {
  /** A board whose A stands at an angle, without the time that it would take to get there. */
  async function turnedTo(angle, machine = rotaryMachine('grbl')) {
    const shop = await workshop(machine);
    await shop.operator.close();
    shop.board.motors.steps[3] = shop.board.motors.counted[3] = angle * rotary.stepsPerDegree;
    shop.board.pressReset();
    shop.wait(1);
    await shop.reconnect();
    await shop.operator.send('G10 L20 P1 A0.0121');
    return shop;
  }

  test('every stop is on the nearest step, 72 turns from zero', async () => {
    const shop = await turnedTo(25_920);
    for (const [angle, step] of [
      [0.0483, 1],
      [0.5, 20],
      [-0.0493, -2],
      [3.0242, 120],
    ]) {
      await shop.run(`G0 A${angle}\n`);
      expect(shop.board.steps[3]).toBe(25_920 * 40 + step);
    }
  });

  test("a raster's rows along A do not drift there", async () => {
    const shop = await turnedTo(25_920);
    const pixels = Array.from(
      { length: 90 },
      (_, i) => `A${(0.0121 + 0.35 * (i + 1)).toFixed(4)} S${i % 2 ? 0 : 900}\n`,
    );
    await shop.run(`M4 G1 F3000\n${pixels.join('')}`);
    const edges = shop.steps.filter(({ tool }, i) => i > 0 && tool > 0 !== shop.steps[i - 1].tool > 0);
    expect(edges.map(({ step }) => step - 25_920 * 40)).toEqual(Array.from({ length: 89 }, (_, i) => 14 * (i + 1) + 1));
  });

  test('a job that passes what single precision can count is refused, and one may turn back', async () => {
    const shop = await turnedTo(104_850);
    await expect(shop.run('G0 A5\nA10\n')).rejects.toThrow(/job.nc:2: A would reach 104860°.*291 turns/);
    await (await turnedTo(104_900)).run('G0 A-5\n');
  });
});

test('motion that was planned from another angle is refused before it moves', async () => {
  const machine = rotaryMachine('grbl');
  const { plugIn, board } = bench(machine);
  const controller = await openController(plugIn(), machine);
  await controller.jog([0, 0, 0], 50, undefined, 9);
  const motion = interpolateJob(await openJobFrom('job.nc', 'G1 X5 F600\n', machine), machine);
  await expect(controller.run(motion)).rejects.toThrow('not where the motion was planned from');
  expect(board.steps).toEqual([0, 0, 0, 360]);
  await controller.close();
});

describe('export', () => {
  const machine = rotaryMachine('grblhal', { tool: { ...reference.tool, kind: 'spindle', spinUp: 0 } });
  const exported = async (job, options?) => [...programOf(await openJobFrom('job.nc', job, machine, options), machine)];

  /** Where the motors are at each dwell and at the end, on a machine whose G28 and work zero are elsewhere. */
  function stopsOf(lines) {
    const { board } = bench(machine, ROTARY_FIX);
    const send = (texts) => Array.from(sendPlainly(board, texts));
    for (const line of ['G0 X1 Y2 Z3 A40', 'G28.1', 'G0 X-3 Y-2 Z-4 A-70', 'G10 L20 P1 X0 Y0 Z0 A0'])
      say(board, `${line}\n`, 2);
    return lines
      .join('\n')
      .split(/G4 ?P0.1/)
      .map((leg) => send(leg.split('\n')) && [...board.steps]);
  }

  test.each([
    'G93 G1 X5 A30 F60 / G4 P0.1 / G94 G1 A-10 F3000 / G1 Y2 F600',
    'G91 G28 A0 / G4 P0.1 / G90 G1 X2 F900 / G4 P0.1 / G0 A10 / G93 G1 X4 A20 F90 / G4 P0.1 / G94 G53 G0 A5',
    'G0 A20 / G28 / G4 P0.1 / G0 X1 Y1 A0 / G0 Z0 / G1 A15 F2000',
  ])('goes where the controller would take "%s"', async (job) => {
    const lines = job.split(' / ');
    expect(stopsOf(await exported(lines.join('\n')))).toEqual(stopsOf(lines));
  });

  test('names no A in a flat job, and no Y in a wrapped one', async () => {
    expect((await exported('G1 X5 Y5 F600\nG53 G0 Z0\nG0 X0\n')).join()).not.toMatch(/A|G93/);
    expect((await exported('G1 X5 Y5 F600\n', { wrap: 'y' })).join()).not.toContain('Y');
  });
});

test('the raw run of a wrapped job has its turns, at its feed', async () => {
  const machine = rotaryMachine('grblhal');
  const job = await openJobFrom('job.nc', 'G1 X6 Y8 F600\nX16\nG0 Y9\n', machine, { wrap: 'y' });
  const { duration, deviation } = await simulateRaw(job, machine, rawJob(job, machine).lines);
  expect(duration).toSatisfy((time) => time > 2 && time < 2.2);
  expect(deviation).toBeLessThan(1 / 80);
});
