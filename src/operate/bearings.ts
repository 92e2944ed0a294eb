// Whether the machine still stands to an unfinished job as it did when the job stopped.
import type { Controller } from '../controllers/controller.js';
import { MachineFault } from '../controllers/transport.js';
import { WORK_OFFSETS } from '../job/gcode/codes.js';
import { AXIS_NAMES } from '../machine/machine.js';
import { distance, minus, norm, type Vec3 } from '../math/vector.js';
import { ResumeFile, type ResumePoint, type StoredOffsets } from './resume-point.js';

export const ALL_AXES: readonly number[] = [0, 1, 2];

/** Serial ports count as one link, since a board that is plugged in again may get another name. */
export const linkOf = (port: string): string => (/^(\/dev\/|(\\\\\.\\)?COM\d)/i.test(port) ? 'serial' : port);

/**
 * A controller starts at machine zero. So one that is found there, and was last left elsewhere, has lost each axis
 * until it is homed or zeroed. Gives the point as it then stands, or undefined if there was no restart.
 */
export function afterRestart(point: ResumePoint, position: Vec3): ResumePoint | undefined {
  return isAtZero(position) && !isAtZero(point.position) ? { ...point, position, lostAxes: ALL_AXES } : undefined;
}

const isAtZero = (position: Vec3): boolean => norm(position) === 0;

/** Keeps the resume points of one link up to date on what is done between runs, also by other processes. */
export class Bearings {
  readonly #link: string;
  readonly #folder?: string;

  constructor(link: string, folder?: string) {
    this.#link = link;
    this.#folder = folder;
  }

  /** Does something that may move the machine. The disk is read only if it starts or ends at machine zero, or fails. */
  async keep<T>(controller: Controller, work: () => Promise<T>): Promise<T> {
    const before = controller.status.position;
    if (isAtZero(before)) await this.#amend((point) => afterRestart(point, before));
    const result = await work().catch(async (error) => {
      // At machine zero, the failure may have been a restart.
      if (!isAtZero(controller.status.position)) await this.#leftAt(controller.status.position);
      throw error;
    });
    if (isAtZero(before) || isAtZero(controller.status.position)) await this.#leftAt(controller.status.position);
    return result;
  }

  referenced(axes: readonly number[]): Promise<void> {
    return this.#amend((point) => {
      const lostAxes = point.lostAxes.filter((axis) => !axes.includes(axis));
      return lostAxes.length < point.lostAxes.length ? { ...point, lostAxes } : undefined;
    });
  }

  #leftAt(position: Vec3): Promise<void> {
    return this.#amend((point) =>
      isAtZero(point.position) === isAtZero(position) ? undefined : { ...point, position },
    );
  }

  /** A disk that fails must not keep the machine from being moved. */
  async #amend(change: (point: ResumePoint) => ResumePoint | undefined): Promise<void> {
    for (const { file, point } of await ResumeFile.all(this.#folder)) {
      const changed = point.link === this.#link && change(point);
      if (changed) await file.save(changed).catch(() => {});
    }
  }
}

/** The axes whose zero a reset has moved by clearing G92 or the tool length, and that have not been zeroed since. */
export function clearedAxes(before: StoredOffsets, now: StoredOffsets): number[] {
  const added = ({ g92, toolLength }: StoredOffsets, axis: number): number => g92[axis] + (axis === 2 ? toolLength : 0);
  const stored = ({ workOffsets }: StoredOffsets, axis: number): number => workOffsets[before.activeOffset][axis];
  return ALL_AXES.filter(
    (axis) => added(before, axis) !== 0 && added(now, axis) === 0 && stored(before, axis) === stored(now, axis),
  );
}

export const axisNames = (axes: readonly number[]): string =>
  axes.map((axis) => AXIS_NAMES[axis].toUpperCase()).join(', ');

export interface Situation {
  readonly offsets: StoredOffsets;
  /** The machine position of work zero. */
  readonly workOffset: Vec3;
  /** The axes on which the job adds a shift of its own to that, by G92, G10 or a tool length. */
  readonly selfZeroed: readonly number[];
}

/** Gives the warnings for joining a job again. What makes the place of the work a guess is refused if `isStrict`. */
export function checkBearings(point: ResumePoint, now: Situation, isStrict: boolean): string[] {
  const doubt = doubtOf(point, now);
  if (doubt && isStrict) {
    throw new MachineFault(`Since the job stopped, ${doubt}, or, if all is right, give --from-line ${point.line}.`);
  }
  const warnings = doubt ? [`since the job stopped, ${doubt}.`] : [];
  if (distance(point.workOffset, now.workOffset) > 0) {
    const shift = minus(now.workOffset, point.workOffset).map((by, axis) => `${axisNames([axis])} ${by.toFixed(3)}`);
    warnings.push(`the work zero has moved by ${shift.join('  ')} since the job stopped.`);
  }
  if (point.positionLost) {
    warnings.push('the position may have been lost. Go on only if the machine has been homed or zeroed since.');
  }
  return warnings;
}

function doubtOf(point: ResumePoint, { offsets, workOffset, selfZeroed }: Situation): string | undefined {
  if (point.lostAxes.length > 0) {
    return `the controller has restarted, and no longer knows where the work is. Home it, or zero ${axisNames(point.lostAxes)} again`;
  }
  const [was, is] = [point.offsets, offsets].map(({ activeOffset }) => `G${WORK_OFFSETS[activeOffset]}`);
  if (was !== is) return `${is} has come into force in place of ${was}, as a reset can do. Send ${was}`;
  const cleared = clearedAxes(point.offsets, offsets);
  if (cleared.length > 0) return `a reset has cleared G92 or the tool length. Zero ${axisNames(cleared)} again`;
  const shifted = selfZeroed.filter((axis) => workOffset[axis] !== point.workOffset[axis]);
  if (shifted.length === 0) return undefined;
  return `the work zero has moved in ${axisNames(shifted)}, and the job adds its own G92 or tool length to it. Put it back`;
}
