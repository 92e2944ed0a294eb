import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { LAW_ROW } from '../../src/plan/time-law.js';
import { interpolate } from '../../src/runtime/interpolate.js';
import { schedule } from '../../src/runtime/realtime/scheduler.js';
import { planOf, rowsOf } from '../support/plans.js';

async function collect(stream) {
  const motions = [];
  for await (const motion of stream) motions.push(motion);
  return motions;
}

test('the wall clock gives the motion that the virtual one does', async () => {
  const job = 'M4 S500\nG1 X30 F3000\nG3 X30 Y40 J20\nG4 P0.5\nM8\nG1 X0\nG0 Y0 Z3\n';
  const [real, virtual] = [await collect(schedule(planOf(job))), [...interpolate(planOf(job))]];
  const order = (motions) => motions.map(({ kind }) => kind).filter((kind, i, kinds) => kind !== kinds[i - 1]);
  expect(rowsOf(real)).toEqual(rowsOf(virtual));
  expect(order(real)).toEqual(order(virtual));
});

test('with no lead, no setpoint comes before its period', async () => {
  const lateness = [];
  const start = performance.now();
  const stream = schedule(planOf('G1 X10 F3000'), { lead: 0, onWake: (_, late) => lateness.push(late) });
  const { length } = rowsOf(await collect(stream));
  expect(performance.now() - start).toBeGreaterThanOrEqual(length - 1);
  expect(stream.timing.ticks).toBeGreaterThanOrEqual(length - 2);
  expect(Math.min(...lateness)).toBeGreaterThanOrEqual(0);
  expect(stream.timing.lateTicks).toBeGreaterThanOrEqual(lateness.filter((late) => late > 0.001).length);
  expect(stream.timing.worstLateness).toBeGreaterThanOrEqual(Math.max(...lateness));
});

test('a taker who pauses for longer than the ring lasts loses nothing, and planning waits too', async () => {
  const job = Array.from({ length: 100 }, (_, i) => `G1 X${i % 2 ? 0 : 10} F3000`).join('\n');
  let planned = 0;
  function* counted() {
    for (const step of planOf(job)) {
      planned++;
      yield step;
    }
  }
  const motions = [];
  for await (const motion of schedule(counted(), { lead: 0.2 })) {
    if (motions.push(motion) > 1) continue;
    await setTimeout(1300);
    expect(planned).toBeLessThan(10);
  }
  expect(rowsOf(motions)).toEqual(rowsOf(interpolate(planOf(job))));
});

test('an abort ends the stream', async () => {
  const stream = schedule(planOf('G1 X100 F60'), { lead: 0, signal: AbortSignal.timeout(100) });
  await expect(collect(stream)).rejects.toMatchObject({ name: 'TimeoutError' });
});

test('a setpoint that breaks a limit ends the stream before it is handed out', async () => {
  const plan = [...planOf('G1 X10 F3000')];
  // The time law jumps by 0.01 mm as it starts its first row after tick 100.
  const row = plan[1].law.findIndex((time, at) => at % LAW_ROW === 0 && time > 100);
  plan[1].law[row + 1] += 0.01;
  const motions = [];
  const take = async () => {
    for await (const motion of schedule(plan)) motions.push(motion);
  };
  await expect(take()).rejects.toThrow(/line 1 passes the \w+ limit of X/);
  expect(rowsOf(motions).length).toBeLessThanOrEqual(Math.ceil(plan[1].law[row]));
});
