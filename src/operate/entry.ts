import {
  type Blending,
  type CoordinateFrame,
  type Instruction,
  isMove,
  type Job,
  type MachineEvent,
  type Move,
  type Setup,
} from '../job/job.js';
import { isPlumb } from '../job/measure.js';
import type { Machine } from '../machine/machine.js';
import type { Vec3 } from '../math/vector.js';
import { compensate } from '../path/compensation/compensate.js';

/** Where to join a job: at the first time that it comes to a line, or after so many of its pauses. */
export type Where = { readonly line: number } | { readonly pauses: number };

/** What a job has done and left in force at some place. */
export interface JobState {
  readonly position: Vec3;
  readonly pauses: number;
  /** The number of the tool that it has last asked for. */
  readonly cutter?: number;
  /** The latest event of each kind. */
  readonly tool?: Extract<MachineEvent, { kind: 'tool' }>;
  readonly coolant?: Extract<MachineEvent, { kind: 'coolant' }>;
  readonly blending?: Blending;
  /** The coordinates in force at its latest pause, and those in which it chose its height. */
  readonly pausedIn?: CoordinateFrame;
  readonly heightIn?: CoordinateFrame;
  /** The greatest height that it has gone to or travelled at. */
  readonly clearance: number;
  /** The feed of its latest cut that went more down than along. */
  readonly plungeFeed?: number;
  readonly hasCut?: boolean;
  /** The axes that it has moved. */
  readonly moved: readonly boolean[];
}

/** A place at which to join a job. */
export interface Entry {
  /** How many instructions come before it. */
  readonly index: number;
  readonly line: number;
  readonly state: JobState;
  /** The first move from here on, and the first cut. */
  nextMove?: Move;
  nextCut?: Move;
  /** Whether an M6 comes before that cut. */
  changesTool?: boolean;
  /** For each axis, the first coordinate from here on that the job has chosen. */
  readonly chosen: (number | undefined)[];
  /** The axes that it cuts from where they were at its start, since it has not placed them by then. */
  readonly unplaced: boolean[];
}

/** The moves of the tool's centre: in the middle of G41 or G42, those are the ones to join. */
export function toolPathOf(job: Job, setup: Setup, { tolerance }: Machine): Iterable<Instruction> {
  return compensate(job.instructions(setup), job.name, tolerance);
}

/**
 * Reads a job up to a place. A line that does nothing stands for the next that does, and line 1 for the start, wherever
 * a call leads from there. Undefined means past the end.
 */
export function findEntry(instructions: Iterable<Instruction>, start: Vec3, where: Where): Entry | undefined {
  let state: JobState = { position: start, pauses: 0, clearance: -Infinity, moved: [false, false, false] };
  let entry: Entry | undefined;
  let index = 0;
  for (const instruction of instructions) {
    const { line } = instruction;
    const isFirstFit = !entry && ('line' in where ? line >= where.line : state.pauses === where.pauses);
    const isCloser = entry && 'line' in where && where.line > 1 && line >= where.line && line < entry.line;
    if (isFirstFit || isCloser) {
      const chosen = state.position.map((at, axis) => (state.moved[axis] ? at : undefined));
      entry = { index, line, state, chosen, unplaced: [false, false, false] };
    }
    if (entry && isMove(instruction)) lookAhead(entry, instruction);
    if (entry && !entry.nextCut && instruction.kind === 'pause')
      entry.changesTool ||= instruction.reason === 'tool-change';
    const isFinal = 'pauses' in where || where.line === 1 || entry?.line === where.line;
    if (isFinal && entry?.nextCut && !entry.chosen.includes(undefined)) break;
    state = after(state, instruction);
    index++;
  }
  return entry;
}

export function after(state: JobState, instruction: Instruction): JobState {
  if (instruction.kind === 'pause') {
    return {
      ...state,
      pauses: state.pauses + 1,
      cutter: instruction.tool ?? state.cutter,
      pausedIn: instruction.frame,
    };
  }
  if (instruction.kind === 'dwell' || instruction.kind === 'compensation') return state;
  if (!isMove(instruction)) return { ...state, [instruction.kind]: instruction };
  const { from, to, feed } = instruction;
  const moved = state.moved.map((before, axis) => before || from[axis] !== to[axis]);
  const isSteep = instruction.kind === 'line' && from[2] - to[2] > Math.hypot(to[0] - from[0], to[1] - from[1]);
  return {
    ...state,
    position: to,
    moved,
    hasCut: state.hasCut || feed < Infinity,
    heightIn: from[2] === to[2] ? state.heightIn : instruction.frame,
    clearance: moved[2] ? Math.max(state.clearance, to[2]) : state.clearance,
    plungeFeed: isSteep && feed < Infinity ? feed : state.plungeFeed,
  };
}

function lookAhead(entry: Entry, move: Move): void {
  entry.nextMove ??= move;
  if (move.feed < Infinity) entry.nextCut ??= move;
  move.to.forEach((at, axis) => {
    // A plunge cuts the same from any height.
    const cutsFromThere = move.feed < Infinity && !(axis === 2 && isPlumb(move));
    if (cutsFromThere && entry.chosen[axis] === undefined) entry.unplaced[axis] = true;
    if (at !== move.from[axis]) entry.chosen[axis] ??= at;
  });
}

export function* drop<T>(items: Iterable<T>, count: number): Generator<T> {
  let index = 0;
  for (const item of items) if (index++ >= count) yield item;
}
