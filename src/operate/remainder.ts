import type { Frame, Instruction, Job, Setup } from '../job/job.js';
import { withInstructions } from '../job/relay.js';
import { AXIS_NAMES, type Machine } from '../machine/machine.js';
import { Refusal } from '../machine/refusal.js';
import { distance, minus, plus, type Vec3 } from '../math/vector.js';
import { type ApproachStep, approachTo, instructionsOf, travelHeight } from './approach.js';
import { after, type Entry, findEntry, type JobState, relativeAxes, toolPathOf, type Where } from './entry.js';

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
  readonly frame?: Frame;
  /** The axes on which it counts from where the job was first started. */
  readonly relative?: readonly boolean[];
}

export interface Standpoint {
  readonly machine: Machine;
  readonly setup: Setup;
  /** The machine position of work zero. */
  readonly origin: Vec3;
  /** The work position from which the job was first started, if that is known. */
  readonly firstStart?: Vec3;
}

/** Joins a job in its middle, under the present offsets. Undefined if nothing is left of it. */
export function remainderOf(job: Job, where: Where, standpoint: Standpoint): Remainder | undefined {
  const { machine, setup, origin } = standpoint;
  const start = startOf(job, where, standpoint);
  let reading = { ...setup, position: start?.position ?? setup.position };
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
  const inPlace = mayStay && distance(setup.position, entry.state.position) <= step;
  const position = inPlace ? entry.state.position : setup.position;
  const workZero = (entry.nextMove?.frame?.origin ?? origin)[2];
  if (!inPlace && start?.isHeightOpen) {
    const [x, y, z] = reading.position;
    reading = { ...reading, position: [x, y, travelHeight(machine, z, workZero, -Infinity)] };
    entry = findEntry(read(), reading.position, where) ?? entry;
  }
  const { state, skipped, pauses } = settle(read(), entry, inPlace);
  const { nextMove, nextCut, line } = entry;
  const approach = nextMove ? approachTo(state, { machine, position, workZero, nextFeed: nextCut?.feed, inPlace }) : [];

  function* instructions(): Generator<Instruction> {
    yield* pauses;
    yield* instructionsOf(approach, position, line);
    yield state.blending ?? { kind: 'blending', line, exactStop: false };
    yield* drop(read(), skipped);
  }
  return {
    job: withInstructions(job, instructions),
    setup: { ...setup, position },
    line,
    pauses: entry.state.pauses,
    approach,
    newStart: start ? undefined : minus(setup.position, origin),
    cutter: pauses.some((pause) => pause.kind === 'pause' && pause.reason === 'tool-change') ? undefined : state.cutter,
    frame: (nextCut ?? nextMove)?.frame,
    relative: start?.relative,
  };
}

interface Start {
  /** Where to read the job from: the present position, but for the axes on which it counts from its first start. */
  readonly position: Vec3;
  readonly relative: readonly boolean[];
  /** Whether the job has not chosen a height yet, and will before it cuts. The approach then stays above the work. */
  readonly isHeightOpen: boolean;
}

/** Undefined if the job has no start yet. */
function startOf(job: Job, where: Where, { machine, setup, origin, firstStart }: Standpoint): Start | undefined {
  const first = firstStart && plus(firstStart, origin);
  const trial = { ...setup, position: first ?? setup.position };
  const entry = findEntry(toolPathOf(job, trial, machine), trial.position, where);
  // A run that stopped in its first move has a start, and one that pauses before it has none.
  if (!entry || !(entry.state.moved.includes(true) || (first && 'line' in where))) return undefined;
  const relative = relativeAxes(job, trial, machine, where, entry);
  const lost = AXIS_NAMES.filter((_, axis) => relative[axis] && entry.state.moved[axis]);
  if (!first && lost.length > 0) {
    throw new Refusal(
      job.name,
      entry.line,
      `here the job's ${lost.join(' and ')} must be counted from where it was started (G91 or G92), and that place is not on record. ` +
        'Run the job from its start, or give it an absolute move before this line.',
    );
  }
  // Until a job names X or Y it cuts where it was started. Until it names Z it leaves the height to the operator.
  const counts = (axis: number): boolean => relative[axis] || (axis < 2 && entry.unplaced[axis]);
  const at = (axis: number): number => (counts(axis) ? trial : setup).position[axis];
  const isHeightOpen = !entry.state.moved[2] && !entry.unplaced[2] && !relative[2];
  return { position: [at(0), at(1), at(2)], relative, isHeightOpen };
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
  const [x, y, z] = minus(instruction.to, instruction.from);
  return x === 0 && y === 0 && z > 0;
}

function* drop<T>(items: Iterable<T>, count: number): Generator<T> {
  let index = 0;
  for (const item of items) if (index++ >= count) yield item;
}
