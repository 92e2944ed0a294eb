// The worker thread: it wakes on absolute deadlines, and makes one setpoint each time.
import { type MessagePort, parentPort, receiveMessageOnPort, workerData } from 'node:worker_threads';
import type { TrajectorySegment } from '../../plan/trajectory.js';
import { Interpolator } from '../interpolator.js';
import { COUNT, type Ring } from './ring.js';

const { period, lead, rows, lateness, counts, fence }: Ring = workerData;
const asleep = new Int32Array(new SharedArrayBuffer(4));
/** A sleep ends about 0.1 ms late, so the clock stays awake for this many ms before each deadline. */
const AWAKE = Math.min(0.18, 250 * period);
let interpolator: Interpolator | undefined;
let left = 0;
let made = 0;

/** Makes the next setpoint, unless the plan has not come that far. */
function tick(): boolean {
  if (left === 0 || !interpolator) {
    const segment: TrajectorySegment | undefined = receiveMessageOnPort(parentPort as MessagePort)?.message;
    if (!segment) return false;
    interpolator ??= new Interpolator(segment);
    interpolator.follow(segment);
    left = segment.ticks;
  }
  interpolator.tick(rows, made++ % rows.count);
  left--;
  return true;
}

function work(): void {
  const taken = counts[COUNT.taken];
  Atomics.load(fence, 0);
  const goal = Math.min(taken + rows.count, Math.max(made + 1, taken + lead));
  while (made < goal && tick());
  Atomics.store(fence, 0, 0);
  counts[COUNT.made] = made;
}

// The first work loads and compiles code, so the clock starts after it.
work();
const start = performance.now();
for (let wake = 0; ; wake++) {
  const deadline = start + 1000 * period * (wake + 1);
  let now = performance.now();
  for (; now < deadline; now = performance.now()) {
    if (now < deadline - AWAKE) Atomics.wait(asleep, 0, 0, deadline - AWAKE - now);
  }
  const late = (now - deadline) / 1000;
  lateness[wake % lateness.length] = late;
  if (late > period) counts[COUNT.late]++;
  if (late > counts[COUNT.worst]) counts[COUNT.worst] = late;
  work();
  counts[COUNT.wakes] = wake + 1;
}
