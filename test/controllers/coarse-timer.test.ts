// On Windows a timer fires only on the system's tick, 64 times a second.
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { expect, test } from 'vitest';
import { openController } from '../../src/controllers/connect.js';
import { openJobFrom } from '../../src/files/open-job.js';
import { planJob } from '../../src/plan/plan.js';
import { interpolate } from '../../src/runtime/interpolate.js';
import { COUNT, ringOf } from '../../src/runtime/realtime/ring.js';
import { boardFor } from '../../src/simulation/boards.js';
import { VirtualTransport } from '../../src/simulation/virtual-transport.js';
import { reference } from '../support/machines.js';

const JOB = 'G1 X10 F3000\nG3 X10 Y20 J10\nG1 X0\n';

/** The seconds from the job's first step to its last, when timers fire `rate` times a second. */
async function durationOn(machine, rate) {
  const board = boardFor(machine);
  const times = [];
  board.onStep = (time) => times.push(time);
  const transport = new VirtualTransport(board);
  const after = transport.after.bind(transport);
  transport.after = (seconds, callback) => after(Math.ceil((board.now + seconds) * rate) / rate - board.now, callback);
  const controller = await openController(transport, machine);
  await controller.run(interpolate(planJob(await openJobFrom('job.nc', JOB, machine), machine)));
  await controller.close();
  expect(board.steps).toEqual([0, 1600, 0]);
  return times.at(-1) - times[0];
}

test.each(['grbl', 'phstep'])('a timer of 15.6 ms does not slow a job on %s', async (controller) => {
  const machine = { ...reference, controller };
  expect((await durationOn(machine, 64)) / (await durationOn(machine, 1000))).toBeCloseTo(1, 2);
});

/** Runs the built clock for a virtual second, in which a sleep ends on the next of `rate` ticks. */
async function clockUnder(rate, lead) {
  const source = `let [now, slept] = [0, 0];
    const { parentPort } = require('node:worker_threads');
    performance.now = () => (now > 1000 ? (parentPort.postMessage(slept / now), process.exit()) : (now += 0.01));
    Atomics.wait = (_array, _index, _value, ms) => {
      const end = Math.ceil((now + ms) * ${rate / 1000}) / ${rate / 1000};
      [now, slept] = [end, slept + end - now];
    };
    import(${JSON.stringify(new URL('../../dist/clock.js', import.meta.url))});`;
  const ring = ringOf(reference, lead);
  const [shareAsleep] = await once(new Worker(source, { eval: true, workerData: ring }), 'message');
  return { shareAsleep, wakes: ring.counts[COUNT.wakes], worst: ring.counts[COUNT.worst] };
}

test('the clock sleeps through a coarse timer that its lead covers, and otherwise stays awake', async () => {
  const [covered, bare, fine] = await Promise.all([clockUnder(64, 0.5), clockUnder(64, 0), clockUnder(10_000, 0)]);
  expect(covered.wakes).toBeGreaterThan(980);
  expect(covered.worst).toBeLessThan(0.016);
  expect(Math.min(covered.shareAsleep, fine.shareAsleep)).toBeGreaterThan(0.8);
  expect(bare.wakes).toBeGreaterThan(900);
  expect(bare.worst).toBeLessThan(0.0001);
});
