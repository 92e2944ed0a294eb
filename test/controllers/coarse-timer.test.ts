// On Windows a timer fires only on the system's tick, 64 times a second.
import { expect, test } from 'vitest';
import { openController } from '../../src/controllers/connect.js';
import { openJobFrom } from '../../src/files/open-job.js';
import { planJob } from '../../src/plan/plan.js';
import { interpolate } from '../../src/runtime/interpolate.js';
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
