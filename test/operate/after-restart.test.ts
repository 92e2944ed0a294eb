// What counts from the machine, or from where it stood, when that place is lost or was never on record.
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openJobFrom } from '../../src/files/open-job.js';
import { scratch } from '../support/command.js';
import { reference } from '../support/machines.js';
import { stopAt, workshop } from '../support/workshop.js';

const axes = reference.axes.map((axis) => ({ ...axis, stepsPerMm: 10, travel: undefined }));
const mill = { ...reference, axes, tolerance: 0.2, tool: { ...reference.tool, kind: 'spindle', spinUp: 0 } };
const laser = { ...mill, tool: { ...mill.tool, kind: 'laser' } };
const DRAWING = `<svg xmlns="http://www.w3.org/2000/svg" width="9mm" height="9mm" viewBox="0 0 9 9">
<path d="M1 8H3" stroke="red"/>
<path d="M4 4H9" stroke="red"/></svg>`;

function withMacro(machine, text) {
  const path = join(scratch(), 'macro.nc');
  writeFileSync(path, text);
  return { ...machine, macros: { it: path } };
}

/** Cuts the power, and zeroes some axes where the work really is. */
async function restart(shop, names) {
  await shop.operator.close();
  shop.board.powerCycle();
  shop.wait(3);
  await shop.reconnect();
  await shop.operator.zero(Object.fromEntries([...names].map((name) => [name, shop.position()['xyz'.indexOf(name)]])));
}

test.each(['G28 G91 Z0', 'G53 G0 Z0', 'G30'])(
  'a job with %s is not resumed on new machine coordinates',
  async (end) => {
    const shop = await workshop(mill);
    const job = `G0 Z-5\nM3 S800\nG1 Z-11 F3000\nX9\nY9\nG0 Z-5\nM5\n${end}`;
    await stopAt(shop, job, ([x]) => x > 4);
    await shop.operator.prepare(await shop.job(job), { resume: true });
    await restart(shop, 'xyz');
    await expect(shop.run(job, { resume: true }).then(shop.position)).rejects.toThrow('machine zero has moved');
  },
);

test.each([
  ['a line', (operator) => operator.send('g10 l20 p1 x0 y0')],
  ['a line with G92', (operator) => operator.send('G92X0Y0')],
  ['a macro', (operator) => operator.macro('it')],
])('homing loses a zero that %s has set on the unlocked machine', async (_, zero) => {
  const limited = { ...mill, axes: axes.map((axis) => ({ ...axis, travel: [-50, 0] })) };
  const { operator } = await workshop(withMacro(limited, 'G10 L20 P1 X0 Y0'), { settings: { 22: 1 } });
  await operator.unlock();
  await operator.jog({ x: -5, y: -5 });
  await zero(operator);
  await operator.home();
  await expect(operator.goTo({ x: 0, y: 0 })).rejects.toThrow('You must zero X, Y again');
});

test('a macro is refused under a profile that does not fit the controller', async () => {
  const shop = await workshop(withMacro(laser, 'M3 S500\nG1 X2 F3000\nG4 P1\nG0 X9'), { settings: { 32: 0 } });
  await shop.operator.zero({ x: 0, y: 0, z: 0 });
  await expect(shop.operator.macro('it')).rejects.toThrow('laser mode ($32) is off');
});

test.each([
  ['a drawing', () => openJobFrom('a.svg', DRAWING, laser, { feed: 50, power: 100 })],
  ['G-code', (shop) => shop.job('G0 X1 Y1\nM4 S500\nG1 X9 F3000')],
])('a laser that keeps its height in %s is resumed without a Z zero', async (_, open) => {
  const shop = await workshop(laser);
  const [first, stop] = [shop.steps.length, new AbortController()];
  const run = async (from, options) => shop.operator.run(await shop.operator.prepare(await open(shop), from), options);
  shop.when(
    ([x]) => x > 5,
    () => stop.abort(new Error('by hand')),
  );
  await expect(run({ fromLine: 3 }, { signal: stop.signal })).rejects.toThrow('by hand');
  await restart(shop, 'x');
  await expect(run({ resume: true })).rejects.toThrow('You must zero Y again');
  await shop.operator.zero({ y: shop.position()[1] });
  await run({ resume: true });
  expect(shop.steps.slice(first).filter(({ axis }) => axis === 2)).toEqual([]);
});

test("a laser's way into a drawing needs the Z zero if it moves Z", async () => {
  const shop = await workshop(laser);
  await shop.operator.jog({ z: -7 });
  await shop.operator.zero({ z: 0 });
  await restart(shop, 'xy');
  const drawing = await openJobFrom('a.svg', DRAWING, laser, { feed: 50, power: 100 });
  const { approach, warnings } = await shop.operator.prepare(drawing, { fromLine: 3 });
  expect(approach.at(-1)).toMatchObject({ kind: 'plunge' });
  expect(warnings.join()).toMatch('zero Z again');
});

test('a laser returns to the height of a drawing after a jog, but not after a restart', async () => {
  const shop = await workshop(laser);
  const prepare = async (options) =>
    shop.operator.prepare(await openJobFrom('a.svg', DRAWING, laser, { feed: 50, power: 100 }), options);
  await shop.operator.jog({ z: -7 });
  await shop.operator.send('G10 L20 P1 Z0');
  const stop = new AbortController();
  shop.when(
    ([x]) => x > 5,
    () => stop.abort(new Error('by hand')),
  );
  await expect(shop.operator.run(await prepare(), { signal: stop.signal })).rejects.toThrow('by hand');
  await shop.operator.jog({ z: 3 });
  expect((await prepare({ resume: true })).approach.at(-1).to[2]).toBeCloseTo(-7);
  await restart(shop, 'xy');
  await expect(prepare({ resume: true })).rejects.toThrow('zero Z again');
});

test('a machine with no switches is not parked by machine coordinates that a power cut in a job has moved', async () => {
  const shop = await workshop(withMacro(mill, 'G53 G0 Z0\nG53 G0 X0 Y0'));
  await stopAt(shop, 'M3 S800\nG1 Z-11 F3000\nX9', ([x]) => x > 4);
  await restart(shop, 'xyz');
  await shop.operator.jog({ z: 9 });
  await expect(shop.operator.macro('it').then(shop.position)).rejects.toThrow('machine zero has moved');
});

test.each(['{"lost', '{"format":"phstep-reference","version":2}'])('the record %s loses every zero', async (text) => {
  const shop = await workshop(mill);
  await shop.operator.jog({ x: 1 });
  await shop.operator.zero({ x: 0, y: 0, z: 0 });
  await shop.operator.close();
  const [name] = readdirSync(shop.stateFolder).filter((file) => file.startsWith('reference-'));
  writeFileSync(join(shop.stateFolder, name), text);
  await expect((await shop.reconnect()).goTo({ x: 1, y: 1 })).rejects.toThrow('You must zero X, Y, Z again');
  await shop.operator.zero({ x: 0, y: 0, z: 0 });
  await (await shop.reconnect()).goTo({ x: 1, y: 1 });
});
