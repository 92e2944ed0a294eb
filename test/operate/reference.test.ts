// Which zeros are known to say where the work is. Each command of a day is a connection of its own.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openJobFrom } from '../../src/files/open-job.js';
import { scratch } from '../support/command.js';
import { reference } from '../support/machines.js';
import { workshop } from '../support/workshop.js';
import { router } from './router.js';

const machine = { ...reference, tool: { ...reference.tool, kind: 'spindle', spinUp: 0 } };
const homing = { ...machine, axes: machine.axes.map((axis) => ({ ...axis, travel: [-100, 0] })) };
const ORIGIN = { x: 0, y: 0, z: 0 };

async function switchOffAndOn(shop) {
  await shop.operator.close();
  shop.board.powerCycle();
  shop.wait(3);
}

/** Another sender has the machine for a while. */
async function lend(shop, ...lines) {
  const link = shop.plugIn();
  for (const line of lines) {
    link.write(Buffer.from(`${line}\n`));
    await new Promise((resolve) => link.after(2, resolve));
  }
  await link.close();
}

test('a zero in one work offset ends no doubt about another: not for goto, a macro or another job', async () => {
  const macros = { over: join(scratch({ 'over.nc': 'G55 G0 X5' }), 'over.nc') };
  const shop = await workshop({ ...machine, macros });
  const warningsOf = async (text) => (await shop.operator.prepare(await openJobFrom('a.nc', text, machine))).warnings;
  await shop.operator.selectWorkSystem('G55');
  await shop.operator.zero(ORIGIN);
  await shop.operator.jog({ x: 3 });
  await switchOffAndOn(shop);
  await (await shop.reconnect()).jog({ x: 1 });
  await expect((await shop.reconnect()).goTo({ x: 0 })).rejects.toThrow('zero X, Z again');
  await shop.operator.zero(ORIGIN);
  await shop.run('G0 X1 Y1 Z1');
  const operator = await shop.reconnect();
  await operator.goTo({ x: 0 });
  await expect(operator.macro('over')).rejects.toThrow('send G55 and zero X again');
  expect(await warningsOf('G0 X1\nG55 G0 X2 Z1')).toEqual([expect.stringContaining('send G55 and zero X, Z again')]);
  await operator.selectWorkSystem('G55');
  await expect(operator.goTo({ x: 0 })).rejects.toThrow('zero X, Z again');
  await operator.zero(ORIGIN);
  await operator.macro('over');
  expect(await warningsOf('G55 G0 X2 Z1')).toEqual([]);
});

test.each([
  ['left at machine zero', ['$X']],
  ['jogged above the top of its travel', ['$X', 'G91 G0 X-5 Z5']],
])('a machine that another sender has unlocked and %s is not taken for homed', async (_, lines) => {
  const shop = await workshop(homing, { settings: { 22: 1 } });
  await shop.operator.home();
  await shop.operator.jog({ x: -20, z: -20 });
  await shop.operator.zero(ORIGIN);
  await switchOffAndOn(shop);
  await lend(shop, ...lines);
  const operator = await shop.reconnect();
  await expect(operator.goTo({ x: -9 }, { onMachine: true })).rejects.toThrow('until the machine is homed');
  await expect(operator.goTo({ x: 0 })).rejects.toThrow('Home it, or zero X, Z again');
  await operator.home();
  await operator.goTo({ x: 0 });
});

test('a job in G55 needs no zero in G54, not even after its last pause', async () => {
  const shop = await workshop(machine);
  await shop.operator.jog({ x: 1 });
  await switchOffAndOn(shop);
  await shop.reconnect();
  await shop.run('G55 G0 X2 Y2 Z2\nM0\nM8', { onPause() {} });
  await expect(shop.operator.goTo({ x: 0 })).rejects.toThrow('zero X, Z again');
});

test('a tool change at machine zero is no restart', async () => {
  const profile = 'tool_sensor = { position = [-8, -8, -10], feed = 20, change_position = [0, 0] }\n';
  const shop = await router('grbl', { profile });
  await shop.goTo(30, 30, 10);
  await shop.operator.zero({ x: 0, y: 0, z: 10 });
  await shop.operator.measureTool();
  const onPause = async () => {
    expect(shop.operator.status.position).toEqual([0, 0, 0]);
    await shop.operator.profile();
  };
  await shop.run('G53 G0 Z0\nT2 M6\nG0 X0 Y0 Z5', { onPause });
});

test('a job that pauses or ends at machine zero is no restart', async () => {
  const shop = await workshop(machine);
  await shop.operator.zero(ORIGIN);
  await shop.run('G0 X2\nG0 X0\nM0\nG0 X2\nG0 X0', { onPause: () => shop.operator.jog({ z: 0 }) });
  await (await shop.reconnect()).goTo({ x: 1 });
});
