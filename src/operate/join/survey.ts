// To join a job is to restart it in the middle. This pass finds the first instruction to run, and what the rest depends
// on.
import { type Datum, datumsOf } from '../../job/anchor.js';
import { WORK_OFFSETS } from '../../job/gcode/codes.js';
import { type CoordinateFrame, type Instruction, isMove, type Move } from '../../job/job.js';
import { isPlumb, riseOf } from '../../job/measure.js';
import { ROTARY_AXIS } from '../../machine/machine.js';
import type { Vec3 } from '../../math/vector.js';
import { ALL_AXES, type Place, pointOf, type Zero, zerosIn } from '../axes.js';
import { isPlunge, isToolOn, type JobState, stateAfter } from './job-state.js';

/** Where to join a job: at the first time that it comes to a line once `afterPauses` are over, or right after a pause. */
export type JoinPoint = { readonly line: number; readonly afterPauses?: number } | { readonly pauses: number };

/** The first instruction of the rest of a job, and what follows from there on. */
export interface Entry {
  readonly index: number;
  readonly line: number;
  readonly state: JobState;
  /** The coordinate frame of the next move or pause, and that of the next cut. */
  nextFrame?: CoordinateFrame;
  cutFrame?: CoordinateFrame;
  /** That of the first plunge, unless a tool change comes before it. */
  plungeFrame?: CoordinateFrame;
  changesTool?: boolean;
  changesToolBeforeCut?: boolean;
  /** Whether the job cuts at a Z that it gives itself, and so does not leave the depth to the operator. */
  namesDepth?: boolean;
  /** The axes on which the rest of the job is relative to its start position. */
  readonly needsStart: boolean[];
  /** Whether it moves to a Z that is relative to its start, and does not just stay at the start's Z. */
  movesFromStartHeight?: boolean;
  /** For each axis, all that the rest of the job counts from. */
  readonly datums: Set<Datum>[];
  /** The frame of the first cut in each work offset, before the next tool change. */
  readonly cutOffsets: Map<number, CoordinateFrame>;
  /** Where it first turns A. */
  turnsAt?: Vec3;
  /** Whether the job zeroes Z where it stands (G92, G10 L20) before its next pause, and whether it moves Z first. */
  zeroesHeight?: 'in-place' | 'later';
  hasMovedZ?: boolean;
  /** Whether it cuts with its tool switched on at no power. */
  cutsUnpowered?: boolean;
}

type Reader = (start: Place) => Iterable<Instruction>;
type Visitor = (instruction: Instruction, before: JobState, entry?: Entry) => void;

/**
 * Finds where a job restarts, or undefined if that is past its end. A line with no instruction means the next line that
 * has one. Line 1 means the job's first instruction, even if that is in a subroutine.
 */
export function survey(read: Reader, start: Place, point: JoinPoint, visit?: Visitor): Entry | undefined {
  let state: JobState = {
    position: pointOf(start),
    angle: start[ROTARY_AXIS],
    pauses: 0,
    moved: start.map(() => false),
  };
  let entry: Entry | undefined;
  let index = 0;
  for (const instruction of read(start)) {
    const { line } = instruction;
    const isEntry =
      'line' in point
        ? line >= point.line &&
          state.pauses >= (point.afterPauses ?? 0) &&
          (!entry || (point.line > 1 && line < entry.line))
        : !entry && state.pauses === point.pauses && !(isMove(instruction) && instruction.isProbe);
    if (isEntry)
      entry = {
        index,
        line,
        state,
        needsStart: start.map(() => false),
        datums: start.map(() => new Set()),
        cutOffsets: new Map(),
      };
    if (entry && state.pauses === entry.state.pauses && (isMove(instruction) || instruction.kind === 'pause')) {
      const { frame } = instruction;
      if (frame && frame.heightZeroings !== state.pausedIn?.heightZeroings)
        entry.zeroesHeight ??= entry.hasMovedZ ? 'later' : 'in-place';
    }
    if (entry && isMove(instruction)) noteMove(entry, instruction, state);
    if (entry && instruction.kind === 'pause') {
      entry.nextFrame ??= instruction.frame;
      entry.changesTool ||= instruction.reason === 'tool-change';
      entry.changesToolBeforeCut ||= entry.changesTool && !entry.cutFrame;
    }
    visit?.(instruction, state, entry);
    index++;
    state = stateAfter(state, instruction);
  }
  // A drawing's moves do not say what they count from. It keeps to the start on an axis that it never moves.
  if (entry && !state.frame) for (const axis of [1, ROTARY_AXIS]) entry.needsStart[axis] = !state.moved[axis];
  return entry;
}

/** The zeros that the rest of a job counts from. A drawing, and the start of A, count from the offset that it began in. */
export function zerosOf(entry: Entry, firstOffset: number): Zero[] {
  const { datums, needsStart, nextFrame, turnsAt, hasMovedZ, state } = entry;
  const isDrawing = !(nextFrame ?? state.frame);
  const moves = [true, true, state.moved[2] || hasMovedZ, state.moved[ROTARY_AXIS] || turnsAt];
  const isImplied = (axis: number) => moves[axis] && (isDrawing || (axis === ROTARY_AXIS && needsStart[axis]));
  return WORK_OFFSETS.flatMap((code, offset) => {
    const isUsed = (axis: number) => datums[axis].has(`G${code}`) || (offset === firstOffset && isImplied(axis));
    return zerosIn(offset, ALL_AXES.filter(isUsed));
  });
}

export const usesMachineZero = (entry?: Entry): boolean =>
  entry?.datums.some((datums) => datums.has('machine') || datums.has('G28') || datums.has('G30')) ?? false;

function noteDatums({ datums }: Entry, { anchors }: CoordinateFrame): void {
  for (const [axis, anchor] of anchors.entries()) for (const datum of datumsOf(anchor)) datums[axis].add(datum);
}

function noteMove(entry: Entry, move: Move, before: JobState): void {
  const { frame } = move;
  if (move.turn) entry.turnsAt ??= move.from;
  entry.hasMovedZ ||= riseOf(move) !== 0;
  if (!frame) return;
  const isCut = move.feed < Infinity && !move.isProbe;
  entry.nextFrame ??= frame;
  entry.cutsUnpowered ||= isCut && isToolOn(before) && before.tool?.power === 0;
  if (isCut && !entry.changesTool && !entry.cutOffsets.has(frame.workOffset))
    entry.cutOffsets.set(frame.workOffset, frame);
  if (isCut && !entry.cutFrame && before.frame) noteDatums(entry, before.frame);
  if (frame !== before.frame || frame === entry.nextFrame) noteDatums(entry, frame);
  if (isCut) entry.cutFrame ??= frame;
  if (isPlunge(move) && !entry.changesTool) entry.plungeFrame ??= frame;
  entry.namesDepth ||= isCut && frame.height !== undefined;
  const { start } = frame.anchors[2];
  const isMoved = before.moved[2] || riseOf(move) !== 0 || frame.height !== undefined || start !== 1;
  entry.movesFromStartHeight ||= start !== undefined && isMoved;
  frame.anchors.forEach((anchor, axis) => {
    // A rapid at the start height is made at the clearance height, and a plunge cuts the same from any height.
    const endsThere = 'start' in anchor && (axis !== 2 || isCut || isMoved);
    const cutsFromThere = isCut && !isPlumb(move) && (!before.frame || 'start' in before.frame.anchors[axis]);
    entry.needsStart[axis] ||= endsThere || cutsFromThere;
  });
}
