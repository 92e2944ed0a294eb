import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ownLinesOf } from '../../src/cli/raw-job.js';
import { sourceOf } from '../../src/job/text.js';
import { rawMachineOf } from '../../src/operate/raw-run.js';
import { profileRecording } from '../../src/profile/profile-recording.js';
import { readRecording } from '../../src/profile/recording/read.js';
import { acceptedLines } from '../../src/simulation/raw-lines.js';
import { scratch } from '../support/command.js';
import { rotaryMachine } from '../support/four-axes.js';
import { reference } from '../support/machines.js';
import { sleep, stopAt, workshop } from '../support/workshop.js';

const router = { ...reference, tool: { ...reference.tool, kind: 'spindle' } };
const JOB = `G21 G90 (a part)
G10 L2 P1 X5
G0 Z8
G0 X10 Y10
M3 S500
G4 P2
G1 Z-1 F300
G1 X20 F1200
G3 X20 Y30 J10
G91 G1 X-10
G0 Z9
M30`;
const raw = (text, machine = router) => ({ rawLines: acceptedLines({ source: sourceOf('job.nc', text) }, machine) });

test("the job's own lines are sent, and its recording can be profiled", async () => {
  const shop = await workshop(router);
  const record = join(scratch(), 'run.jsonl');
  const lines = new Set();
  shop.operator.on('progress', ({ line }) => lines.add(line));
  await shop.run(JOB, { ...raw(JOB), record });
  const own = JOB.replace(/ |\(.*\)/g, '').split('\n');
  expect(shop.sent.map(({ text }) => text).filter((text) => !/^\$|^G4P0$|^G17/.test(text))).toEqual(own);
  expect(shop.position()).toEqual([15, 30, 8]);
  expect(shop.board.lostBytes).toBe(0);
  expect([...lines]).toEqual(expect.arrayContaining([7, 8, 9, 10]));
  const { profile } = profileRecording(readRecording(readFileSync(record, 'utf8').trim().split('\n'), record));
  expect(profile.outcome).toBe('done');
});

test('a stop turns the tool off and keeps the line, and a raw start from the cut is refused', async () => {
  const shop = await workshop(router);
  await stopAt(shop, JOB, ([, y]) => y > 20, raw(JOB));
  expect(shop.board.toolOutput).toBe(0);
  expect((await shop.operator.resumePoint(await shop.job(JOB))).line).toBe(9);
  await expect(shop.run(JOB, raw(JOB))).rejects.toThrow(/jog it clear/);
  await shop.run(JOB, { resume: true });
  expect(shop.position()).toEqual([15, 30, 8]);
});

test('M0 holds until the operator goes on', async () => {
  const shop = await workshop(reference);
  const job = 'G1 X5 F3000\nM0\nX10';
  const run = shop.run(job, raw(job));
  await new Promise((resolve) => shop.when(([x]) => x === 5, resolve));
  await sleep(shop, 10);
  expect([shop.operator.status.state, shop.position()[0]]).toEqual(['held', 5]);
  shop.operator.resume();
  await run;
  expect(shop.position()[0]).toBe(10);
});

test('the travel is checked first', async () => {
  const shop = await workshop({ ...reference, axes: reference.axes.map((axis) => ({ ...axis, travel: [0, 30] })) });
  const job = 'G1 X1 F600\nG1 X31';
  await expect(shop.run(job, raw(job))).rejects.toThrow(/^job.nc:2: .*travel/);
  expect(shop.steps).toEqual([]);
});

test('what cannot be sent as it is, is refused', async () => {
  const path = join(scratch(), 'job.nc');
  writeFileSync(path, 'G0 X1\nT1 M6\n');
  await expect(ownLinesOf(path, router, {})).rejects.toThrow(/job.nc:2: Grbl rejects this line/);
  await expect(ownLinesOf(path, router, { kerf: 0.2 })).rejects.toThrow(/options that change the job/);
  await expect(ownLinesOf('tag.svg', router, {})).rejects.toThrow(/only a file of G-code/);
  expect(() => rawMachineOf({ ...reference, controller: 'phstep' }, { name: path })).toThrow(/reads no G-code/);
});

test('lines with A go only to a machine that has it', async () => {
  const [machine, job] = [rotaryMachine('grblhal'), 'G93 G1 X5 A30 F60\nG94 G0 A-10\n'];
  const shop = await workshop(machine);
  await shop.run(job, raw(job, machine));
  expect(shop.position()).toEqual([5, 0, 0, -10]);
  expect(() => raw(job)).toThrow('job.nc:1: Grbl rejects this line');
});
