// The worker thread: it wakes on absolute deadlines, and makes one setpoint each time.
import { type MessagePort, parentPort, receiveMessageOnPort, workerData } from 'node:worker_threads';
import type { TrajectorySegment } from '../../plan/trajectory.js';
import { Interpolator } from '../interpolator.js';
import { COUNT, type Ring } from './ring.js';

const { period, lead, rows, lateness, counts, fence }: Ring = workerData;
const asleep = new Int32Array(new SharedArrayBuffer(4));
/** In ms. On Windows a sleep ends only on a tick of the system's timer. */
const COARSE_TIMER = 15.625;
/**
 * How many ms before each deadline the clock stays awake. A sleep usually ends about 0.1 ms late. Under a coarse timer
 * the clock makes several setpoints at each wake, unless its lead is too short to cover a sleep: then it keeps a core busy.
 */
const AWAKE =
  1000 * period * lead < 2 * COARSE_TIMER && hasCoarseTimer() ? COARSE_TIMER + 1 : Math.min(0.18, 250 * period);
let interpolator: Interpolator | undefined;
let left = 0;
let made = 0;

/** A busy core delays some sleeps, but not each of several. */
function hasCoarseTimer(): boolean {
  const nap = (): number => {
    const before = performance.now();
    Atomics.wait(asleep, 0, 0, 0.1);
    return performance.now() - before;
  };
  // The first ends on a tick, so that each further one lasts a whole tick.
  nap();
  return Math.min(nap(), nap(), nap()) > 0.75 * COARSE_TIMER;
}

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
