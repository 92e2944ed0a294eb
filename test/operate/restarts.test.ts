// Joins at which the job's own text, or the machine's own coordinates, do not show what is safe.
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { loadMachine } from '../../src/index.js';
import { stopAt, workshop } from '../support/workshop.js';

const machine = loadMachine(fileURLToPath(new URL('joins/machine.toml', import.meta.url)));
const { safeHeight } = machine.tool;
const prepare = async (shop, job, options) => shop.operator.prepare(await shop.job(job), options);
const crossingHeight = ({ approach }) => approach.find(({ kind }) => kind === 'travel').to[2];

describe('a job that never rises to a height of its own', () => {
  test.each([
    ['names no Z', 20, 'M3 S800\nG2 X20 I10 F900', 20],
    ['is zeroed on the bed', 25, 'M3 S800\nG1 Z15 F900\nG2 X20 I10', 25],
    ['counts from its start', 20, 'G91 M3 S800\nG1 Z-3 F900\nG2 X20 I10', 20],
  ])('and %s does not cross at the depth of its cut', async (_, z, job, plungesFrom) => {
    const shop = await workshop(machine);
    await shop.operator.jog({ z });
    await stopAt(shop, job, ([x]) => x > 15);
    expect(crossingHeight(await prepare(shop, job, { resume: true }))).toBe(plungesFrom + safeHeight);
  });
});

test('a frame does not plunge into the cut when the job goes on with a pause', async () => {
  const shop = await workshop(machine);
  const job = 'G0 Z5\nM3 S800\nG1 Z-2 F900\nX10\nM0\nX20';
  await expect(shop.run(job)).rejects.toThrow('nobody is there');
  await shop.operator.frame(await prepare(shop, job, { resume: true }));
  expect(shop.position()).toEqual([10, 0, 5]);
});

test('a subroutine is resumed under the tool that it was stopped with', async () => {
  const shop = await workshop(machine);
  const job = `o1 sub\nG0 X0 Z5\nM3 S800\nG1 Z-1 F900\nX40\nG0 Z5\no1 endsub\no1 call\nT2 M6\nG43 H2\no1 call`;
  await stopAt(shop, job, ([x, , z]) => x > 5 && z === 18 - 1, { onPause() {} });
  const first = shop.steps.length;
  await shop.run(job, { resume: true });
  expect(Math.min(...shop.trail(first).map(({ z }) => z))).toBeCloseTo(18 - 1, 1);
});

test('a stop just after a pause in a loop does not skip a pass', async () => {
  const shop = await workshop(machine);
  const job = 'G0 Z5\no1 repeat [2]\nM0\nG91 G0 X10\no1 endrepeat';
  const stop = new AbortController();
  const options = { signal: stop.signal, onPause: () => shop.operator.jog({ y: 20 }) };
  shop.when(
    () => shop.operator.status.position[1] > 19 && shop.operator.status.state === 'idle',
    () => stop.abort(),
  );
  await expect(shop.run(job, options)).rejects.toThrow('abort');
  expect((await prepare(shop, job, { resume: true })).approach.at(-1).to[0]).toBe(10);
});

test.each([
  ['in a pause ends the run', (shop, job, hit) => shop.run(job, { onPause: hit })],
  [
    'after a stop refuses the resume',
    async (shop, job, hit) => {
      await stopAt(shop, job, ([x]) => x > 2);
      await hit();
      await prepare(shop, job, { resume: true });
    },
  ],
])('a jog into a limit switch %s', async (_, day) => {
  const shop = await workshop(machine);
  async function hit() {
    shop.when(
      ([, y]) => y > 5,
      () => shop.board.tripLimit(),
    );
    await expect(shop.operator.jog({ y: 20 })).rejects.toThrow('ALARM:1');
    await shop.operator.unlock();
  }
  await expect(day(shop, 'G1 X9 F900\nM0\nX20', hit)).rejects.toThrow(/Home .* zero|must zero X/);
});

test.each(['G55', 'G54'])('after a restart, a zero in G54 does not serve a G55 job begun under %s', async (first) => {
  const shop = await workshop(machine);
  const job = 'G55\nG0 Z5\nG0 X0 Y0\nM3 S800\nG1 Z-1 F900\nG1 X20\nG0 Z5';
  await shop.operator.send('G10 L2 P2 X40 Y10 Z-10');
  await shop.operator.selectWorkSystem(first);
  await stopAt(shop, job, ([x]) => x > 50);
  await shop.operator.close();
  shop.board.powerCycle();
  shop.wait(3);
  const operator = await shop.reconnect();
  await expect(prepare(shop, job, { resume: true })).rejects.toThrow('send G55 and zero X, Y, Z again');
  await operator.jog({ x: -10, z: 1 });
  await operator.zero({ x: 0, y: 0, z: 0 });
  await operator.selectWorkSystem(first);
  await expect(prepare(shop, job, { resume: true })).rejects.toThrow('no longer knows where the work is');
  for (const options of [{ fromLine: 6 }, {}])
    expect((await prepare(shop, job, options)).warnings.join()).toMatch('no longer knows where the work is');
  await operator.selectWorkSystem('G55');
  await operator.zero({ x: 0, y: 0, z: 0 });
  await operator.selectWorkSystem(first);
  expect((await prepare(shop, job, { resume: true })).approach.at(-1).to).toEqual([-10, 0, 0]);
});

describe('the approach after a pause', () => {
  const warningsOf = async (job, act, z = -30) => {
    const shop = await workshop(machine);
    await shop.operator.jog({ z });
    const shown = [];
    await shop.run(job, {
      onPause: () => act(shop.operator),
      onApproach: ({ warnings }) => shown.push(...warnings) + 1,
    });
    return shown.join();
  };

  test('is refused if Z was jogged before a G92 Z, unless it was zeroed too', async () => {
    const job = 'G0 X5 Z20\nM0\nG92 Z0\nG1 Z-1 F900';
    const jog = (operator) => operator.jog({ z: -15 });
    await expect(warningsOf(job, jog)).rejects.toThrow('Z was jogged');
    await warningsOf(job, (operator) => jog(operator).then(() => operator.zero({ z: 0 })));
    expect(await warningsOf(job, (operator) => operator.jog({ x: 1 }))).toMatch(/not from where .* jogged/);
    expect(await warningsOf(job.replace('G92 Z0', ''), jog)).toBe('');
    expect(await warningsOf(`G92 Z0\n${job.replace('G92 Z0', 'G92.1')}`, jog)).toMatch(/not from where/);
  });

  test('is refused if the job only goes sideways before its G92 Z, and warns if it moves Z first', async () => {
    const jog = (operator) => operator.jog({ z: -15 });
    const job = (move) => `G0 X5 Z20\nM0\nG0 ${move}\nG92 Z0\nG1 Z-1 F900`;
    await expect(warningsOf(job('X9'), jog)).rejects.toThrow('Z was jogged');
    expect(await warningsOf(job('Z10'), jog)).toMatch(/not from where .* jogged/);
  });

  const TWO_OFFSETS = 'G0 Z5\nT2 M6\nM3 S800\nG1 Z-1 F900\nG0 Z5\nG55 G0 X9 Z5\nG1 Z-1';
  const zeroAbove = (operator) => operator.jog({ z: 13 }).then(() => operator.zero({ z: 0 }));

  test('is refused if the new tool also cuts in a work offset that it was not zeroed in', async () => {
    const andG55 = (z) => async (operator) => {
      await zeroAbove(operator);
      await operator.selectWorkSystem('G55');
      await operator.zero({ z });
    };
    await expect(warningsOf(TWO_OFFSETS, zeroAbove)).rejects.toThrow('by 18.000 mm in G54, but by 0.000 mm in G55');
    // A zero that comes out as it was has been set all the same.
    for (const z of [0, 0.1, 18]) expect(await warningsOf(TWO_OFFSETS, andG55(z))).not.toMatch('has moved');
    expect(await warningsOf(TWO_OFFSETS.replace('G55', ''), zeroAbove)).toBe('');
  });

  test('stays refused in a later session, until that offset is zeroed too', async () => {
    const shop = await workshop(machine);
    await expect(shop.run(TWO_OFFSETS, { onPause: () => zeroAbove(shop.operator) })).rejects.toThrow('in G55 too');
    expect(shop.messages.join()).toMatch('in G55 too');
    await shop.reconnect();
    const resume = () => shop.run(TWO_OFFSETS, { resume: true, onPause() {} });
    await expect(resume()).rejects.toThrow('in G55 too');
    await shop.operator.send('G10 L2 P2 Z18');
    await resume();
    expect(shop.position()).toEqual([9, 0, 17]);
  });

  test('is refused if a new zero puts the start of a G91 job into the work, and warns if above it', async () => {
    const job = 'G91 G0 Z10\nM6\nG0 Z-10\nG1 Z-1 F900';
    const zero = (operator) => operator.jog({ z: -10 }).then(() => operator.zero({ z: 0 }));
    await expect(warningsOf(job, zero)).rejects.toThrow('started, at Z -30.000');
    expect(await warningsOf(job, zero, 5)).toMatch(/started, at Z 5.000/);
  });
});

describe('a machine that can home', () => {
  const homing = { ...machine, axes: machine.axes.map((axis) => ({ ...axis, travel: [-100, 0] })) };
  const job = 'G0 X0 Y0 Z1\nM3 S800\nG1 Z-1 F900\nX40\nG0 Z1';
  async function zeroedAt(z, begin) {
    const shop = await workshop(homing, { settings: { 22: 1 } });
    await shop.operator[begin]();
    await shop.reconnect();
    await shop.operator.jog({ x: -50, y: -50, z: z - shop.operator.status.position[2] });
    await shop.operator.zero({ x: 0, y: 0, z: 0 });
    const [zero] = shop.position();
    await stopAt(shop, job, ([x]) => x > zero + 2);
    await shop.reconnect();
    return shop;
  }

  test.each([
    ['goes to the top once it is homed', 'home', -60, -2],
    ['does not lift onto its switch', 'home', -4, -2],
    ['has no known top if it was only unlocked', 'unlock', -60, -60 + safeHeight],
  ])('%s', async (_, begin, zero, height) => {
    expect(crossingHeight(await prepare(await zeroedAt(zero, begin), job, { resume: true }))).toBe(height);
  });

  test('loses, by homing, a zero that was set before', async () => {
    const shop = await zeroedAt(-60, 'unlock');
    for (const _ of [1, 2]) {
      await shop.operator.home();
      await shop.reconnect();
      await expect(prepare(shop, job, { resume: true })).rejects.toThrow('no longer knows where the work is');
    }
    await shop.operator.jog({ x: -50, y: -50, z: -50 });
    await shop.operator.zero({ x: 0, y: 0, z: 0 });
    await shop.operator.jog({ x: 1 });
    expect(crossingHeight(await prepare(shop, job, { resume: true }))).toBe(-2);
  });
});
