// What a run does about a job's $ lines and a missing spindle speed, on a modelled Grbl.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { grblBoardFor } from '../../firmware-sim/grbl/board.js';
import { serveBoard } from '../../src/simulation/serve.js';
import { scratch } from '../support/command.js';
import { mill, reference } from '../support/machines.js';
import { shellAt } from '../support/shell.js';
import { workshop } from '../support/workshop.js';

const HOMING = { settings: { 22: 1, 24: 600, 25: 3000 } };

test('a setting passes if the controller has it, and is never written', async () => {
  const shop = await workshop(reference, { settings: { 11: 0.02, 110: 9000 } });
  await shop.run('$32=1\n$11=0.020\n$110=9000\n$$\nG0 X1');
  await expect(shop.run('G0 X2\n$11=0.01')).rejects.toThrow(
    'job.nc:2: a job may not change a setting, and the controller has $11=0.02.',
  );
  await expect(shop.run('$999=1\nG0 X2')).rejects.toThrow('the controller does not tell $999');
  expect([shop.position(), shop.sent.filter(({ text }) => /^\$\d+=/.test(text))]).toEqual([[1, 0, 0], []]);
});

test('a job that begins with $H is checked only where homing has just left the machine', async () => {
  const shop = await workshop(reference, HOMING);
  const job = '$H\nG0 X-5 Y-6';
  await expect(shop.run(`${job}\nG7`)).rejects.toThrow('job.nc:3: G7');
  await expect(shop.run(job)).rejects.toThrow('job.nc:1: the job begins with $H');
  await shop.operator.home();
  await shop.run(job);
  expect(shop.operator.status.position.slice(0, 2)).toEqual([-5, -6]);
  await expect(shop.run(job)).rejects.toThrow('begins with $H');
});

test("an M3 with no S keeps the controller's speed, also after a pause", async () => {
  const shop = await workshop(mill);
  await shop.operator.send(`S${mill.tool.maxPower / 2}`);
  const { warnings } = await shop.run('M3\nG1 X1 F600\nM0\nG1 X2\n', { onPause: async () => {} });
  expect(warnings[0]).toMatch(/^job.nc:2: M3 has no S, so this cut is made at the controller's S/);
  expect([...new Set(shop.steps.map(({ tool }) => tool.toFixed(2)))]).toEqual(['0.50']);
});

test('a bad number is refused in plain words', async () => {
  const { operator } = await workshop(reference);
  await expect(operator.probe({ thickness: -1 })).rejects.toThrow('Give a number of 0 or more, and below a million.');
});

async function command(machine, options, job) {
  const board = grblBoardFor(machine, options);
  const served = await serveBoard(board, { link: false });
  onTestFinished(served.close);
  const folder = scratch();
  writeFileSync(join(folder, 'job.nc'), job);
  const phstep = shellAt(served.address, folder);
  return { board, run: (answers) => phstep('run job.nc', answers) };
}

test('`run` asks before a spindle cuts at no speed', async () => {
  const { board, run } = await command(mill, {}, 'M3\nG1 Z-0.5 F300\n');
  const { status, stderr } = await run('n\n');
  expect(stderr).toContain('job.nc:2: the spindle has no speed for this cut. Cut all the same?');
  expect([status, board.steps]).toEqual([130, [0, 0, 0]]);
});

test('`run` asks, homes, and then starts a job that begins with $H', async () => {
  const { run } = await command(reference, HOMING, '$H\nG0 X-2 Y-3\n');
  const { status, stdout, stderr } = await run('y\ny\n');
  expect(stderr).toMatch(/Home the machine now\?.*Homed: .*Start\?/s);
  expect([status, stdout]).toEqual([0, expect.stringContaining('X -2.000  Y -3.000')]);
});
