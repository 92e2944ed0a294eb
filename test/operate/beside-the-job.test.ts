// Moves and zeros that are made beside a job, and must allow for what it knows of the work.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { connect } from '../../src/operate/operator.js';
import { VirtualTransport } from '../../src/simulation/virtual-transport.js';
import { scratch } from '../support/command.js';
import { reference } from '../support/machines.js';
import { stopAt, workshop } from '../support/workshop.js';
import { router, SENSOR } from './router.js';

const axes = reference.axes.map((axis) => ({ ...axis, stepsPerMm: 10, travel: undefined }));
const mill = { ...reference, axes, tolerance: 0.2, tool: { ...reference.tool, kind: 'spindle', spinUp: 0 } };
const laser = { ...mill, tool: { ...mill.tool, kind: 'laser' } };
const rotary = { stepsPerDegree: 2, maxVelocity: 50, maxAcceleration: 2e4, maxJerk: 1e6, radius: 20 };

function withMacro(machine, text) {
  const path = join(scratch(), 'macro.nc');
  writeFileSync(path, text);
  return { ...machine, macros: { it: path } };
}

async function zeroed(machine) {
  const shop = await workshop(machine);
  await shop.operator.zero({ x: 0, y: 0, z: 0, ...(machine.rotary && { a: 0 }) });
  return shop;
}

test('a tool that has yet to be measured is refused under a profile without the sensor too', async () => {
  const shop = await router('grbl', { profile: SENSOR });
  await shop.operator.measureTool();
  await shop.operator.goToToolChange();
  await shop.operator.close();
  const machine = { ...shop.machine, toolSensor: undefined };
  const operator = await connect(new VirtualTransport(shop.board), { stateFolder: shop.stateFolder, machine });
  onTestFinished(() => operator.close());
  await expect(operator.goTo({ z: -9 }).then(shop.tip)).rejects.toThrow('has not been measured');
  await expect(operator.prepare(await shop.job('G1 Z-9 F900'))).rejects.toThrow('cut short');
  await operator.zero({ z: 0 });
  await operator.goTo({ z: -1 });
});

test.each([
  ['G10', (operator) => operator.send('G10 L20 P1 Z0')],
  ['G92', (operator) => operator.send('G92 X0')],
  ['a macro', (operator) => operator.macro('it'), 'G92 X0'],
])('%s cannot set a zero that a paused job would shift by its own', async (_, zero, own = 'G92 X0 Z0') => {
  const shop = await zeroed(withMacro(mill, 'G10 L20 P1 X0'));
  await shop.operator.jog({ x: 10, z: -10 });
  const onPause = async () => {
    await expect(zero(shop.operator)).rejects.toThrow('its own');
    await shop.operator.send('G10 L20 P1 Y0');
  };
  await shop.run(`${own}\nG0 Z5\nM0\nG0 X1`, { onPause });
  expect(shop.position()[0]).toBe(11);
});

test('a macro does not take the place where an unlocked machine stands for its machine zero', async () => {
  const limited = { ...mill, axes: axes.map((axis) => ({ ...axis, travel: [-50, 0] })) };
  const shop = await workshop(withMacro(limited, 'G53 G0 Z0\nG0 X-20'), { settings: { 22: 1 } });
  await shop.operator.unlock();
  await shop.operator.zero({ x: 0, y: 0 });
  await expect(shop.operator.macro('it').then(shop.position)).rejects.toThrow('until the machine is homed');
});

test('goto lifts a laser over the work of a stopped job, but keeps the focus if that job never moves Z', async () => {
  const shop = await zeroed(laser);
  await stopAt(shop, 'G0 Z20\nM4 S500\nG1 X9 F3000\nG0 X30\nZ0\nG1 X50', ([x]) => x > 40);
  await shop.operator.goTo({ x: 0, y: 0 });
  expect(shop.position()).toEqual([0, 0, 20]);
  await stopAt(shop, 'M4 S500\nG1 X9 F3000', ([x]) => x > 4);
  await shop.operator.jog({ z: -3 });
  await shop.operator.goTo({ x: 0, y: 0 });
  expect(shop.position()).toEqual([0, 0, 17]);
});

test('goto does not turn work that a stopped laser job only indexes', async () => {
  const shop = await zeroed({ ...laser, rotary });
  await stopAt(shop, 'G0 Y40\nA90\nY0\nM4 S500\nG1 X9 F3000', ([x]) => x > 4);
  await expect(shop.operator.goTo({ a: 0 }).then(shop.position)).rejects.toThrow('turn A with `jog`');
});

test('neither goto nor a frame crosses work that was stopped between two of its angles', async () => {
  const shop = await zeroed({ ...mill, rotary });
  const { operator } = shop;
  const job = 'G0 Z25\nY40\nA90\nY0\nM3 S500\nG1 Z19 F3000\nX9';
  await stopAt(shop, job, ([, , , a]) => a > 44);
  const frame = async () => operator.frame(await operator.prepare(await shop.job(job), { resume: true }));
  await expect(operator.goTo({ y: 0 }).then(shop.position)).rejects.toThrow('never crosses the work');
  await expect(frame()).rejects.toThrow('never crosses the work');
  await operator.jog({ a: 90 }, { absolute: true });
  await operator.goTo({ y: 0 });
  await frame();
});

test('a job that counts from machine zero is warned of while that is only where the controller started', async () => {
  const shop = await zeroed(mill);
  await stopAt(shop, 'M3 S800\nG1 Z-11 F3000\nX9', ([x]) => x > 4);
  await shop.operator.close();
  shop.board.powerCycle();
  shop.wait(3);
  await (await shop.reconnect()).zero({ x: 0, y: 0, z: -11 });
  await shop.operator.jog({ z: 20 });
  const warningsOf = async (text) => (await shop.operator.prepare(await shop.job(text))).warnings.join();
  expect(await warningsOf('G28 G91 Z0\nG90 G0 X5')).toMatch('machine zero is wherever');
  expect(await warningsOf('G0 Z5\nX5')).not.toMatch('machine zero');
});

test.each([
  ['counts from a start beside the zero', 'G91 G0 X5\nX-5\nM0\nG1 Z-1 F3000', 'G10 L20 P1 X0'],
  ['has a tool length in another work offset', 'G55 G43.1 Z-4\nG0 Z5\nM0\nG1 Z-1 F3000', 'G10 L20 P2 Z0'],
])('a sent zero is refused in a job that %s', async (_, job, line) => {
  const shop = await zeroed(mill);
  await shop.operator.jog({ x: 10 });
  const run = shop.run(job, { onPause: () => shop.operator.send(line) });
  await expect(run.then(shop.position)).rejects.toThrow('its own');
});

test('a sent zero is refused just before a tool length that the job would add to it', async () => {
  const shop = await zeroed(mill);
  const onPause = async () => {
    await shop.operator.jog({ z: -5 });
    await shop.operator.send('G10 L20 P1 Z0').catch(() => shop.operator.zero({ z: 0 }));
  };
  await shop.run('G0 Z5\nT2 M6\nG43.1 Z-4\nG0 Z5\nM3 S500\nG1 Z-1 F3000', { onPause });
  expect(shop.position()[2]).toBe(-1);
});

test.each([
  ['goto', (operator) => operator.goTo({ z: 2 })],
  ['a macro', (operator) => operator.macro('it')],
])('%s does not come down to a height of G54 while the job is paused in G55', async (_, descend) => {
  const shop = await zeroed(withMacro(mill, 'G0 Z2'));
  await shop.operator.send('G10 L2 P2 X30 Z18');
  const onPause = async () => {
    await expect(descend(shop.operator).then(shop.position)).rejects.toThrow('Send G55');
    await shop.operator.selectWorkSystem('G55');
    await descend(shop.operator);
    expect(shop.position()[2]).toBe(20);
  };
  await shop.run('G55 G0 Z5\nX0\nM0\nM3 S500\nG1 Z-1 F3000', { onPause });
});

test.each([
  ['in the work offset that the job selects', 'G10 L2 P2 Z0', 'G55', ['G55', 'G10 L20 P2 Z0']],
  ['with G92', 'G54', '', ['G92 Z0']],
  ['in place of a G92', 'G92 Z40', '', ['G92.1', 'G10 L20 P1 Z0'], -40],
])('goto clears stopped work with a longer tool that was zeroed %s', async (_, first, select, lines, bed = 0) => {
  const shop = await zeroed(mill);
  await shop.operator.send(first);
  await stopAt(shop, `${select} G0 Y0 Z30\nM3 S500\nG1 Z17 F3000\nX20`, ([x]) => x > 9);
  await shop.operator.jog({ z: bed + 15 - shop.position()[2] });
  for (const line of lines) await shop.operator.send(line);
  await shop.operator.goTo({ x: 0, y: 0 });
  expect(shop.position()[2]).toBe(bed + 15 + 30);
});

test('a shift of Z at a tool change does not pass for zeroing the new tool', async () => {
  const shop = await router('grbl', { profile: SENSOR });
  await shop.operator.send('G10 L2 P1 Z-36');
  const onPause = async () => {
    shop.putIn(6);
    await shop.operator.send('G10 L2 P1 Z-36.1').catch((error) => expect(error.message).toMatch('not been measured'));
  };
  await shop.run('T1 M6\nG0 X-50 Z5\nM3 S500\nG1 Z-1 F1200', { onPause });
  expect(shop.tip()[2]).toBe(-37);
});

test('nor does goto if the job is to cut in G54 again', async () => {
  const shop = await zeroed(mill);
  await shop.operator.send('G10 L2 P2 X30 Z18');
  const onPause = () => expect(shop.operator.goTo({ z: 2 }).then(shop.position)).rejects.toThrow('Send G55');
  await shop.run('G55 G0 Z5\nX0\nM0\nG54 G0 X0\nM3 S500\nG1 Z-1 F3000', { onPause });
});

test.each(['a macro', 'G92 Z30', 'G92.1', 'G43.1 Z0.1'])('%s does not pass for zeroing a new tool', async (line) => {
  const macros = `macros.it = ${JSON.stringify(withMacro(mill, 'G10 L2 P1 Z-36.1').macros.it)}`;
  const shop = await router('grbl', { profile: SENSOR + macros });
  await shop.operator.send('G10 L2 P1 Z-36');
  const onPause = async () => {
    shop.putIn(6);
    const shift = line === 'a macro' ? shop.operator.macro('it') : shop.operator.send(line);
    await expect(shift).rejects.toThrow('not been measured');
  };
  await shop.run('T1 M6\nG0 X-50 Z5\nM3 S500\nG1 Z-1 F1200', { onPause });
  expect(shop.tip()[2]).toBe(-37);
});

test.each([
  ['spindle', 'M3 S500\nG1 X20 F3000\nY20'],
  ['spindle', 'G91 M3 S500\nG1 X20 F3000\nY20'],
  ['pen', 'G1 X20 F3000\nY20'],
])('a %s job that names no Z does not start afresh from where it was stopped', async (kind, job) => {
  const shop = await zeroed({ ...mill, tool: { ...mill.tool, kind } });
  await shop.operator.jog({ z: -1 });
  await stopAt(shop, job, ([, y]) => y > 9);
  await expect(shop.run(job)).rejects.toThrow('Jog to its start');
  await shop.operator.prepare(await shop.job('G0 X0 Y0\nM3 S500\nG1 X20 F3000'));
  await shop.operator.prepare(await shop.job('G91 M5\nG1 X1 F3000'));
  await shop.operator.goTo({ x: 0, y: 0, z: -1 });
  await shop.run(job);
  expect(shop.position()).toEqual([20, 20, -1]);
});

test.each([laser, mill])('a $tool.kind job is read no more often for having a record', async (machine) => {
  const shop = await zeroed(machine);
  const text = 'G0 X0 Y0 Z1\nM3 S500\nG1 Z0 F3000\nX20\nY20';
  const readings = async (options) => {
    const job = await shop.job(text);
    const spy = vi.spyOn(job, 'instructions');
    await shop.operator.prepare(job, options);
    return spy.mock.calls.length;
  };
  const counts = [await readings({}), await readings({ fromLine: 4 })];
  await stopAt(shop, text, ([x]) => x > 9);
  expect([...counts, await readings({ fromLine: 4 }), await readings({ resume: true })]).toEqual([4, 5, 5, 5]);
});
