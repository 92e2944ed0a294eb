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
  const rows = [['main thread', 'scheduler', 'setInterval', 'ratio', 'setInterval by its own last call', 'ratio']];
  rows.push(['idle', ...(await compare())]);
  const done = new AbortController();
  const planning = (async () => {
    while (!done.signal.aborted) for (const _ of planOf(text)) await setImmediate();
  })();
  rows.push(['planning', ...(await compare())]);
  done.abort();
  await planning;
  show('p99 lateness against deadlines at 1 kHz', rows);
}

async function compare(): Promise<string[]> {
  const ours: number[] = [];
  const calls: number[] = [];
  const interval = setInterval(() => calls.push(performance.now()), 1);
  for await (const _ of schedule(planOf(JOB), { lead: 0, onWake: (_time, lateness) => ours.push(1000 * lateness) }));
  clearInterval(interval);

  const latenessBy = (deadlineAfter: (call: number) => number): number =>
    quantile(
      calls.slice(1).map((call, i) => call - deadlineAfter(calls[i])),
      0.99,
    );
  const scheduler = quantile(ours, 0.99);
  // setInterval drifts, and is forgiven each deadline that it drops: it owes the first one after its last call.
  const byClock = latenessBy((call) => Math.floor(call) + 1);
  const byItself = latenessBy((call) => call + 1);
  const µs = (ms: number): string => `${(1000 * ms).toFixed(0)} µs`;
  return [
    µs(scheduler),
    µs(byClock),
    atMost(scheduler / byClock, 1 / 3),
    µs(byItself),
    atMost(scheduler / byItself, Infinity),
  ];
}
