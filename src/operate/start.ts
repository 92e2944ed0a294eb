// A job that is joined in its middle is read again from its first line, and so from some start position. What depends on
// that start, as after G91, G92 or G10 L20, shows when the job is read from two that differ.
import { isMove, type Job, type Setup } from '../job/job.js';
import { AXIS_NAMES, type Machine } from '../machine/machine.js';
import { Refusal } from '../machine/refusal.js';
import { ORIGIN, plus, type Vec3 } from '../math/vector.js';
import { drop, type Entry, findEntry, toolPathOf, type Where } from './entry.js';

export interface Standpoint {
  readonly machine: Machine;
  readonly setup: Setup;
  /** The machine position of work zero. */
  readonly origin: Vec3;
  /** The work position from which the job was first started, if that is known. */
  readonly firstStart?: Vec3;
  /** Whether the machine has been moved or zeroed since the job began. */
  readonly wasHandled?: boolean;
}

export interface Start {
  /** Where to read the job from: the present position, but for the axes on which it counts from its first start. */
  readonly position: Vec3;
  readonly relative: readonly boolean[];
  /** Whether the job has not chosen a height yet, and will before it cuts along. The approach then stays above the work. */
  readonly isHeightOpen: boolean;
  /** Whether the job has no start yet, and takes the present position for it. */
  readonly isNew: boolean;
  readonly warning?: string;
}

interface Dependence {
  readonly entry: Entry;
  /** The axes on which any move from the entry on depends on the start. */
  readonly relative: readonly boolean[];
  /** Whether the job had made its start a zero of its own by its latest pause. */
  readonly isZeroed: boolean;
}

/** Odd distances in mm, so that no coordinate of a job falls on a start by chance, and has its move dropped. */
const SHIFTS = [0.137, 0.291];
const POSITION_SLACK = 0.01;

/** Undefined if nothing is left of the job. */
export function startOf(job: Job, where: Where, { machine, setup, origin, firstStart }: Standpoint): Start | undefined {
  const first = firstStart && plus(firstStart, origin);
  const trial = { ...setup, position: first ?? setup.position };
  const dependence = dependenceOf(job, trial, machine, where);
  if (!dependence) return undefined;
  const { entry, relative, isZeroed } = dependence;
  const { state, unplaced } = entry;
  const isHeightOpen = !state.moved[2] && !unplaced[2] && !relative[2];
  // A run that stopped in its first move has a start. One that pauses before it has none, unless G92 has used it.
  const hasStart = state.moved.includes(true) || (first && ('line' in where || isZeroed));
  if (!hasStart) return { position: setup.position, relative: [], isHeightOpen, isNew: true };
  const lost = AXIS_NAMES.filter((_, axis) => relative[axis] && state.moved[axis]);
  if (!first && lost.length > 0) {
    throw new Refusal(
      job.name,
      entry.line,
      `here the job's ${lost.join(' and ')} must be counted from where it was started (G91 or G92), and that place is not on record. ` +
        'Run the job from its start, or give it an absolute move before this line.',
    );
  }
  // Until a job names X or Y it cuts where it was started. Until it names Z it leaves the height to the operator.
  const isCutOn = (axis: number): boolean => unplaced[axis] || (state.hasCut === true && !state.moved[axis]);
  const counts = (axis: number): boolean => relative[axis] || (axis < 2 && isCutOn(axis));
  const at = (axis: number): number => (counts(axis) ? trial : setup).position[axis];
  const rise = unplaced[2] ? at(2) - trial.position[2] : 0;
  const side = `${Math.abs(rise).toFixed(3)} mm ${rise > 0 ? 'above' : 'below'} where it began`;
  const warning =
    Math.abs(rise) > POSITION_SLACK ? `the job has named no Z, so it cuts on at this height, ${side}.` : undefined;
  return { position: [at(0), at(1), at(2)], relative, isHeightOpen, isNew: false, warning };
}

function dependenceOf(job: Job, setup: Setup, machine: Machine, where: Where): Dependence | undefined {
  const differ = (a: Vec3, b: Vec3): boolean[] => a.map((value, axis) => Math.abs(value - b[axis]) > POSITION_SLACK);
  try {
    const [one, other] = SHIFTS.map((by) =>
      digestOf(job, { ...setup, position: plus(setup.position, [by, by, by]) }, machine, where),
    );
    if (!one || !other) return undefined;
    return {
      entry: one.entry,
      relative: differ(one.sums, other.sums),
      isZeroed: differ(one.zero, other.zero).includes(true),
    };
  } catch (error) {
    // An arc that starts where the machine stands fits no other start.
    if (!(error instanceof Refusal)) throw error;
    const entry = findEntry(toolPathOf(job, setup, machine), setup.position, where);
    return entry && { entry, relative: entry.chosen.map((at) => at !== undefined), isZeroed: false };
  }
}

interface Digest {
  readonly entry: Entry;
  /** Of all the coordinates that the job chooses from there on: the next ones may be the machine's own, as after G28. */
  readonly sums: Vec3;
  /** Its work zero at its latest pause. */
  readonly zero: Vec3;
}

function digestOf(job: Job, setup: Setup, machine: Machine, where: Where): Digest | undefined {
  const entry = findEntry(toolPathOf(job, setup, machine), setup.position, where);
  if (!entry) return undefined;
  const [x = 0, y = 0, z = 0] = entry.chosen;
  const sums: [number, number, number] = [x, y, z];
  for (const move of drop(toolPathOf(job, setup, machine), entry.index)) {
    if (!isMove(move)) continue;
    for (const axis of sums.keys()) if (move.to[axis] !== move.from[axis]) sums[axis] += move.to[axis];
  }
  return { entry, sums, zero: entry.state.pausedIn?.origin ?? ORIGIN };
}
