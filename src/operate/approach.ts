import { type Instruction, isMove } from '../job/job.js';
import { isPlumb } from '../job/measure.js';
import type { Machine } from '../machine/machine.js';
import { distance, type Vec3 } from '../math/vector.js';
import type { JobState } from './entry.js';

/** One step of the way into the middle of a job. Places are machine coordinates in mm, and feeds are mm/s. */
export type ApproachStep =
  | { readonly kind: 'lift' | 'travel'; readonly to: Vec3 }
  | { readonly kind: 'tool'; readonly state: 'forward' | 'reverse'; readonly power: number }
  | { readonly kind: 'coolant'; readonly mist: boolean; readonly flood: boolean }
  | { readonly kind: 'wait'; readonly seconds: number }
  | { readonly kind: 'plunge'; readonly to: Vec3; readonly feed: number };

export interface Circumstances {
  readonly machine: Machine;
  /** Where the machine stands, and the machine Z of work zero. */
  readonly position: Vec3;
  readonly workZero: number;
  /** The feed of the job's next cut. */
  readonly nextFeed?: number;
  /** Whether the machine still stands where the job left it. */
  readonly inPlace: boolean;
  /** Whether to end above the job's place, for `keptUp` to go on from. */
  readonly staysUp: boolean;
}

/** Of the Z axis's speed, for a job that has shown no plunge of its own. */
const CAUTIOUS_SHARE = 0.1;

/** Lift, travel, start the tool, wait, plunge. A step with nothing to do is left out. */
export function approachTo(state: JobState, circumstances: Circumstances): ApproachStep[] {
  const { machine, position, nextFeed = Infinity, inPlace, staysUp } = circumstances;
  const { position: target, tool, coolant } = state;
  const start: ApproachStep[] = [];
  if (tool && tool.state !== 'off') start.push({ kind: 'tool', state: tool.state, power: tool.power });
  const spinsUp = start.length > 0 && machine.tool.kind !== 'laser' && machine.tool.spinUp > 0;
  if (coolant?.mist || coolant?.flood) start.push({ kind: 'coolant', mist: coolant.mist, flood: coolant.flood });
  if (spinsUp) start.push({ kind: 'wait', seconds: machine.tool.spinUp });
  if (inPlace) return start;

  const height = crossingHeight(state, circumstances);
  const lifted: Vec3 = [position[0], position[1], height];
  const above: Vec3 = [target[0], target[1], height];
  const feed = state.plungeFeed ?? Math.min(nextFeed, CAUTIOUS_SHARE * machine.axes[2].maxVelocity);
  return [
    ...(height > position[2] ? [{ kind: 'lift', to: lifted } as const] : []),
    ...(distance(lifted, above) > 0 ? [{ kind: 'travel', to: above } as const] : []),
    ...start,
    ...(height > target[2] && !staysUp ? [{ kind: 'plunge', to: target, feed } as const] : []),
  ];
}

export function crossingHeight(state: JobState, { machine, position, workZero }: Circumstances): number {
  return Math.max(travelHeight(machine, position[2], workZero, state.clearance), state.position[2]);
}

/** The job's rapids at `height` or above, until it cuts or chooses a height over the zero at `workZero`. */
export function* keptUp(instructions: Iterable<Instruction>, height: number, workZero: number): Generator<Instruction> {
  let z: number | undefined = height;
  for (const move of instructions) {
    if (z === undefined || !isMove(move)) {
      yield move;
      continue;
    }
    const from: Vec3 = [move.from[0], move.from[1], z];
    const isRapid = move.kind === 'line' && move.feed === Infinity;
    const chooses = move.to[2] !== move.from[2] && (move.frame?.origin[2] ?? workZero) >= workZero;
    z = isRapid && !chooses ? Math.max(from[2], move.to[2]) : undefined;
    const to: Vec3 = [move.to[0], move.to[1], z ?? move.to[2]];
    if (isRapid || isPlumb(move)) yield { ...move, from, to };
    else yield* [{ kind: 'line', line: move.line, from, to: move.from, feed: move.feed, power: 0 }, move] as const;
  }
}

/** The machine Z at which to cross the work: never lower than now, than the job has gone, or than the safe height. */
export function travelHeight({ tool, axes }: Machine, now: number, workZero: number, clearance: number): number {
  const safe = tool.kind === 'laser' ? -Infinity : workZero + tool.safeHeight;
  return Math.max(now, Math.min(Math.max(safe, clearance), axes[2].travel?.[1] ?? Infinity));
}

/** The steps as instructions of one source line, with a stop at each corner and a laser at no power. */
export function* instructionsOf(steps: readonly ApproachStep[], start: Vec3, line: number): Generator<Instruction> {
  let from = start;
  yield { kind: 'blending', line, exactStop: true };
  for (const step of steps) {
    if (step.kind === 'wait') yield { kind: 'dwell', line, seconds: step.seconds };
    else if (step.kind === 'tool' || step.kind === 'coolant') yield { ...step, line };
    else {
      yield { kind: 'line', line, from, to: step.to, feed: step.kind === 'plunge' ? step.feed : Infinity, power: 0 };
      from = step.to;
    }
  }
}
