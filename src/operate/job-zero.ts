// A job may count from a zero of its own, by G92, G10 or a tool length. A zero that is set in a pause is meant for that.
import type { Coordinates } from '../controllers/controller.js';
import { AXIS_NAMES } from '../machine/machine.js';
import { Refusal } from '../machine/refusal.js';
import type { Vec3 } from '../math/vector.js';
import { axisNames } from './bearings.js';

/** How the zero of a job's next cut stands to the controller's. */
export interface JobZero {
  /** The work offset that the job goes on in, and the one in force: 0 for G54. */
  readonly workOffset: number;
  readonly activeOffset: number;
  /** Where it lies, in the controller's work coordinates. */
  readonly place: Vec3;
  /** The axes on which it moves when the job's work offset does. */
  readonly follows: readonly boolean[];
}

/** The controller's work coordinates that give the present position these coordinates in the job. */
export function inControllerTerms(what: string, work: Coordinates, zero?: JobZero): Coordinates {
  if (!zero) return work;
  const fixed = [0, 1, 2].filter((axis) => work[AXIS_NAMES[axis]] !== undefined && !zero.follows[axis]);
  if (fixed.length > 0) {
    const reason = `the job sets its own ${axisNames(fixed)} zero on the machine, and would ignore a new one. Stop, and change the job.`;
    throw new Refusal(what, undefined, reason);
  }
  const [wanted, active] = [zero.workOffset, zero.activeOffset].map((index) => `G${54 + index}`);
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
