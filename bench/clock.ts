// The scheduler against setInterval, both at 1 kHz and at the same time.
import { setImmediate } from 'node:timers/promises';
import { schedule } from '../src/runtime/realtime/scheduler.js';
import { planOf } from '../test/support/plans.js';
import { atMost, quantile, show } from './figures.js';
import { smoothJob } from './jobs.js';

/** Ten seconds of motion. */
const JOB = 'G2 X0 Y0 I20 P4 F3000';

export async function benchClock(): Promise<void> {
  const text = ['F3600', ...[...smoothJob(20_000)].map(([x, y]) => `G1 X${x.toFixed(3)} Y${y.toFixed(3)}`)].join('\n');
  const rows = [['main thread', 'scheduler', 'setInterval', 'ratio']];
  rows.push(['idle', ...(await compare())]);
  const done = new AbortController();
  const planning = (async () => {
    while (!done.signal.aborted) for (const _ of planOf(text)) await setImmediate();
  })();
  rows.push(['planning', ...(await compare())]);
  done.abort();
  await planning;
  show('p99 lateness at 1 kHz', rows);
}

async function compare(): Promise<string[]> {
  const ours: number[] = [];
  const theirs: number[] = [];
  let last: number | undefined;
  // setInterval drifts. Counting from its own last call forgives it that.
  const interval = setInterval(() => {
    const now = performance.now();
    if (last) theirs.push((now - last - 1) / 1000);
    last = now;
  }, 1);
  for await (const _ of schedule(planOf(JOB), { lead: 0, onWake: (_time, lateness) => ours.push(lateness) }));
  clearInterval(interval);
  const [a, b] = [quantile(ours, 0.99), quantile(theirs, 0.99)];
  return [`${(1e6 * a).toFixed(0)} µs`, `${(1e6 * b).toFixed(0)} µs`, atMost(a / b, 1 / 3)];
}
