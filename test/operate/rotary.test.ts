// The A axis in moves by hand, pauses, restarts and frames.
import { describe, expect, test } from 'vitest';
import { openJobFrom } from '../../src/files/open-job.js';
import { reference, withChuck } from '../support/machines.js';
import { stopAt, workshop } from '../support/workshop.js';

const coarse = { stepsPerDegree: 2, maxVelocity: 2000, maxAcceleration: 2e4, maxJerk: 1e6, radius: 20 };
const machine = {
  ...withChuck,
  tolerance: 0.2,
  axes: withChuck.axes.map((axis) => ({ ...axis, stepsPerMm: 10 })),
  rotary: coarse,
  tool: { ...reference.tool, kind: 'spindle', spinUp: 0, safeHeight: 5 },
};
const HELIX = 'G0 Z25\nG0 X0 A0\nM3 S800\nG1 Z19 F6000\nX5 A90\nX10 A180\nG0 Z25';

/** Where the tool stood at each step of A. */
const turning = (shop, first) => shop.trail(first).filter((_, k) => shop.steps[first + k].axis === 3);
const rangeOf = (values) => [Math.min(...values), Math.max(...values)];

test('jog, zero and goto take A, and goto turns it only above work that is zeroed on its centre line', async () => {
  const shop = await workshop(machine);
  const { operator } = shop;
  await operator.jog({ a: 45, z: 19 });
  await operator.zero({ x: 0, y: 0, z: 19, a: 10 });
  await operator.jog({ a: 20 }, { absolute: true });
  expect(shop.position()).toEqual([0, 0, 19, 55]);
  const first = shop.steps.length;
  await operator.goTo({ a: -90 });
  expect(shop.position()).toEqual([0, 0, 25, -55]);
  expect(rangeOf(turning(shop, first).map(({ z }) => z))).toEqual([25, 25]);
});

test('A is refused by a machine that has none, and beyond its travel', async () => {
  const { operator } = await workshop(reference);
  for (const name of ['jog', 'zero', 'goTo']) await expect(operator[name]({ a: 1 })).rejects.toThrow('no A axis');
  const limited = await workshop({ ...machine, rotary: { ...coarse, travel: [-90, 90] } });
  await expect(limited.operator.jog({ a: 91 })).rejects.toThrow('outside the travel');
});

test('a frame leaves A alone in a job that indexes it with G1', async () => {
  const shop = await workshop(machine);
  const job = await shop.job('G0 Z25\nM3 S800\nG1 Z19 F6000\nX5\nG0 Z25\nY9\nG1 A90\nG0 Y0\nG1 Z19\nX0\nG0 Z25');
  await shop.operator.frame(await shop.operator.prepare(job));
  expect(turning(shop, 0)).toEqual([]);
});

describe('a join', () => {
  test('keeps an index by hand in a job that was not started at A 0', async () => {
    const shop = await workshop(machine);
    await shop.operator.jog({ a: 45 });
    const onPause = async () => {
      await shop.operator.jog({ a: 90 });
      await expect(shop.operator.zero({ a: 0 })).rejects.toThrow('give `zero a45.000`');
      await shop.operator.zero({ a: 45 });
    };
    await shop.run('G0 Z25\nM0\nM3 S800\nG1 Z19 F6000', { onPause });
    expect(shop.position()).toEqual([0, 0, 19, 135]);
  });

  test('turns A back at the clearance height, through every turn, and ends on the exact step', async () => {
    const shop = await workshop(machine);
    const job = 'G0 Z25\nG0 A3600\nM3 S800\nG1 Z19 F6000\nX5 A4000.5\nG0 Z25';
    await stopAt(shop, job, ([, , , a]) => a > 3980);
    const [first, stoppedAt] = [shop.steps.length, shop.position()[3]];
    const { approach } = await shop.run(job, { resume: true });
    expect(approach.find(({ kind }) => kind === 'turn').turn).toEqual({ from: stoppedAt, to: 3600 });
    expect(turning(shop, first).filter(({ z, tool }) => z < 25 && tool === 0)).toEqual([]);
    expect(shop.position()).toEqual([5, 0, 25, 4000.5]);
  });

  test('turns indexed work only where the job does', async () => {
    const shop = await workshop(machine);
    const job = 'G0 Z25\nG0 X0 Y40\nG0 A90\nG0 Y0\nM3 S800\nG1 Z19 F6000\nX5\nG0 Z25';
    await shop.run(job, { fromLine: 7 });
    expect(rangeOf(turning(shop, 0).map(({ y }) => y))).toEqual([40, 40]);
    expect(shop.position()).toEqual([5, 0, 25, 90]);
  });

  test.each([
    ['undoes a jog of A', false, 0],
    ['keeps an angle that was zeroed', true, 90],
  ])('after a pause %s, in a job that names no A', async (_, zeroes, angle) => {
    const shop = await workshop(machine);
    const onPause = async () => {
      await shop.operator.jog({ a: 90 });
      if (zeroes) await shop.operator.zero({ a: 0 });
    };
    await shop.run('G0 Z25\nM0\nM3 S800\nG1 Z19 F6000', { onPause });
    expect(shop.position()).toEqual([0, 0, 19, angle]);
  });

  test("takes a zero of A for the job's own, under G92", async () => {
    const shop = await workshop(machine);
    await shop.run('G92 A30\nG0 Z25 A40\nM0\nG1 A50 F6000', { onPause: () => shop.operator.zero({ a: 0 }) });
    expect(shop.position()[3]).toBe(10 + 50);
  });

  test('needs the record of a job that counts A from its start', async () => {
    const job = 'G0 X0 Y0 Z25\nG91 G0 A30\nM3 S800\nG1 Z-6 F6000\nA90';
    const shop = await workshop(machine);
    await expect(shop.run(job, { fromLine: 5 })).rejects.toThrow(
      "the job's a must be counted from where it was started",
    );
    await shop.operator.jog({ a: 7 });
    await stopAt(shop, job, ([, , , a]) => a > 60);
    await shop.reconnect();
    await shop.run(job, { resume: true });
    expect(shop.position()[3]).toBe(7 + 120);
  });
});

describe('with no record, a drawing leaves alone', () => {
  const svg = (path) => `<path d="${path}" fill="none" stroke="black"/>`;
  const drawing = [
    '<svg xmlns="http://www.w3.org/2000/svg" width="9mm" height="9mm" viewBox="0 0 9 9">',
    svg('M1 8H4V6'),
    svg('M6 4H8V2'),
    '</svg>',
  ];

  test.each([
    ['the Y at which it is wrapped', { wrap: 'y' }, 1],
    ['the A at which it lies flat', {}, 3],
  ])('%s', async (_, options, axis) => {
    const laser = { ...machine, tool: reference.tool };
    const shop = await workshop(laser);
    await shop.operator.jog({ y: 12, a: 12 });
    const first = shop.steps.length;
    const job = await openJobFrom('a.svg', drawing.join('\n'), laser, { feed: 50, power: 100, ...options });
    await shop.operator.run(await shop.operator.prepare(job, { fromLine: 3 }));
    expect(shop.steps.slice(first).filter((step) => step.axis === axis)).toEqual([]);
  });
});

test('a job that never turns A needs no zero for it, and is resumed without a turn after a power cut', async () => {
  const shop = await workshop(machine);
  const job = 'G0 X0 Y0 Z25\nM3 S800\nG1 Z19 F6000\nX9\nG0 Z25';
  await shop.operator.jog({ a: 90 });
  await shop.operator.zero({ x: 0, y: 0, z: 0 });
  expect((await shop.operator.prepare(await shop.job(job))).warnings.join()).not.toMatch('zero');
  await stopAt(shop, job, ([x]) => x > 1);
  await shop.operator.close();
  shop.board.powerCycle();
  shop.wait(3);
  await (await shop.reconnect()).zero({ x: shop.position()[0], y: 0, z: shop.position()[2] });
  await shop.run(job, { resume: true });
  expect(shop.position()).toEqual([9, 0, 25, 90]);
});

describe('resuming is refused', () => {
  test('if an angle of the job has changed, or its wrap', async () => {
    const shop = await workshop(machine);
    await stopAt(shop, HELIX, ([x]) => x > 2);
    await expect(shop.run(HELIX.replace('A180', 'A181'), { resume: true })).rejects.toThrow('moves have changed');
    const flat = (options) => openJobFrom('flat.nc', 'G0 X0 Y0 Z5\nM0\nG1 Y10 F600', machine, options);
    await expect(shop.operator.run(await shop.operator.prepare(await flat({ wrap: 'y' })))).rejects.toThrow('nobody');
    for (const options of [{}, { wrap: '-y' }, { wrap: 'y', diameter: 30 }])
      await expect(shop.operator.prepare(await flat(options), { resume: true })).rejects.toThrow('moves have changed');
    await shop.operator.prepare(await flat({ wrap: 'y' }), { resume: true });
  });

  test('after a power cut until A is zeroed, which homing does not do', async () => {
    const homing = { ...machine, axes: machine.axes.map((axis) => ({ ...axis, travel: [-100, 0] })) };
    const shop = await workshop(homing, { settings: { 22: 1 } });
    await shop.operator.home();
    await shop.operator.jog({ x: -50, y: -50, z: -30 });
    await shop.operator.zero({ x: 0, y: 0, z: 25, a: 0 });
    await stopAt(shop, HELIX, ([, , , a]) => a > 30);
    await shop.operator.close();
    shop.board.powerCycle();
    shop.wait(3);
    await (await shop.reconnect()).home();
    await expect(shop.run(HELIX, { resume: true })).rejects.toThrow('You must zero A again');
    await shop.operator.zero({ a: 30 });
    await shop.run(HELIX, { resume: true });
  });
});

test.each([
  ['turns through the angles of the cuts', HELIX, [0, 180]],
  ['goes once round at most', HELIX.replace('A180', 'A1000'), [0, 360]],
  [
    'leaves work alone that is only indexed',
    'G0 Z25\nG0 A90\nM3 S800\nG1 Z19 F6000\nX5\nG0 Z25',
    [Infinity, -Infinity],
  ],
])('a frame %s, and comes back', async (_, job, angles) => {
  const shop = await workshop(machine);
  await shop.operator.frame(await shop.operator.prepare(await shop.job(job)));
  expect(rangeOf(shop.steps.filter(({ axis }) => axis === 3).map(({ step }) => step / 2))).toEqual(angles);
  expect(turning(shop, 0).filter(({ z }) => z < 25)).toEqual([]);
  expect(shop.position()).toEqual([0, 0, 0, 0]);
});

test('goto does not turn work that a stopped or paused job only indexes', async () => {
  const shop = await workshop(machine);
  const job = 'G0 Z25\nG0 X0 Y40\nG0 A90\nG0 Y0\nM3 S800\nG1 Z19 F6000\nX9\nG0 Z25\nM0\nG0 X0';
  const turn = () => expect(shop.operator.goTo({ a: 0 })).rejects.toThrow('turn A with `jog`');
  await shop.operator.zero({ x: 0, y: 0, z: 0, a: 0 });
  await stopAt(shop, job, ([x]) => x > 1);
  await turn();
  await shop.operator.goTo({ x: 0, a: 90 });
  await shop.run(job, { resume: true, onPause: turn });
  await stopAt(shop, HELIX, ([x]) => x > 1);
  await shop.operator.goTo({ a: 0 });
});

test('a job that never turns A has it turned back where the operator turned it', async () => {
  const shop = await workshop(machine);
  let first = 0;
  const onPause = async () => {
    for (const by of [{ y: 40 }, { a: 90 }]) await shop.operator.jog(by);
    first = shop.steps.length;
  };
  await shop.run('G0 X0 Y0 Z25\nM0\nM3 S800\nG1 Z19 F6000', { onPause });
  expect(rangeOf(turning(shop, first).map(({ y }) => y))).toEqual([40, 40]);
});

test('goto clears work on a rotary that is plugged in as Y', async () => {
  const shop = await workshop({ ...machine, rotary: undefined, rotaryOnY: { radius: 20, yPerDegree: 0.1 } });
  await shop.operator.zero({ x: 0, y: 0, z: 19 });
  await shop.operator.goTo({ x: 5 });
  expect(shop.position()).toEqual([5, 0, 25 - 19]);
});

test('with no record, a wrapped job warns that it goes on at the present Y', async () => {
  const { operator } = await workshop(machine);
  await operator.jog({ y: 12 });
  const job = await openJobFrom('flat.nc', 'G0 X0 Y0 Z5\nM3 S800\nG1 Z-1 F600\nY10', machine, { wrap: 'y' });
  expect((await operator.prepare(job, { fromLine: 4 })).warnings.join()).toMatch('at the present Y 12.000');
});

test('indexed work is not crossed at an angle at which the job never crosses it', async () => {
  const shop = await workshop(machine);
  const job = 'G0 Z25\nG0 X0 Y40\nG0 A90\nG0 Y0\nM3 S800\nG1 Z19 F6000\nX9\nG0 Z25';
  await stopAt(shop, job, ([x]) => x > 1);
  for (const by of [{ z: 6 }, { y: -40 }, { a: 45 }]) await shop.operator.jog(by);
  await expect(shop.run(job, { resume: true })).rejects.toThrow('Jog A to 90.000');
  await shop.operator.jog({ a: 315 });
  await shop.run(job, { resume: true });
});
