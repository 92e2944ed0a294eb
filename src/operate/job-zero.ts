// A job may count from a zero of its own, by G92, G10 or a tool length. A zero that is set in a pause is meant for that.
import type { Coordinates } from '../controllers/controller.js';
import { WORK_OFFSETS } from '../job/gcode/codes.js';
import type { Job, Setup } from '../job/job.js';
import { AXIS_NAMES } from '../machine/machine.js';
import { Refusal } from '../machine/refusal.js';
import { minus, plus, type Vec3 } from '../math/vector.js';
import { ALL_AXES, axisNames } from './bearings.js';
import { remainderOf } from './remainder.js';
import type { Standpoint } from './start.js';

/** How the zero of a job's next cut stands to the controller's. */
export interface JobZero {
  /** The work offset that the job goes on in, and the one in force: 0 for G54. */
  readonly workOffset: number;
  readonly activeOffset: number;
  /** Where it lies, in the controller's work coordinates. */
  readonly place: Vec3;
  /** The axes on which it moves when the job's work offset does. */
  readonly follows: readonly boolean[];
  /** Whether it moves when the controller's tool length does. To tell, the job is read again. */
  readonly followsLength: () => boolean;
  /** Whether it is that of a tool which is not in yet, and has another length. */
  readonly isNextTools: boolean;
}

/** In a pause, the operator may have selected another work offset than the one that the job started in. */
export interface Paused extends Standpoint {
  readonly selected: number;
}

const SHIFT: Vec3 = [1, 1, 1];

/** Reads the rest of a job again with the controller's offsets shifted, to see whether its zero goes along. */
export function jobZeroOf(job: Job, pauses: number, standpoint: Paused, workZero: Vec3): JobZero | undefined {
  const { setup, origin, selected } = standpoint;
  const { frame, frameOfTool } = remainderOf(job, { pauses }, standpoint) ?? {};
  if (!frame) return undefined;
  const followsOf = (change: Partial<Setup>): boolean[] => {
    const shifted = { ...standpoint, setup: { ...setup, ...change }, origin: plus(origin, SHIFT) };
    const moved = minus(remainderOf(job, { pauses }, shifted)?.frame?.origin ?? frame.origin, frame.origin);
    return moved.map((by, axis) => Math.abs(by - SHIFT[axis]) < 1e-6);
  };
  return {
    workOffset: frame.workOffset,
    activeOffset: selected,
    place: minus(frame.origin, workZero),
    follows: followsOf({ workOffsets: setup.workOffsets.map((offset) => plus(offset, SHIFT)) }),
    followsLength: () => followsOf({ toolLength: setup.toolLength + SHIFT[2] })[2],
    isNextTools: frameOfTool !== undefined && frameOfTool.origin[2] !== frame.origin[2],
  };
}

/** The controller's work coordinates that give the present position these coordinates in the job. */
export function inControllerTerms(what: string, work: Coordinates, zero?: JobZero): Coordinates {
  if (!zero) return work;
  const fixed = ALL_AXES.filter((axis) => work[AXIS_NAMES[axis]] !== undefined && !zero.follows[axis]);
  if (fixed.length > 0) {
    const reason = `the job sets its own ${axisNames(fixed)} zero on the machine, and would ignore a new one. Stop, and change the job.`;
    throw new Refusal(what, undefined, reason);
  }
  if (work.z !== undefined && zero.isNextTools) {
    const reason = 'the job changes the tool and its length before it cuts again. Go on, and set Z at that M6.';
    throw new Refusal(what, undefined, reason);
  }
  const [wanted, active] = [zero.workOffset, zero.activeOffset].map((index) => `G${WORK_OFFSETS[index]}`);
  if (wanted !== active) {
    throw new Refusal(
      what,
      undefined,
      `the job goes on in ${wanted}, but ${active} is in force. Send ${wanted} first.`,
    );
  }
  const [x, y, z] = [work.x, work.y, work.z].map((value, axis) =>
    value === undefined ? value : value + zero.place[axis],
  );
  return { x, y, z };
}

/** Refuses a line that sets a tool length which the job would pass over. */
export async function checkLengthLine(line: string, zeroOf: () => Promise<JobZero | undefined>): Promise<void> {
  if (!/G0*43\.1/i.test(line.replace(/\s/g, '')) || (await zeroOf())?.followsLength() !== false) return;
  const reason = 'the job sets its own tool length (G43, G49), and would ignore this one. Use `zero z` or `probe`.';
  throw new Refusal(JSON.stringify(line), undefined, reason);
}
