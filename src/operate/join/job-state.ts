import type { Blending, CoordinateFrame, Instruction, MachineEvent, Move } from '../../job/job.js';
import { riseOf } from '../../job/measure.js';
import { liftsByZ, type Machine } from '../../machine/machine.js';
import type { Vec3 } from '../../math/vector.js';

/** A job's state after some instruction: its position, its modes, and what it has done so far. */
export interface JobState {
  readonly position: Vec3;
  /** The machine angle of A, and where its latest turn ended. */
  readonly angle: number;
  readonly turnedAt?: Vec3;
  /** Of its latest move, and of its latest pause. */
  readonly frame?: CoordinateFrame;
  readonly pausedIn?: CoordinateFrame;
  /** The axes that it has moved. */
  readonly moved: readonly boolean[];
  readonly pauses: number;
  /** Those of its pauses that are probing moves. */
  readonly probes?: number;
  /** The number of the tool that it has last asked for. */
  readonly cutter?: number;
  /** What its latest pause said. */
  readonly message?: string;
  /** The latest event of each kind. */
  readonly tool?: Extract<MachineEvent, { kind: 'tool' }>;
  readonly coolant?: Extract<MachineEvent, { kind: 'coolant' }>;
  readonly blending?: Blending;
  readonly hasPlunged?: boolean;
  /** What has come since its latest plunge, and may have changed the tool. */
  readonly interruption?: 'pause' | 'tool-change';
  /** Whether it has plunged with the tool running, and not risen since. */
  readonly isInCut?: boolean;
  /** The feed of its latest plunge that went more down than along. */
  readonly plungeFeed?: number;
}

/** A feed move that goes down, or whose line sets a Z that cannot be compared with the one before. */
export const isPlunge = (move: Move): boolean =>
  move.feed < Infinity && !move.isProbe && (riseOf(move) < 0 || move.frame?.height?.line === move.line);

export const isToolOn = ({ tool }: JobState): boolean => tool !== undefined && tool.state !== 'off';

/** Whether a move turns A in a cut. Work that a job never turns so may swing higher than the job ever goes. */
export const turnsInCut = (move: Move, before: JobState, { tool }: Machine): boolean =>
  Boolean(move.turn && move.feed < Infinity && (liftsByZ(tool) ? stateAfter(before, move).isInCut : move.power !== 0));

export function stateAfter(state: JobState, instruction: Instruction): JobState {
  if (instruction.kind === 'pause') {
    if (instruction.probe) return { ...state, pauses: state.pauses + 1, probes: (state.probes ?? 0) + 1 };
    const { reason, tool: cutter = state.cutter, frame: pausedIn } = instruction;
    const interruption = reason === 'tool-change' ? reason : (state.interruption ?? 'pause');
    return { ...state, pauses: state.pauses + 1, cutter, pausedIn, interruption, message: instruction.message };
  }
  if (instruction.kind === 'dwell' || instruction.kind === 'compensation') return state;
  if (!('to' in instruction)) return { ...state, [instruction.kind]: instruction };
  const { from, to, feed, frame, turn } = instruction;
  const fall = -riseOf(instruction);
  const moves = [from[0] !== to[0], from[1] !== to[1], fall !== 0, turn !== undefined];
  const moved = moves.map((does, axis) => does || state.moved[axis]);
  const next = { ...state, position: to, frame, moved, isInCut: state.isInCut && fall >= 0 };
  if (turn) [next.angle, next.turnedAt] = [turn.to, to];
  if (!isPlunge(instruction)) return next;
  const isSteep = instruction.kind === 'line' && !turn && fall > Math.hypot(to[0] - from[0], to[1] - from[1]);
  const plungeFeed = isSteep ? feed : state.plungeFeed;
  return { ...next, hasPlunged: true, interruption: undefined, isInCut: isToolOn(state) && fall > 0, plungeFeed };
}
