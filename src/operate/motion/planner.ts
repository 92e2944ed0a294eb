// The worker thread: it plans a job, and clocks the plan some seconds ahead of the machine.
import { setTimeout } from 'node:timers/promises';
import { parentPort, receiveMessageOnPort, workerData } from 'node:worker_threads';
import type { Instruction } from '../../job/job.js';
import { planInstructions } from '../../plan/plan.js';
import { schedule } from '../../runtime/realtime/scheduler.js';
import { COUNT, type Order, ticksOf } from './order.js';

/** Seconds of motion. The planner may take this long over a window before the machine has to wait. */
const AHEAD = 5;
const BATCHES_AHEAD = 8;
const POLL_MS = 50;

const { file, start, startAngle, machine, batches, counts }: Order = workerData;

/** The planner cannot await, so this thread sleeps until a batch has come. */
function* instructions(): Generator<Instruction> {
  for (let asked = 0; asked < BATCHES_AHEAD; asked++) batches.postMessage(null);
  for (let taken = 0; ; taken++) {
    while (Atomics.load(counts, COUNT.batches) === taken) Atomics.wait(counts, COUNT.batches, taken);
    const batch: Instruction[] = receiveMessageOnPort(batches)?.message;
    if (batch.length === 0) return;
    batches.postMessage(null);
    yield* batch;
  }
}

for await (const motion of schedule(planInstructions(instructions(), file, start, machine, startAngle))) {
  Atomics.add(counts, COUNT.waiting, ticksOf(motion));
  parentPort?.postMessage(motion);
  while (Atomics.load(counts, COUNT.waiting) > AHEAD / machine.period) await setTimeout(POLL_MS);
}
parentPort?.postMessage(null);
