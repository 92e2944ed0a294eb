// What the server does with a machine, judged by the motors of a model that it does not own.

import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { BUILT_IN_PROFILES } from '../../src/machine/built-in.js';
import { scratch } from '../support/command.js';
import { eventually, openSocket, serveMachine, serveUi } from './serve.js';

/** It would take ten minutes. */
const SLOW_JOB = 'M3 S500\nG1 X0.5 F600\nG1 X600 F60\n';

async function workshop(job) {
  const machine = await serveMachine();
  const server = await serveUi({ job, args: ['--port', machine.address] });
  const page = await openSocket(server.url);
  await page.idle();
  return { ...machine, ...server, page };
}

test('a run outlives its page, and cannot be disturbed by another', async () => {
  const { page, url, place, board } = await workshop(SLOW_JOB);
  await page.start();
  page.socket.terminate();
  await eventually(() => expect(place()[0]).toBeGreaterThan(1));

  const next = await openSocket(url);
  await next.until(({ run }) => run.line === 3);
  next.send({ do: 'jog', axis: 'y', distance: 1, feed: 10 });
  next.send({ do: 'try', trial: { ...next.desk.machine, tolerance: 1 } });
  next.send({ do: 'disconnect' });
  const upload = await fetch(`${url.replace('/?', '/job?')}&name=b.nc`, { method: 'PUT', body: 'G0 X1' });
  await next.until(() => next.failures.length === 3);
  expect([...next.failures, await upload.text()]).toEqual(Array(4).fill(expect.stringContaining('busy')));

  next.send({ do: 'stop' });
  await next.until(({ resumeLine }) => resumeLine === 3);
  expect(next.station.link.status).toMatchObject({ state: 'idle', power: 0 });
  expect(next.station.link.status.position[0]).toBeCloseTo(place()[0], 2);
  expect(board.steps[1]).toBe(0);
});

test('a job is previewed wherever it lies, and checked against the travel from the real zero', async () => {
  const profile = BUILT_IN_PROFILES.reference.replace('[axes.x]', '$&\ntravel = [-600, 0]');
  const args = ['--machine', join(scratch({ 'homed.toml': profile }), 'homed.toml')];
  const page = await openSocket((await serveUi({ job: 'G1 X2 F600\n', args })).url);
  await page.until((_, { job }) => job?.summary);
  expect(page.desk.job.summary.end).toEqual([2, 0, 0]);

  page.send({ do: 'connect', port: (await serveMachine()).address });
  await page.idle();
  page.send({ do: 'check' });
  const { text } = await page.until(({ notice, task }) => !task && notice?.tone === 'bad' && notice);
  expect(text).toMatch(/X would reach 2 mm, outside .* Move the work zero/);
  expect(text).not.toMatch('--anywhere');

  page.send({ do: 'jog', axis: 'x', distance: -3, feed: 50 });
  await page.until(({ link, task }) => !task && link.status.position[0] === -3);
  page.send({ do: 'zero', axes: ['x'] });
  await page.until(({ link, task }) => !task && link.status.workOffset[0] === -3);
  page.send({ do: 'check' });
  await page.until(({ ready }) => ready);
});

test('`options` clears what it leaves out, and `change options` keeps it', async () => {
  const page = await openSocket((await serveUi({ job: 'G1 X2 F600\n', args: ['--block-delete'] })).url);
  const optionsAfter = async (command, isDone) => {
    page.send(command);
    return (await page.until((_, { job }) => isDone(job.options) && job)).options;
  };
  const kerf = await optionsAfter({ do: 'change options', options: { kerf: 0.2 } }, ({ kerf }) => kerf);
  expect(kerf).toEqual({ blockDelete: true, kerf: 0.2 });
  page.send({ do: 'change options', options: { blockDelete: false } });
  expect(await optionsAfter({ do: 'options', options: {} }, ({ kerf }) => !kerf)).toEqual({ blockDelete: false });
});

test('a held jog lasts only while its page says so', async () => {
  const { page, url, place } = await workshop();
  // Left alone, a press would go on for 5 s, which is 50 mm.
  const press = { do: 'press jog', axis: 'x', direction: 1, feed: 10 };
  const holder = await openSocket(url);
  holder.send(press);
  const beat = setInterval(() => holder.send({ do: 'keep jog' }), 20);
  await eventually(() => expect(place()[0]).toBeGreaterThan(7)).finally(() => clearInterval(beat));
  holder.socket.terminate();
  await page.idle();
  const [closed] = place();
  expect(closed).toBeLessThan(35);

  page.send(press);
  await page.until(({ task }) => task === 'jog');
  await page.idle();
  expect(place()[0] - closed).toBeLessThan(25);
});

test('a start is for the job as it was checked', async () => {
  const { page, place } = await workshop(SLOW_JOB);
  page.send({ do: 'check' });
  const { id } = await page.until(({ ready, task }) => !task && ready);
  page.send({ do: 'jog', axis: 'y', distance: 0.5, feed: 10 });
  await page.until(({ ready }) => !ready);
  await page.idle();
  page.send({ do: 'start', ready: id });
  page.send({ do: 'try', trial: { ...page.desk.machine, tolerance: 0.1 } });
  page.send({ do: 'check' });
  await page.until(() => page.failures.length === 2);
  expect(page.failures.toSorted()).toEqual(
    [/Check it again/, /other limits/].map((words) => expect.stringMatching(words)),
  );
  expect(place()).toEqual([0, 0.5, 0]);
});

test('a tool change waits, lends the machine out, and goes on from the new zero', async () => {
  const { page, place } = await workshop('G1 Z1 F1200\nT3 M6\nG1 X1\n');
  await page.start();
  const pause = await page.until(({ run }) => run.pause);
  expect(pause).toMatchObject({ reason: 'tool-change', tool: 3 });
  page.send({ do: 'continue', pause: pause.id - 1 });
  page.send({ do: 'zero', axes: ['z'] });
  await page.until(({ link, task }) => link.status.workOffset[2] === 1 && !task);
  expect(place()).toEqual([0, 0, 1]);
  page.send({ do: 'continue', pause: pause.id });
  const way = await page.until(({ run }) => run.pause?.approach && run.pause);
  expect([way.approach, place()]).toEqual([['lift'], [0, 0, 1]]);
  page.send({ do: 'continue', pause: way.id });
  await page.idle();
  expect([page.station.notice.tone, ...place()]).toEqual(['good', 1, 0, 2]);
});

test('a fault is shown with its line, also to a page that opens later', async () => {
  const { page, url, place, close } = await workshop(SLOW_JOB);
  await page.start();
  await page.until(({ run }) => run.line === 3 && place()[0] > 0.5);
  await close();
  await page.until(({ link, run }) => !link && !run);
  expect((await openSocket(url)).station.notice).toEqual({ tone: 'bad', text: expect.stringContaining('job.nc:3') });
});

test('Ctrl-C stops the machine before the command ends', async () => {
  const { page, place, board, child, ended } = await workshop(SLOW_JOB);
  await page.start();
  await eventually(() => expect(place()[0]).toBeGreaterThan(0.5));
  expect(board.toolOutput).toBeGreaterThan(0);
  child.kill('SIGINT');
  expect([await ended, board.toolOutput]).toEqual([130, 0]);
  const stopped = place();
  await setTimeout(300);
  expect(place()).toEqual(stopped);
});

test.each(['grbl', 'phstep'])(
  'a hold on the heels of the start holds %s, which can then go on and stop',
  async (name) => {
    const profile = BUILT_IN_PROFILES.reference.replace('\n', `\ncontroller = "${name}"\n`);
    const machine = join(scratch({ 'machine.toml': profile }), 'machine.toml');
    const page = await openSocket((await serveUi({ job: SLOW_JOB, args: ['-m', machine, '-p', 'simulator'] })).url);
    await page.idle();
    for (const resumes of [false, true]) {
      page.send({ do: 'check' });
      page.send({ do: 'start', ready: (await page.until(({ ready, task }) => !task && ready)).id });
      page.send({ do: 'hold' });
      await page.until(({ link }) => link.status.state === 'held');
      expect(page.station.link.status.position).toEqual([0, 0, 0]);
      if (resumes) page.send({ do: 'resume' });
      await page.until(({ link }) => !resumes || link.status.position[0] > 0);
      page.send({ do: 'stop' });
      await page.idle();
      expect(page.station.notice.text).toMatch(/^Stopped at/);
    }
  },
);
