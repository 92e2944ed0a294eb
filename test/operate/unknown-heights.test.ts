// Moves for which the travel, the zero or the tool's length does not show a safe height.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { openJobFrom } from '../../src/files/open-job.js';
import { loadMachine } from '../../src/index.js';
import { scratch } from '../support/command.js';
import { stopAt, workshop } from '../support/workshop.js';
import { router, SENSOR } from './router.js';

const machine = loadMachine(fileURLToPath(new URL('joins/machine.toml', import.meta.url)));
const withTravel = (travel) => ({ ...machine, axes: machine.axes.map((axis) => ({ ...axis, travel })) });
const prepare = async (shop, job, options) => shop.operator.prepare(await shop.job(job), options);
const CUT = 'G0 Z5\nM3 S800\nG1 Z-1 F900\nX40\nG0 Z5';

describe('the top of the travel', () => {
  const job = 'G0 Z30\nX20\nZ5\nT2 M6\nG43 H2\nG0 X30 Z5\nM3 S800\nG1 Z-1 F900\nX35\nG0 Z5';

  test('refuses a crossing with a tool that is too long to reach the height at which the job crosses', async () => {
    const shop = await workshop(withTravel([-50, 35]));
    const onPause = () => shop.operator.jog({ z: 30 }).then(() => shop.operator.jog({ x: -20 }));
    await expect(shop.run(job, { onPause })).rejects.toThrow('cannot rise');
    expect(shop.position()).toEqual([0, 0, 35]);
  });

  test('ends a lift on a homed machine whose profile states no travel', async () => {
    const shop = await workshop(machine, { settings: { 22: 1 } });
    await shop.operator.home();
    await shop.operator.jog({ x: -80, y: -50, z: -35 - shop.operator.status.position[2] });
    await shop.operator.zero({ x: 0, y: 0, z: 0 });
    const { approach } = await prepare(shop, job.replace('X20\nZ5', 'Z5\nX20'), { fromLine: 7 });
    expect(approach[0]).toMatchObject({ kind: 'lift', to: [expect.anything(), expect.anything(), -2] });
  });
});

describe.each(['G52 Z18', 'G10 L2 P1 Z18'])('a tool whose length the job gives with %s', (shift) => {
  test.each(['G1 X0 Y20 F3000\nG0 Z2', 'G0 X0 Y20'])('crosses clear of the work, and plunges: %j', async (travel) => {
    const shop = await workshop(machine);
    let first = 0;
    const onPause = async () => {
      await shop.operator.jog({ z: 40 });
      first = shop.steps.length;
    };
    await shop.run(`${CUT}\nT2 M6\n${shift}\nM3 S800\n${travel}\nG1 Z-1 F600\nG0 Z5`, { onPause });
    const lowestTip = (points) => Math.min(...points.map(({ z }) => z)) - 18;
    expect(lowestTip(shop.trail(first).filter(({ x }) => x > 1))).toBeGreaterThanOrEqual(5);
    expect(lowestTip(shop.trail(first))).toBeCloseTo(-1, 1);
  });
});

describe.each([
  ['G52', '', 'G52 Z18'],
  ['G52 in another work offset', '', 'G55\nG52 Z18'],
  ['G10 L2', '', 'G10 L2 P1 Z18'],
  ['G92', '', 'G92 Z-13'],
  ['G92.3', 'G52 Z18\nG92.2', 'G92.3'],
  ['G92.1', 'G52 Z-18', 'G92.1'],
  ['G92.2', 'G52 Z-18', 'G92.2'],
])('a tool that is 18 mm longer by %s', (_, head, shift) => {
  test('crosses with its tip as high as that of the tool before', async () => {
    const shop = await workshop(machine);
    const job = `${head}\nG0 Z30\nX20\n${CUT}\nT2 M6\n${shift}\nG0 Z5\nM3 S800\nG1 Z-1 F900\nX50\nG0 Z5`;
    const zero = head.includes('Z-18') ? -18 : 0;
    const { approach } = await prepare(shop, job, { fromLine: job.split('\n').length - 1 });
    expect(approach.map(({ to }) => to?.[2]).filter(Boolean)).toEqual(
      [30, 30, -1].map((z) => zero + 18 + z).filter(Boolean),
    );
  });
});

test('a G52 that is taken back before each tool change does not add up', async () => {
  const shop = await workshop(machine);
  const part = (length) => `M6\nG52 Z${length}\nG0 Z30\nG0 X0\n${CUT}\nG52 Z0\nG0 Z30`;
  const job = [0, 18, 7, 3].map(part).join('\n');
  const { approach } = await prepare(shop, job, { fromLine: 19 });
  expect(approach.map(({ to }) => to?.[2]).filter(Boolean)).toEqual([48, 17]);
});

test('after a crash of the host, another job lifts first, and a raw one is refused', async () => {
  const shop = await workshop(machine);
  const atCrash = scratch();
  await stopAt(shop, CUT, ([x]) => {
    if (x === 2) cpSync(shop.stateFolder, atCrash, { recursive: true, filter: (path) => !path.endsWith('.part') });
    return x > 20;
  });
  cpSync(atCrash, shop.stateFolder, { recursive: true });
  await shop.reconnect();
  const other = await openJobFrom('other.nc', `G0 X0\n${CUT}`, machine);
  expect((await shop.operator.prepare(other)).approach[0]?.kind).toBe('lift');
  await expect(prepare(shop, CUT, { rawLines: [] })).rejects.toThrow('jog it clear');
  await shop.operator.jog({ z: 6 });
  await shop.reconnect();
  expect((await shop.operator.prepare(other)).approach).toEqual([]);
});

describe('going to a place', () => {
  test('lifts out of a stopped cut in work that is zeroed on the bed', async () => {
    const shop = await workshop(machine);
    await shop.operator.zero({ x: 0, y: 0, z: 0 });
    await stopAt(shop, 'G0 Z25\nM3 S800\nG1 Z15 F900\nX40\nG0 Z25', ([x]) => x > 5);
    await shop.operator.goTo({ x: 0, y: 0 });
    expect(shop.position()).toEqual([0, 0, 25]);
  });

  test('keeps the height of a stopped job after a jog and under a new Z zero, until another job has run', async () => {
    const shop = await workshop(machine);
    await shop.operator.zero({ x: 0, y: 0, z: 0 });
    await shop.operator.jog({ z: 28 });
    await stopAt(shop, 'G0 Z25\nM3 S800\nG1 Z15 F900\nX40\nG0 Z25', ([x]) => x > 5);
    await shop.operator.jog({ x: -2 });
    await shop.operator.goTo({ x: 0, y: 9 });
    expect(shop.position()).toEqual([0, 9, 28]);
    await shop.operator.zero({ z: 24 });
    await shop.operator.goTo({ x: 1 });
    expect(shop.position()[2]).toBe(4 + 25);
    await shop.operator.run(await shop.operator.prepare(await openJobFrom('other.nc', 'G0 Z1', machine)));
    await shop.operator.goTo({ x: 0 });
    expect(shop.position()[2]).toBe(4 + machine.tool.safeHeight);
  });

  test('is refused once the position is lost', async () => {
    const shop = await workshop(machine);
    shop.when(
      ([x]) => x > 5,
      () => shop.board.tripLimit(),
    );
    await expect(shop.run(CUT)).rejects.toThrow('ALARM:1');
    await shop.operator.unlock();
    await expect(shop.operator.goTo({ x: 0, z: 0 })).rejects.toThrow('lost its position');
  });

  test('is refused where the travel cuts its lift short', async () => {
    const shop = await workshop(withTravel([-50, 0]));
    await shop.operator.zero({ x: 0, y: 0, z: 0 });
    await shop.operator.jog({ z: -1 });
    await expect(shop.operator.goTo({ x: -20 })).rejects.toThrow('cannot rise');
  });

  test('does not come down by a zero that lacks the tool length of the paused job', async () => {
    const shop = await workshop(machine);
    const job = 'T2 G43 H2\nG0 Z5\nM0\nM3 S800\nG1 Z-1 F900';
    await expect(shop.run(job, { onPause: () => shop.operator.goTo({ z: 1 }) })).rejects.toThrow('own Z zero');
  });
});

describe('with a tool sensor', () => {
  async function zeroed() {
    const shop = await router('grbl', { profile: SENSOR });
    await shop.goTo(30, 30, 10);
    await shop.operator.zero({ x: 0, y: 0, z: 10 });
    return shop;
  }

  test('a zero that the job has probed from a machine height holds only until the next tool', async () => {
    const shop = await zeroed();
    const [probe, cut] = ['G53 G0 Z-20\nG91 G38.2 Z-20 F600\nG90 G10 L20 P1 Z0\nG0 Z5\n', 'M3 S800\nG1 Z-1 F600\n'];
    await expect(prepare(shop, `${probe}T2 M6\n${cut}`)).rejects.toThrow('would ignore the measured tool');
    await prepare(shop, `T2 M6\n${probe}${cut}`);
  });

  test('a tool that is too long for the stopped job crosses neither to a place nor to the sensor', async () => {
    const shop = await zeroed();
    await shop.operator.measureTool();
    await expect(shop.run('G0 X0 Y0 Z15\nM0\nM3 S800\nG1 Z-1 F600')).rejects.toThrow('nobody is there');
    await shop.operator.goToToolChange();
    await shop.operator.zero({ z: 14 });
    const place = shop.tip();
    await expect(shop.operator.goTo({ x: 0, y: 0 })).rejects.toThrow('lacks 1.000 mm');
    await expect(shop.operator.measureTool()).rejects.toThrow('lacks 1.000 mm');
    expect(shop.tip()).toEqual(place);
    await shop.operator.zero({ z: 15 });
    await shop.operator.measureTool();
  });

  test('a tool that has not been measured goes to no work height', async () => {
    const shop = await zeroed();
    await shop.operator.measureTool();
    await shop.operator.goToToolChange();
    await expect(prepare(shop, 'G0 X0 Y0 Z2\nT2 M6\nM3 S800\nG1 Z-1 F600')).rejects.toThrow('cut short');
    await expect(shop.operator.goTo({ x: 0, y: 0, z: 2 })).rejects.toThrow('not been measured');
  });
});

describe('a macro', () => {
  async function withMacros() {
    const texts = {
      down: 'G0 Z2',
      park: 'G53 G0 Z-2',
      up: 'G91 G0 Z1',
      touch: 'G91 G38.2 Z-20 F1200\nG90 G10 L20 P0 Z0\nG0 Z3',
    };
    const folder = scratch(Object.fromEntries(Object.entries(texts).map(([name, text]) => [`${name}.nc`, text])));
    const macros = Object.keys(texts).map((name) => `macros.${name} = '${join(folder, name)}.nc'\n`);
    const shop = await router('grbl', { profile: SENSOR + macros.join('') });
    await shop.goTo(30, 30, 10);
    await shop.operator.zero({ x: 0, y: 0, z: 10 });
    return shop;
  }

  test('takes a tool that has not been measured to no work height', async () => {
    const { operator } = await withMacros();
    await operator.measureTool();
    await operator.goToToolChange();
    await expect(operator.macro('down')).rejects.toThrow(/down.nc:1: the tool has not been measured/);
    await operator.macro('park');
  });

  test('may only move by distances, or probe, once the position is lost', async () => {
    const { operator, board, transport } = await withMacros();
    transport.after(0.2, () => board.tripLimit());
    await expect(operator.jog({ x: 5 }, { feed: 5 })).rejects.toThrow('ALARM:1');
    await operator.unlock();
    await expect(operator.macro('down')).rejects.toThrow('lost its position');
    await expect(operator.macro('park')).rejects.toThrow('until the machine is homed');
    for (const name of ['up', 'touch', 'down']) await operator.macro(name);
  });

  test('is refused while the paused job has a Z zero of its own', async () => {
    const shop = await withMacros();
    const onPause = () => shop.operator.macro('down');
    await expect(shop.run('G92 Z0\nG0 Z1\nM0\nG0 Z2', { onPause })).rejects.toThrow('own Z zero');
  });
});
