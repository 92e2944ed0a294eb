// The A axis outside a job: what is read of it, and moving it by hand.
import { describe, expect, onTestFinished, test } from 'vitest';
import { describeBoard, openController } from '../../../src/controllers/connect.js';
import { openJobFrom } from '../../../src/files/open-job.js';
import { parseMachine } from '../../../src/machine/profile.js';
import { compareProfile } from '../../../src/operate/compare.js';
import { rotary, rotaryMachine } from '../../support/four-axes.js';
import { reference } from '../../support/machines.js';
import { bench, workshop } from '../../support/workshop.js';

const ROTARY_FIX = { settings: { 376: 1, 701: 1 } };

async function open(machine, options?, profile = machine) {
  const shop = bench(machine, options);
  const controller = await openController(shop.plugIn(), profile);
  onTestFinished(() => controller.close());
  return { ...shop, controller };
}

describe.each(['grbl', 'grblhal', 'fluidnc'])('%s', (name) => {
  test.each([{}, { 13: 1, 10: 0 }])('jogs and zeroes A, with %o', async (settings) => {
    const { controller, board } = await open(rotaryMachine(name), { settings });
    await controller.jog([1, 0, 0], 50, undefined, 400.025);
    await controller.zero({ a: 10 });
    await controller.setWorkOffset(1, { a: -45 });
    await controller.send('G92 A4');
    expect(board.steps).toEqual([80, 0, 0, 16_001]);
    expect(controller.status.rotary).toEqual({ position: 400.025, workOffset: expect.closeTo(396.025, 2) });
    expect((await controller.setup()).rotary).toEqual({
      position: 400.025,
      workOffsets: [390.025, -45, 0, 0, 0, 0].map((angle) => expect.closeTo(angle, 2)),
      g92: expect.closeTo(6, 2),
      g28: 0,
      g30: 0,
    });
  });

  test('init writes [axes.a] only with a radius', async () => {
    const described = (radius?) => describeBoard(bench(rotaryMachine(name)).plugIn(), { radius });
    expect(parseMachine((await described(20)).profile).rotary).toEqual(rotary);
    const { profile, lacksRadius } = await described();
    expect([parseMachine(profile).rotary, lacksRadius]).toEqual([undefined, true]);
    const filledIn = profile.replace(/# \[axes\.a\].*/s, (table) => table.replace(/^# /gm, '').replace('?', '20'));
    expect(parseMachine(filledIn).rotary).toEqual(rotary);
  });
});

test.each([
  ['grbl', {}, 0],
  ['grbl', {}, 9],
  ['grblhal', ROTARY_FIX, 0],
  ['grblhal', ROTARY_FIX, 0.004],
  ['grblhal', ROTARY_FIX, 9],
])('a jog on %s with %o and %f mm of X counts the arc into its length', async (name, options, x) => {
  const { controller, steps } = await open(rotaryMachine(name), options);
  await controller.jog([x, 0, 0], 5, undefined, 36);
  expect(steps.at(-1).time - steps[0].time).toBeCloseTo(Math.hypot(x, 4 * Math.PI) / 5, 1);
});

test('a stop restores the G92 of A, which the reset clears', async () => {
  const { controller, board } = await open(rotaryMachine('grbl'));
  await controller.send('G92 A-30');
  const stop = new AbortController();
  board.onStep = (_time, _axis, step) => step === 400 && stop.abort(new Error('by hand'));
  await expect(controller.send('G1 A300 F5000', stop.signal)).rejects.toThrow('by hand');
  expect(controller.status).toMatchObject({ state: 'idle', rotary: { position: board.steps[3] / 40, workOffset: 30 } });
});

test('a profile without A leaves that axis where it is', async () => {
  const shop = await workshop(rotaryMachine('grblhal'), { profile: reference });
  await shop.operator.send('G0 A90');
  const first = shop.sent.length;
  await shop.operator.run(await shop.operator.prepare(await openJobFrom('job.nc', 'G1 X5 Y2 F3000\n', reference)));
  expect(shop.position()).toEqual([5, 2, 0, 90]);
  expect(shop.sent.slice(first).filter(({ text }) => /A|G93/.test(text))).toEqual([]);
});

test.each([
  ['three axes', reference, {}],
  ['settings for an axis that it lacks', reference, { settings: { 103: 40, 113: 10_800, 123: 900 } }],
  ['a second Y motor', rotaryMachine('grbl'), { build: { reword: (line) => line.replace('XYZA', 'XYZY') } }],
])('a controller with %s has no A', async (_, board, options) => {
  const { controller } = await open(board, options, rotaryMachine('grbl'));
  const settings = await controller.settings();
  expect([controller.status.rotary, (await controller.setup()).rotary]).toEqual([undefined, undefined]);
  expect(() => compareProfile(rotaryMachine('grbl'), settings)).toThrow('axes.a is given, but the controller has no A');
  await expect(controller.jog([0, 0, 0], 5, undefined, 10)).rejects.toThrow('has no A');
  await expect(controller.zero({ a: 0 })).rejects.toThrow('has no A');
  await expect(describeBoard(bench(board, options).plugIn(), { radius: 20 })).rejects.toThrow('has no A');
});

test("a profile is held against A's settings", async () => {
  const { controller } = await open(rotaryMachine('grbl'), { settings: { 103: 80, 113: 6000 } });
  const settings = await controller.settings();
  expect(() => compareProfile(rotaryMachine('grbl'), settings)).toThrow(
    /axes.a.steps_per_degree is 40, but \$103 is 80\n.*axes.a.max_velocity is 180 degrees\/s, but \$113 allows 100/,
  );
});

test.each([
  ['no soft limits', { 22: 1, 133: 360 }, undefined],
  ['soft limits', { 20: 1, 22: 1, 133: 360 }, [-360, 0]],
  ['soft limits and no travel', { 20: 1, 22: 1, 133: 0 }, undefined],
  ['soft limits, but no cycle that homes A', { 20: 1, 22: 1, 133: 360, 44: 4, 45: 3 }, undefined],
])('the travel of A with %s', async (_, settings, travel) => {
  const { controller } = await open(rotaryMachine('grblhal'), { settings });
  expect((await controller.settings()).rotary.travel).toEqual(travel);
});
