import type { CoordinateFrame, Instruction, Job, Move, Setup } from '../job/job.js';
import { isPlumb } from '../job/measure.js';
import { withInstructions } from '../job/relay.js';
import { Refusal } from '../machine/refusal.js';
import { distance, minus, type Vec3 } from '../math/vector.js';
import { type ApproachStep, approachTo, crossingHeight, instructionsOf, keptUp, travelHeight } from './approach.js';
import { after, drop, type Entry, findEntry, type JobState, toolPathOf, type Where } from './entry.js';
import { type Standpoint, startOf } from './start.js';

/** What is left of a job, with the way into it. */
export interface Remainder {
  /** It starts at `setup.position`. */
  readonly job: Job;
  readonly setup: Setup;
  readonly line: number;
  /** How many of the whole job's pauses lie before it. */
  readonly pauses: number;
  readonly approach: readonly ApproachStep[];
  /** The work position that the job counts from, if it has not moved yet and so starts where the machine stands. */
  readonly newStart?: Vec3;
  /** The number of the tool that it takes to be in already. */
  readonly cutter?: number;
  /** The coordinates that its first cut is given in, or else its first move. */
  readonly frame?: CoordinateFrame;
  /** Those of the tool that is in, if that is changed before the cut. */
  readonly frameOfTool?: CoordinateFrame;
  /** The axes on which it counts from where the job was first started. */
  readonly relative?: readonly boolean[];
  readonly warning?: string;
}

/** Joins a job in its middle, under the present offsets. Undefined if nothing is left of it. */
export function remainderOf(job: Job, where: Where, standpoint: Standpoint): Remainder | undefined {
  const { machine, setup, origin, wasHandled } = standpoint;
  const start = startOf(job, where, standpoint);
  if (!start) return undefined;
  let reading = { ...setup, position: start.position };
  const read = (): Iterable<Instruction> => toolPathOf(job, reading, machine);
  let entry = findEntry(read(), reading.position, where);
  if (!entry) return undefined;
  if ('line' in where && where.line > 1 && entry.line !== where.line && job.hasCalls) {
    const advice = 'Give a line that moves or switches something itself, such as the last one before the call.';
    throw new Refusal(
      job.name,
      where.line,
      `in a job with subroutines, phstep cannot tell what follows this line. ${advice}`,
    );
  }

  const step = Math.hypot(...machine.axes.map((axis) => 1 / axis.stepsPerMm));
  const mayStay = 'pauses' in where || !entry.state.moved.includes(true);
  const zeroOf = (move?: Move): number => (move?.frame?.origin ?? origin)[2];
  const workZero = Math.max(zeroOf(entry.nextMove), zeroOf(entry.nextCut ?? entry.nextMove));
  // A tool that has just been zeroed may touch the work, and the job's next rapid would drag it across.
  const isLow = travelHeight(machine, setup.position[2], workZero, -Infinity) > setup.position[2];
  const mustLift = wasHandled && isLow && start.isHeightOpen;
  const inPlace = mayStay && !mustLift && distance(setup.position, entry.state.position) <= step;
  const position = inPlace ? entry.state.position : setup.position;
  if (!inPlace && start.isHeightOpen) {
    const [x, y, z] = reading.position;
    reading = { ...reading, position: [x, y, travelHeight(machine, z, workZero, -Infinity)] };
    entry = findEntry(read(), reading.position, where) ?? entry;
  }
  const { state, skipped, pauses } = settle(read(), entry, inPlace);
  const { nextMove, nextCut, line } = entry;
  // Where a longer tool has raised the work zero since the job chose its height, that height may lie in the work.
  const staysUp = !inPlace && (state.heightIn?.origin[2] ?? Infinity) < workZero;
  const circumstances = { machine, position, workZero, nextFeed: nextCut?.feed, inPlace, staysUp };
  const approach = nextMove ? approachTo(state, circumstances) : [];

  function* instructions(): Generator<Instruction> {
    yield* pauses;
    yield* instructionsOf(approach, position, line);
    yield state.blending ?? { kind: 'blending', line, exactStop: false };
    const rest = drop(read(), skipped);
    yield* staysUp ? keptUp(rest, crossingHeight(state, circumstances), workZero) : rest;
  }
  return {
    job: withInstructions(job, instructions),
    setup: { ...setup, position },
    line,
    pauses: entry.state.pauses,
    approach,
    newStart: start.isNew ? minus(start.position, origin) : undefined,
    cutter: pauses.some((pause) => pause.kind === 'pause' && pause.reason === 'tool-change') ? undefined : state.cutter,
    frame: (nextCut ?? nextMove)?.frame,
    frameOfTool: entry.changesTool ? entry.state.pausedIn : undefined,
    relative: start.relative,
    warning: start.warning,
  };
}

/**
 * Takes in what the job sets before it next moves, so that the approach starts no spindle only to stop it again, and
 * its retracts, so that it does not plunge only to rise. A pause before those comes before the approach, since the tool
 * may yet be changed.
 */
function settle(instructions: Iterable<Instruction>, entry: Entry, inPlace: boolean): Settled {
  let { state, index: skipped } = entry;
  const pauses: Instruction[] = [];
  for (const instruction of drop(instructions, entry.index)) {
    const isSetting = ['tool', 'coolant', 'blending'].includes(instruction.kind);
    if (instruction.kind === 'pause' && state.position === entry.state.position) pauses.push(instruction);
    else if (!isSetting && (inPlace || !isRetract(instruction))) break;
    state = after(state, instruction);
    skipped++;
  }
  return { state, skipped, pauses };
}

interface Settled {
  readonly state: JobState;
  /** How many of the job's instructions it stands for. */
  readonly skipped: number;
  readonly pauses: readonly Instruction[];
}

function isRetract(instruction: Instruction): boolean {
  if (instruction.kind !== 'line' || instruction.feed < Infinity) return false;
  return isPlumb(instruction) && instruction.to[2] > instruction.from[2];
}
