// Exported lines cannot know where work zero lies on the machine, nor the positions of G28 and G30. So the job is read
// on two machines that differ in all of these, and each coordinate shows what it is anchored to by how it follows them.
import { hullOf } from '../../../geometry/segment.js';
import { WORK_OFFSETS } from '../../../job/gcode/codes.js';
import { type Instruction, isMove, type Job, type Move, OFFLINE_SETUP, type Setup } from '../../../job/job.js';
import { Refusal } from '../../../machine/refusal.js';
import { distance, times, type Vec3 } from '../../../math/vector.js';
import { compensate } from '../../../path/compensation/compensate.js';

/** What a coordinate counts from: work zero, or the place that a code takes it to. */
export type Anchor = 'work' | 'G53' | 'G28' | 'G30';

/** A straight move whose length only the controller knows. */
export interface Passage {
  readonly kind: 'passage';
  readonly move: Move;
  /** The axes that it moves, and what their ends count from. */
  readonly axes: readonly number[];
  readonly anchor: Anchor;
  /** The axes that stand at no known distance from work zero after it. */
  readonly adrift: readonly number[];
}

const AXES = [0, 1, 2];
/** In mm. Points that are closer differ only by rounding. */
const ROUNDING = 1e-8;

/** Roots keep these places apart from each other and from any number in a job, so that no move to one is dropped. */
function setupOf(scale: number): Setup {
  const place = (k: number): Vec3 => [
    scale * Math.sqrt(k + 0.1),
    scale * Math.sqrt(k + 0.3),
    scale * Math.sqrt(k + 0.7),
  ];
  const workOffsets = WORK_OFFSETS.map((_, k) => times(place(k + 2), -1));
  return { ...OFFLINE_SETUP, position: workOffsets[0], workOffsets, g28: place(11), g30: place(12) };
}

/** This one is planned, and differs from the offline setup by less than a micron. */
export const NEAR = setupOf(1e-5);
/** This one has the machine's places far above the work, where a drill cycle would not rise to its R from them. */
const FAR = setupOf(1e3);

/** Whether every move counts from the zero of G54 alone. */
export function keepsToWorkZero(job: Job): boolean {
  for (const move of job.instructions(NEAR)) {
    if (isMove(move) && move.frame && (move.frame.workOffset > 0 || move.frame.machineAxes.includes(true)))
      return false;
  }
  return true;
}

/** The job as read from `NEAR`, compensated, with a passage for each move that cannot be planned without the machine. */
export function* withPassages(job: Job, tolerance: number): Generator<Instruction | Passage> {
  const [near, far] = [NEAR, FAR].map((setup) => readingOf(job, setup, tolerance));
  let adrift: readonly number[] = [];
  for (const instruction of near) {
    const { value: twin } = far.next();
    if (twin?.kind !== instruction.kind || twin.line !== instruction.line) throw unknowable(job, instruction);
    if (!isMove(instruction) || !isMove(twin)) {
      yield instruction;
      continue;
    }
    const anchors = AXES.map((axis) => anchorOf(instruction.to[axis], twin.to[axis], axis));
    const axes = AXES.filter((axis) => runsAlong(instruction, axis) || runsAlong(twin, axis));
    const [anchor, ...others] = new Set(axes.map((axis) => anchors[axis]));
    if (!anchor || others.length > 0) throw unknowable(job, instruction);
    if (anchor === 'work' && !axes.some((axis) => adrift.includes(axis))) {
      yield instruction;
      continue;
    }
    // A feed may bring the tool back to the work, but a cut in machine coordinates would get no plan.
    const isTravel = instruction.feed === twin.feed && (anchor === 'work' || instruction.feed === Infinity);
    if (instruction.kind !== 'line' || !isTravel) throw unknowable(job, instruction);
    adrift = AXES.filter((axis) => anchors[axis] !== 'work');
    yield { kind: 'passage', move: instruction, axes, anchor, adrift };
  }
  const { value: extra } = far.next();
  if (extra) throw unknowable(job, extra);
}

/** Rounding may leave a line of no length in one reading and not in the other. */
function* readingOf(job: Job, setup: Setup, tolerance: number): Generator<Instruction, undefined> {
  for (const instruction of compensate(job.instructions(setup), job.name, tolerance)) {
    if (instruction.kind !== 'line' || distance(instruction.from, instruction.to) > 2 * ROUNDING) yield instruction;
  }
}

function anchorOf(near: number, far: number, axis: number): Anchor | undefined {
  const isNil = (length: number): boolean => Math.abs(length) < ROUNDING;
  if (isNil(near - NEAR.position[axis] - (far - FAR.position[axis]))) return 'work';
  if (isNil(near - far)) return 'G53';
  if (isNil(near - NEAR.g28[axis]) && isNil(far - FAR.g28[axis])) return 'G28';
  return isNil(near - NEAR.g30[axis]) && isNil(far - FAR.g30[axis]) ? 'G30' : undefined;
}

function runsAlong(move: Move, axis: number): boolean {
  const points = move.kind === 'arc' ? [move.to] : hullOf(move);
  const isInPlane = move.kind === 'arc' && axis !== move.normal;
  return isInPlane || points.some((point) => Math.abs(point[axis] - move.from[axis]) > ROUNDING);
}

function unknowable(job: Job, instruction: Instruction): Refusal {
  const workOffset = (isMove(instruction) && instruction.frame?.workOffset) || 0;
  const cause = workOffset ? `is in G${WORK_OFFSETS[workOffset]}` : 'depends on where work zero lies on the machine';
  const advice = 'Use `phstep run`, or post the job in G54, with straight rapids to and from machine coordinates.';
  return new Refusal(job.name, instruction.line, `this line ${cause}, which exported G-code cannot know. ${advice}`);
}
