import type { MachineEvent } from '../../job/job.js';
import type { Motion } from '../../runtime/setpoints.js';
import type { Remainder } from '../join/join.js';
import type { MotionSource } from '../motion/source.js';

export type PauseEvent = Extract<MachineEvent, { kind: 'pause' }>;

/** Streams part of a job to the controller up to its first pause, and returns that pause. */
export async function streamToPause(
  { job, setup, context }: Remainder,
  motionOf: MotionSource,
  follow: (motion: AsyncIterable<Motion>) => Promise<void>,
): Promise<PauseEvent | undefined> {
  let pause: PauseEvent | undefined;
  async function* untilPause(): AsyncGenerator<Motion> {
    for await (const step of motionOf(job, context.machine, setup)) {
      if (step.kind === 'pause') pause = step;
      if (pause) return;
      yield step;
    }
  }
  await follow(untilPause());
  return pause;
}
