// What a reset, a restart, homing or a new tool takes away between two commands, and which jobs need it.
import { expect, test } from 'vitest';
import { openJobFrom } from '../../src/files/open-job.js';
import { reference } from '../support/machines.js';
import { stopAt, workshop } from '../support/workshop.js';
import { router, SENSOR } from './router.js';

const axes = reference.axes.map((axis) => ({ ...axis, stepsPerMm: 10 }));
const mill = { ...reference, axes, tolerance: 0.2, tool: { ...reference.tool, kind: 'spindle', spinUp: 0 } };
const laser = { ...mill, tool: { ...mill.tool, kind: 'laser' } };
const ORIGIN = { x: 0, y: 0, z: 0 };
const SQUARE = 'G91 M4 S500\nG1 X-4 F3000\nY-4\nX4\nY4';

async function unlocked(machine) {
  const limited = { ...machine, axes: axes.map((axis) => ({ ...axis, travel: [-50, 0] })) };
  const shop = await workshop(limited, { settings: { 22: 1 } });
  await shop.operator.unlock();
  await shop.operator.jog({ x: -5, y: -5, z: -5 });
  return shop;
}

test('a job without S is not resumed until the spindle has its speed again', async () => {
  const shop = await workshop(mill);
  const job = 'G0 Z5\nM3\nG1 Z-1 F3000\nX2\nX9\nG0 Z5';
  await shop.operator.spindle(800);
  await stopAt(shop, job, ([x]) => x > 4);
  await expect(shop.run(job, { resume: true })).rejects.toThrow('Send S800');
  await shop.operator.send('S800');
  const first = shop.steps.length;
  await shop.run(job, { resume: true });
  expect(shop.trail(first).filter(({ x, z, tool }) => x > 8 && z < 0 && tool === 0)).toEqual([]);
});

test('a job without S keeps its speed through a pause that sets another', async () => {
  const shop = await workshop(mill);
  await shop.operator.spindle(800);
  await shop.run('M3\nG1 Z-1 F3000\nM0\nX2', { onPause: () => shop.operator.send('S0') });
  expect(shop.trail().findLast(({ x }) => x === 1).tool).toBeCloseTo(0.8);
});

test('a $H that is sent moves a zero as `home` does', async () => {
  const { operator } = await unlocked(mill);
  await operator.zero(ORIGIN);
  await operator.send('$h');
  await expect(operator.goTo(ORIGIN)).rejects.toThrow('zero X, Y, Z again');
});

test('a G91 job is resumed only under the zero and the homing that its start was saved in', async () => {
  const shop = await unlocked(laser);
  const resume = async () => shop.operator.prepare(await shop.job(SQUARE), { resume: true });
  await stopAt(shop, SQUARE, ([, y]) => y < -6);
  await resume();
  await shop.operator.home();
  await expect(resume()).rejects.toThrow('zero X, Y again');
  await shop.operator.zero(ORIGIN);
  await expect(resume()).rejects.toThrow('its start at X -5.000  Y -5.000');
});

test('a laser that was just plugged in is warned only of the zeros that its job counts from', async () => {
  const shop = await workshop(laser);
  const svg =
    '<svg xmlns="http://www.w3.org/2000/svg" width="9mm" height="9mm" viewBox="0 0 9 9"><path d="M1 1H5"/></svg>';
  const drawing = await openJobFrom('a.svg', svg.replace('/>', ' stroke="red"/>'), laser, { feed: 20, power: 500 });
  for (const text of [SQUARE, 'G92 X0 Y0\nM4 S500\nG1 X2 F3000']) expect((await shop.run(text)).warnings).toEqual([]);
  for (const job of [drawing, await shop.job('G0 X1 Y1\nM4 S500\nG1 X2 F3000')])
    expect((await shop.operator.prepare(job)).warnings).toEqual([expect.stringContaining('zero X, Y again')]);
});

test('a job that probes for its heights is not framed on a machine that is not homed', async () => {
  const { operator, job } = await workshop(mill);
  const text = 'G91 G38.2 Z-20 F600\nG92 Z0\nG90 G0 Z15\nX50\nM3 S100\nG1 Z-1\nX60';
  await expect(operator.frame(await operator.prepare(await job(text)))).rejects.toThrow('cannot be framed');
});

const PROBING = 'G0 X0 Y0\nG38.2 Z-20 F600\nG10 L20 P1 Z0\nG0 Z15\nX4\nM3 S100\nG1 Z-1\nX9';
test.each([
  ['a job that stays lower', 'G0 Z12\nM3 S100\nG1 Z8 F3000\nX9', 'G0 X30\nZ3\nM3 S100\nG1 Z1 F3000'],
  ['the same job, which has yet to probe for its heights', PROBING, PROBING],
])('a run after a stop leaves the cut at the height of the stopped run: %s', async (_, stopped, next) => {
  const shop = await workshop(mill, { plate: -3 });
  await shop.operator.zero(ORIGIN);
  await stopAt(shop, stopped, ([x]) => x > 5);
  const [lift] = (await shop.operator.prepare(await openJobFrom('next.nc', next, mill))).approach;
  expect(lift.kind).toBe('lift');
  expect(lift.to[2]).toBeCloseTo(12, 0);
});

test('a new tool that is zeroed in one work offset is still unmeasured in another', async () => {
  const shop = await router('grbl', { profile: SENSOR });
  const { operator } = shop;
  await operator.send('G10 L2 P2 X-20 Y-20 Z-30');
  await operator.zero({ z: 30 });
  await operator.measureTool();
  await operator.goToToolChange();
  await operator.zero({ z: 26 });
  await operator.prepare(await shop.job('G0 Z5'));
  await expect(shop.run('G55 G0 Z5')).rejects.toThrow('zero G55 Z');
});
