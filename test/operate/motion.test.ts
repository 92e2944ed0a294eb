import { setTimeout } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { openJobFrom } from '../../src/files/open-job.js';
import { OFFLINE_SETUP } from '../../src/job/job.js';
import { withInstructions } from '../../src/job/relay.js';
import { inThisThread, inWorker } from '../../src/operate/motion/source.js';
import { columnsOf } from '../../src/runtime/setpoints.js';
import { reference } from '../support/machines.js';

const wave = (count) =>
  Array.from({ length: count }, (_, i) => `X${i / 10} Y${Math.sin(i / 40).toFixed(3)}\n`).join('');

/** The motion as a row for each tick and each event, however it was cut into runs. */
async function rowsOf(motions) {
  const rows = [];
  for await (const motion of motions) {
    if (motion.kind !== 'setpoints') rows.push(JSON.stringify(motion));
    for (let i = 0; i < motion.count; i++)
      rows.push([motion.firstTick + i, ...columnsOf(motion).map((column) => column[i])].join());
  }
  return rows;
}

async function watched(text, onRead) {
  const job = await openJobFrom('job.nc', text, reference);
  return withInstructions(job, function* (setup) {
    for (const instruction of job.instructions(setup)) {
      onRead(instruction.line);
      yield instruction;
    }
  });
}

test('a worker gives the very motion that this thread would', async () => {
  const text = `M3 S300 G1 F3000\n${wave(3000)}G4 P0.1\nG2 I2 Z-1\nG5 X290 Y3 I1 J0 P0 Q-1\nM5\n`;
  const job = await openJobFrom('job.nc', text, reference);
  const setup = { ...OFFLINE_SETUP, position: [1, 2, 3] };
  const wanted = await rowsOf(inThisThread(job, reference, setup));
  expect(wanted.length).toBeGreaterThan(6000);
  expect(await rowsOf(inWorker(job, reference, setup))).toEqual(wanted);
});

test('a job that can no longer be read fails, and does not end early', async () => {
  const job = await watched(`G1 F3000\n${wave(1000)}`, (line) => {
    if (line === 700) throw new Error('the disk has gone');
  });
  await expect(rowsOf(inWorker(job, reference, OFFLINE_SETUP))).rejects.toThrow('the disk has gone');
});

test('reading waits while the motion is not taken', async () => {
  let read = 0;
  const job = await watched(`G1 F600\n${'X1\nX0\n'.repeat(50_000)}`, (line) => (read = line));
  const motions = inWorker(job, reference, OFFLINE_SETUP);
  onTestFinished(() => void motions.return());
  await motions.next();
  await setTimeout(1000);
  expect(read).toBeLessThan(10_000);
});
