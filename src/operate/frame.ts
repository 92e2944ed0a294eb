import { type Instruction, isMove, type Job } from '../job/job.js';
import { Refusal } from '../machine/refusal.js';
import type { Vec3 } from '../math/vector.js';
import { planJob } from '../plan/plan.js';
import { lastTickOf } from '../plan/trajectory.js';
import { BEAM_LIMITS, checkBeam, lit } from './beam.js';
import { type ApproachStep, crossTo, instructionsOf, liftPen } from './join/approach.js';
import { checkCrossing } from './join/clearance.js';
import { joinJob } from './join/join.js';
import type { Preparation } from './prepare.js';

/** With a `power`, a laser is lit on the frame's sides. It goes round once, or as often as fits into `seconds`. */
export interface FrameOptions {
  readonly power?: number;
  readonly seconds?: number;
  readonly signal?: AbortSignal;
}

/** Of the slower axis's speed, so that the eye can follow. */
const SPEED_SHARE = 0.5;

/** A job that traces the bounds of another's cuts at the clearance height, and returns. Before a restart it stays up. */
export function frameOf(
  { job, first: { context, entry }, prepared }: Preparation,
  { power, seconds }: FrameOptions,
): Job {
  const { machine, setup } = context;
  const { line, bounds, cutBounds: { min, max } = bounds } = prepared;
  const from = setup.position;
  const heights = joinJob(job, { line }, context)?.heights;
  if (heights) checkCrossing('frame', undefined, heights, machine);
  const clearance = heights?.clearance ?? from[2];
  const feed = SPEED_SHARE * Math.min(machine.axes[0].maxVelocity, machine.axes[1].maxVelocity);
  const jobOf = (instructions: Instruction[]): Job => ({
    name: job.name,
    instructions: () => instructions,
    warnings: [],
    progress: 0,
  });
  const follow = (steps: Iterable<ApproachStep>, start: Vec3) => [...instructionsOf([...steps], start, line, feed)];

  const corner: Vec3 = [min[0], min[1], clearance];
  let round = follow(crossTo(corner, [[max[0], min[1], 0], max, [min[0], max[1], 0], min], clearance), corner);
  if (power !== undefined) {
    checkBeam('frame', { power, seconds }, machine);
    let ticks = 0;
    for (const step of planJob(jobOf(round), machine, { setup: { ...setup, position: corner } }))
      if (step.kind === 'trajectory') ticks = lastTickOf(step);
    const count = roundsOf(ticks * machine.period, seconds);
    const sides = round.map((step) => (isMove(step) ? { ...step, power } : step));
    round = lit(Array.from({ length: count }, () => sides).flat(), power, line);
  } else if (seconds !== undefined) {
    throw new Refusal('frame', undefined, "seconds are the beam's time limit. Give the beam's power too.");
  }
  const back = [...crossTo(corner, [from], clearance)];
  if (clearance > from[2] && !entry) back.push({ kind: 'plunge', to: from, feed });
  return jobOf([
    { kind: 'tool', line, state: 'off', power: 0 },
    ...follow([...liftPen(machine), ...crossTo(from, [corner], clearance)], from),
    ...round,
    ...follow(back, corner),
  ]);
}

/** How often a lit frame goes round, when once takes `duration` seconds. */
function roundsOf(duration: number, seconds: number | undefined): number {
  const limit = seconds ?? BEAM_LIMITS.frameSeconds;
  if (duration <= limit) return seconds === undefined || duration === 0 ? 1 : Math.floor(seconds / duration);
  const advice = duration > BEAM_LIMITS.frameSeconds ? 'Trace it dark.' : 'Give more seconds.';
  const cause = `once round takes ${duration.toFixed(1)} s, and the beam may be lit for ${limit} s.`;
  throw new Refusal('frame', undefined, `${cause} ${advice}`);
}
