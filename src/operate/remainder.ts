import type { Instruction, Job, Setup } from '../job/job.js';
import { withInstructions } from '../job/relay.js';
import { AXIS_NAMES, type Machine } from '../machine/machine.js';
import { Refusal } from '../machine/refusal.js';
import { distance, minus, plus, type Vec3 } from '../math/vector.js';
import { type ApproachStep, approachTo, instructionsOf } from './approach.js';
import { after, type Entry, findEntry, relativeAxes, toolPathOf, type Where } from './entry.js';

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
  /** The work offset that its first move is given in: 0 for G54. */
  readonly workOffset?: number;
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
  const reading = { ...setup, position: start ?? setup.position };
  const read = (): Iterable<Instruction> => toolPathOf(job, reading, machine);
  const entry = findEntry(read(), reading.position, where);
  if (!entry) return undefined;

  const { state, skipped, pauses } = settle(read(), entry);
  const step = Math.hypot(...machine.axes.map((axis) => 1 / axis.stepsPerMm));
  const mayStay = 'pauses' in where || !state.moved.includes(true);
  const inPlace = mayStay && distance(setup.position, state.position) <= step;
  const position = inPlace ? state.position : setup.position;
  const { nextMove, nextFeed, line } = entry;
  const workZero = (nextMove?.frame?.origin ?? origin)[2];
  const approach = nextMove ? approachTo(state, { machine, position, workZero, nextFeed, inPlace }) : [];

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
    workOffset: nextMove?.frame?.workOffset,
  };
}

/**
 * Where to read the job from: the present position, but for the axes on which it counts from its first start.
 * Undefined if it has no start yet.
 */
function startOf(job: Job, where: Where, { machine, setup, origin, firstStart }: Standpoint): Vec3 | undefined {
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
  return [at(0), at(1), at(2)];
}

/**
 * Takes in what the job sets before it next moves, so that the approach starts no spindle only to stop it again. A
 * pause there comes before the approach, since the tool may yet be changed.
 */
function settle(instructions: Iterable<Instruction>, entry: Entry) {
  let { state, index: skipped } = entry;
  const pauses: Instruction[] = [];
  for (const instruction of drop(instructions, entry.index)) {
    if (instruction.kind === 'pause') pauses.push(instruction);
    else if (!['tool', 'coolant', 'blending'].includes(instruction.kind)) break;
    state = after(state, instruction);
    skipped++;
  }
  return { state, skipped, pauses };
}

function* drop<T>(items: Iterable<T>, count: number): Generator<T> {
  let index = 0;
  for (const item of items) if (index++ >= count) yield item;
}
