import { on } from 'node:events';
import { MessageChannel, Worker } from 'node:worker_threads';
import { packageFile } from '../../files/package-file.js';
import type { Job, Setup } from '../../job/job.js';
import type { Machine } from '../../machine/machine.js';
import { withPixelRate } from '../../path/raster-row.js';
import { planJob } from '../../plan/plan.js';
import { interpolate } from '../../runtime/interpolate.js';
import type { Motion } from '../../runtime/setpoints.js';
import { COUNT, type Order, ticksOf } from './order.js';

/** Turns a job that has been checked into motion. */
export type MotionSource = (job: Job, machine: Machine, setup: Setup) => AsyncIterable<Motion> | Iterable<Motion>;

/** The instructions in one batch, which take a millisecond or two to read. */
const BATCH = 256;

/** Plans on demand in this thread. For a transport with a virtual clock, which stands still while the host computes. */
export const inThisThread: MotionSource = (job, machine, setup) => interpolate(planJob(job, machine, { setup }));

/**
 * Plans in a worker thread, and only reads the job in this one. A window of the plan can take longer than the lines in
 * Grbl's buffer last, and neither the next line nor a hold may wait for it.
 */
export async function* inWorker(job: Job, machine: Machine, setup: Setup): AsyncGenerator<Motion> {
  const { port1: requests, port2: batches } = new MessageChannel();
  const counts = new Int32Array(new SharedArrayBuffer(8));
  const order: Order = {
    file: job.name,
    start: setup.position,
    startAngle: setup.rotary?.position,
    machine: withPixelRate(machine, setup),
    batches,
    counts,
  };
  const reader = job.instructions(setup)[Symbol.iterator]();
  const options = { workerData: order, transferList: [batches], execArgv: [] };
  const worker = new Worker(packageFile('dist/planner.js'), options).on('error', () => {});
  const messages = on(worker, 'message');

  requests.on('message', () => {
    try {
      requests.postMessage(take(reader, BATCH));
      Atomics.add(counts, COUNT.batches, 1);
      Atomics.notify(counts, COUNT.batches);
    } catch (error) {
      // A generator that has thrown looks finished, and the job must not be taken for complete.
      requests.removeAllListeners('message');
      worker.emit('error', error);
    }
  });

  // A caller who drops the stream halfway must still be able to exit.
  worker.unref();
  requests.unref();

  try {
    for await (const [motion] of messages) {
      if (motion === null) return;
      Atomics.sub(counts, COUNT.waiting, ticksOf(motion));
      yield motion;
    }
  } finally {
    requests.close();
    reader.return?.();
    void worker.terminate();
  }
}

function take<T>(items: Iterator<T>, most: number): T[] {
  const taken: T[] = [];
  while (taken.length < most) {
    const { done, value } = items.next();
    if (done) break;
    taken.push(value);
  }
  return taken;
}
