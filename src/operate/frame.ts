import { type Instruction, isMove, type Job } from '../job/job.js';
import { isPlumb } from '../job/measure.js';
import { limitsOfAxis } from '../machine/kinematics.js';
import { mmPerDegree, ROTARY_AXIS } from '../machine/machine.js';
import { Refusal } from '../machine/refusal.js';
import { planJob } from '../plan/plan.js';
import { lastTickIn } from '../plan/trajectory.js';
import { type Place, placeOf, pointOf } from './axes.js';
import { BEAM_LIMITS, checkBeam, lit } from './beam.js';
import { type ApproachStep, crossTo, instructionsOf, liftPen } from './join/approach.js';
import { checkCrossing, doubtOfAngle } from './join/clearance.js';
import { setupAt, workPlaceOf } from './join/context.js';
import { type JobState, stateAfter, turnsInCut } from './join/job-state.js';
import { joinJob, type Remainder } from './join/join.js';
import type { Preparation, PreparedRun } from './prepare.js';

/** With a `power`, a laser is lit on the frame's sides. It goes round once, or as often as fits into `seconds`. */
export interface FrameOptions {
  readonly power?: number;
  readonly seconds?: number;
  readonly signal?: AbortSignal;
}

/** Of the slower axis's speed, so that the eye can follow. */
const SPEED_SHARE = 0.5;

/** A job that traces the bounds of another's cuts at the clearance height, and returns. Before a restart it stays up. */
export function frameOf({ job, first, prepared }: Preparation, { power, seconds }: FrameOptions): Job {
  const { context, entry } = first;
  const { machine, setup } = context;
  const { line, bounds, cutBounds: { min, max } = bounds } = prepared;
  const from = setup.position;
  checkUnprobed(first);
  const heights = joinJob(job, { line }, context)?.heights;
  if (heights) checkCrossing('frame', undefined, heights, machine);
  const doubt = doubtOfAngle(heights, workPlaceOf(context)[ROTARY_AXIS], context);
  if (doubt) throw new Refusal('frame', undefined, `${doubt}.`);
  const clearance = heights?.clearance ?? from[2];
  const feed = SPEED_SHARE * Math.min(...[0, 1].map((axis) => limitsOfAxis(machine, axis).maxVelocity));
  const jobOf = (instructions: Instruction[]): Job => ({
    name: job.name,
    instructions: () => instructions,
    warnings: [],
    progress: 0,
  });
  const turnFeed = machine.rotary && SPEED_SHARE * machine.rotary.maxVelocity * mmPerDegree(machine.rotary);
  const follow = (steps: Iterable<ApproachStep>, start: Place): Instruction[] =>
    [...instructionsOf([...steps], pointOf(start), line, feed)].map((step) =>
      isMove(step) && step.turn ? { ...step, feed: Math.min(feed, turnFeed ?? feed) } : step,
    );

  const here = placeOf(setup);
  const [low, high] = turnOf(first, prepared) ?? [here[ROTARY_AXIS], here[ROTARY_AXIS]];
  const corner = [min[0], min[1], clearance, low];
  const others = [[max[0], min[1], 0], [...max, high], [min[0], max[1], 0], corner];
  let round = follow(crossTo(corner, others, clearance), corner);
  if (power !== undefined) {
    checkBeam('frame', { power, seconds }, machine);
    const ticks = lastTickIn(planJob(jobOf(round), machine, { setup: setupAt(setup, corner) }));
    const count = roundsOf(ticks * machine.period, seconds);
    const sides = round.map((step) => (isMove(step) ? { ...step, power } : step));
    round = lit(Array.from({ length: count }, () => sides).flat(), power, line);
  } else if (seconds !== undefined) {
    throw new Refusal('frame', undefined, "seconds are the beam's time limit. Give the beam's power too.");
  }
  const back = [...crossTo(corner, [here], clearance)];
  if (clearance > from[2] && !entry) back.push({ kind: 'plunge', to: from, feed });
  return jobOf([
    { kind: 'tool', line, state: 'off', power: 0 },
    ...follow([...liftPen(machine), ...crossTo(here, [corner], clearance)], from),
    ...round,
    ...follow(back, corner),
  ]);
}

/** Where the work lies is not known until the job has probed it. Only the top of a homed travel is sure to be above it. */
function checkUnprobed({ job, setup, context }: Remainder): void {
  for (const step of job.instructions(setup)) {
    if (!isMove(step) || !step.isProbe || (isPlumb(step) && context.top !== undefined)) continue;
    throw new Refusal(job.name, step.line, 'the job finds the work by this probe, so it cannot be framed before it.');
  }
}

/**
 * The angles between which a frame turns A: those of the cuts, but once round at most. Work that the job only indexes is
 * left as it stands, since it may clear the tool only where the job turns it.
 */
function turnOf({ job, setup, context }: Remainder, { rotary }: PreparedRun): [number, number] | undefined {
  if (!rotary) return undefined;
  let state: JobState = { position: setup.position, angle: 0, moved: [], pauses: 0 };
  for (const step of job.instructions(setup)) {
    const turns = isMove(step) && turnsInCut(step, state, context.machine);
    state = stateAfter(state, step);
    if (!turns) continue;
    const low = Math.max(rotary.min, Math.min(setup.rotary?.position ?? 0, rotary.max - 360));
    return [low, Math.min(rotary.max, low + 360)];
  }
  return undefined;
}

/** How often a lit frame goes round, when once takes `duration` seconds. */
function roundsOf(duration: number, seconds: number | undefined): number {
  const limit = seconds ?? BEAM_LIMITS.frameSeconds;
  if (duration <= limit) return seconds === undefined || duration === 0 ? 1 : Math.floor(seconds / duration);
  const advice = duration > BEAM_LIMITS.frameSeconds ? 'Trace it dark.' : 'Give more seconds.';
  const cause = `once round takes ${duration.toFixed(1)} s, and the beam may be lit for ${limit} s.`;
  throw new Refusal('frame', undefined, `${cause} ${advice}`);
}
