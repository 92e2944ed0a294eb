// A job's probing moves. Each ends a stream of motion. The job is then read again with the result, and joined after it.
import type { Controller } from '../../controllers/controller.js';
import { MachineFault } from '../../controllers/transport.js';
import { WORK_OFFSETS } from '../../job/gcode/codes.js';
import {
  type CoordinateFrame,
  type Instruction,
  isMove,
  type Job,
  type JobOffsets,
  type JobProbe,
  type ProbeResult,
} from '../../job/job.js';
import { withInstructions } from '../../job/relay.js';
import { distance, minus, plus, type Vec3 } from '../../math/vector.js';
import { checkJob } from '../../plan/summary.js';
import { ALL_AXES, axisNames, coordinatesOn, LINEAR_AXES, type Place, shifted, zerosIn } from '../axes.js';
import { HandMoves, withAxis } from '../hand-moves.js';
import { CAUTIOUS_SHARE } from '../join/clearance.js';
import { type JoinContext, setupAt, zeroOf } from '../join/context.js';
import { joinJob, type Remainder } from '../join/join.js';
import type { ReferenceState } from '../reference.js';

export interface ProbeHost {
  readonly controller: Controller;
  readonly reference: ReferenceState;
  readonly signal?: AbortSignal;
  onMessage(text: string): void;
}

/** A job that has come to a probing move, which is the last of so many pauses. */
export interface ProbeStop {
  readonly probe: JobProbe;
  readonly pauses: number;
  readonly context: JoinContext;
}

/** Probes, and gives the rest of the job, checked up to its next probe, with the seconds that the probing took. */
export async function probeAndJoin(
  { controller, signal }: ProbeHost,
  job: Job,
  stop: ProbeStop,
): Promise<{ part?: Remainder; context: JoinContext; seconds: number }> {
  const { machine } = stop.context;
  const moves = await HandMoves.begin(controller, { machine, signal });
  // The controller stands on whole steps, and under a kerf beside the programmed place.
  let start = moves.isAt(withAxis(stop.probe.from, 2, moves.position[2])) ? stop.probe.from : moves.position;
  let [{ probe, pauses, context }, seconds] = [stop, 0];
  for (;;) {
    const [result, end] = await runProbe(moves, probe, withAxis(start, 2, probe.from[2]), pauses === stop.pauses);
    seconds += distance(start, end) / probe.feed;
    const setup = { ...context.setup, position: moves.position, rotary: moves.setup.rotary };
    context = { ...context, setup, probes: [...context.probes, result], isOnPath: true };
    const part = joinJob(job, { pauses }, context);
    const next = part && probeAtStart(part);
    // A probe that moves away at once must start in firm contact, which the very place of the trip does not give.
    if (next?.isAway && result.hasTripped) {
      [probe, pauses, start] = [next, pauses + 1, end];
      continue;
    }
    if (result.hasTripped) await moves.move(end, probe.feed);
    await moves.confirmPosition();
    if (part) await checkJob(upToProbe(part.job), machine, { setup: part.setup, signal });
    return { part, context, seconds };
  }
}

/** Gives the result, and the machine position at which the job is to go on. `mayBeAbove` allows for a join's lift. */
async function runProbe(
  moves: HandMoves,
  probe: JobProbe,
  start: Vec3,
  mayBeAbove: boolean,
): Promise<[ProbeResult, Vec3]> {
  const { feed, isAway, mayMiss } = probe;
  const way = minus(probe.to, probe.from);
  const to = plus(start, way);
  const isStraightDown = way[0] === 0 && way[1] === 0 && way[2] < 0 && !isAway;
  if (mayBeAbove && !isStraightDown && !moves.isAt(start)) {
    const descentFeed = CAUTIOUS_SHARE * moves.machine.axes[2].maxVelocity;
    await moves.descendWatching(start[2], descentFeed, 'Start the job at an earlier line.');
  }
  // Macros search further than the travel goes, and count on a touch before its end.
  const share = Math.min(
    1,
    ...way.map((by, axis) => (by ? (moves.withinTravel(axis, to[axis]) - start[axis]) / by : 1)),
  );
  const onMovedAxes = (at: (axis: number) => number, other: Vec3): Vec3 =>
    way.reduce<Vec3>((point, by, axis) => (by ? withAxis(point, axis, at(axis)) : point), other);
  const farthest = (axis: number): number => start[axis] + share * way[axis];

  const touch = await moves.probe({ to: onMovedAxes(farthest, moves.position), feed, isAway });
  if (!touch && !mayMiss) {
    throw new MachineFault(
      `The probe ${isAway ? 'never lost contact' : 'touched nothing'}. Check its clip and its way.`,
    );
  }
  const end = onMovedAxes(touch ? (axis) => touch[axis] : farthest, start);
  return [{ hasTripped: touch !== undefined, shortfall: minus(end, to) }, end];
}

function probeAtStart({ job, setup }: Remainder): JobProbe | undefined {
  for (const step of job.instructions(setup)) {
    if (step.kind === 'pause') return step.probe;
    if (isMove(step) || step.kind === 'dwell') break;
  }
  return undefined;
}

function upToProbe(job: Job): Job {
  return withInstructions(job, function* (setup): Generator<Instruction> {
    for (const step of job.instructions(setup)) {
      if (step.kind === 'pause' && step.probe) return;
      yield step;
    }
  });
}

/** The work offsets that a job has changed, each with its new zero and the axes on which that differs. */
export function changedOffsets(before: JobOffsets, left: JobOffsets): { index: number; axes: number[]; zero: Place }[] {
  const storedIn = ({ workOffsets, rotary }: JobOffsets, index: number): Place => [
    ...workOffsets[index],
    (left.rotary && rotary?.workOffsets[index]) ?? 0,
  ];
  return before.workOffsets.flatMap((_, index) => {
    const [old, zero] = [storedIn(before, index), storedIn(left, index)];
    const axes = ALL_AXES.filter((axis) => Math.abs(zero[axis] - old[axis]) > 1e-6);
    return axes.length > 0 ? [{ index, axes, zero }] : [];
  });
}

/** Stores the work offsets that a finished job has set with G10. Gives whether it has left any other offset changed. */
export async function storeOffsets(
  { controller, reference, onMessage }: ProbeHost,
  job: Job,
  context: JoinContext,
): Promise<boolean> {
  const { setup, start, workZero, probes } = context;
  let frame: CoordinateFrame | undefined;
  for (const step of job.instructions({ ...setupAt(setup, shifted(start, zeroOf(context))), probes }))
    if (isMove(step)) frame = step.frame;
  // A probe that finds the zero where it was changes no offset, but ends the doubt about it.
  const isConfirmed = (axis: number): boolean =>
    frame?.originAnchors[axis].probe === 1 && Math.abs(frame.origin[axis] - workZero[axis]) <= 1e-6;
  if (frame?.workOffset === setup.activeOffset && LINEAR_AXES.some(isConfirmed))
    await reference.referenced(setup.activeOffset, LINEAR_AXES.filter(isConfirmed));
  const left = job.offsets ?? setup;
  for (const { index, axes, zero } of changedOffsets(setup, left)) {
    await controller.setWorkOffset(
      index,
      coordinatesOn(axes, (axis) => zero[axis]),
    );
    if (probes.length > 0) await reference.referenced(index, axes);
    else await reference.tieToPresent(zerosIn(index, axes));
    const place = axes.map((axis) => `${axisNames([axis])} ${zero[axis].toFixed(3)}`).join('  ');
    onMessage(`The zero of G${WORK_OFFSETS[index]} is now at machine ${place}.`);
  }
  const isTurned = left.rotary !== undefined && left.rotary.g92 !== (setup.rotary?.g92 ?? 0);
  return (
    isTurned ||
    left.activeOffset !== setup.activeOffset ||
    left.toolLength !== setup.toolLength ||
    distance(left.g92, setup.g92) > 0
  );
}
