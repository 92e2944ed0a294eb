import type { Instruction } from '../job/job.js';
import type { Machine } from '../machine/machine.js';
import { ORIGIN } from '../math/vector.js';
import { type PlanStep, planInstructions } from '../plan/plan.js';
import { schedule } from '../runtime/realtime/scheduler.js';
import type { ProfileFindings, ProfileOptions } from './profile.js';
import { type Figures, Signal } from './statistics/signal.js';

export interface ClockOptions extends Pick<ProfileOptions, 'onProgress'> {
  readonly seconds?: number;
}

/** Ticks along a plan in real time, for `seconds` or to its end, and measures how late each tick wakes. */
export async function timeClock(
  plan: Iterable<PlanStep>,
  machine: Machine,
  { seconds = 5, onProgress }: ClockOptions,
): Promise<Figures | undefined> {
  const signal = new Signal(machine.period, { delays: true });
  let [elapsed, line] = [0, 0];
  const onWake = (time: number, lateness: number): void => {
    elapsed = time;
    if (time <= seconds) signal.add(time, line, lateness);
  };
  for await (const motion of schedule(plan, { lead: 0, onWake })) {
    if (elapsed >= seconds) break;
    if (motion.kind === 'setpoints') line = motion.line[motion.count - 1];
    onProgress?.('timing the clock', elapsed / seconds);
  }
  return signal.finish();
}

/** Times this computer with no job. */
export async function profileClock(machine: Machine, options: ClockOptions): Promise<ProfileFindings> {
  const host = await timeClock(planInstructions(circles(), 'the clock', ORIGIN, machine), machine, options);
  const duration = (host?.count ?? 0) * machine.period;
  return {
    machine,
    views: [],
    profile: { input: 'clock', machine: machine.name, duration, causes: { host }, warnings: [] },
  };
}

/** Something for the tick to work on. Each turn ends in a stop, so that planning does not look far ahead. */
function* circles(): Generator<Instruction> {
  for (;;) {
    yield {
      kind: 'arc',
      line: 0,
      from: ORIGIN,
      to: ORIGIN,
      centre: [10, 0, 0],
      normal: 2,
      sweep: 2 * Math.PI,
      feed: 20,
      power: 0,
    };
    yield { kind: 'dwell', line: 0, seconds: 0 };
  }
}
