import type { Controller } from '../controllers/controller.js';
import { MachineFault } from '../controllers/transport.js';
import type { Setup } from '../job/job.js';
import { AXIS_NAMES, type Machine } from '../machine/machine.js';
import { distance, norm, type Vec3 } from '../math/vector.js';
import { HomingFile } from './homing-file.js';
import { idleSetup } from './idle-setup.js';
import type { JobHeights } from './join/clearance.js';
import { heightsUnder, ResumeFile, type ResumePoint } from './run/resume-point.js';

export const ALL_AXES: readonly number[] = [...AXIS_NAMES.keys()];

export const axisNames = (axes: readonly number[]): string =>
  axes.map((axis) => AXIS_NAMES[axis].toUpperCase()).join(', ');

const without = (all: readonly number[], axes: readonly number[]): number[] =>
  all.filter((axis) => !axes.includes(axis));

const isAtZero = (position: Vec3): boolean => norm(position) === 0;

/** A controller starts at machine zero. So one that is found there, and was last left elsewhere, has restarted. */
export function afterRestart(point: ResumePoint, position: Vec3): ResumePoint {
  return isAtZero(position) && !isAtZero(point.position) ? { ...point, position, lostAxes: ALL_AXES } : point;
}

/** The axes on which a work offset no longer says where the work is. */
export const lostIn = ({ lostAxes, lostZeros }: ResumePoint, offset: number): number[] =>
  ALL_AXES.filter((axis) => lostAxes.includes(axis) || lostZeros?.[offset]?.includes(axis));

/**
 * Which axes are referenced. A restart or a fault that costs the position loses all of them, and homing or zeroing wins
 * each back. But homing moves the machine's coordinates, and so loses a zero that was set without it. The resume points
 * and the homing file of the link hold a copy, so that other processes know.
 */
export class ReferenceState {
  lostAxes: readonly number[] = [];
  /** Serial ports count as one link, since a board that is plugged in again may get another name. */
  readonly link: string;
  readonly #homing: HomingFile;
  /** Where the latest homing on this connection ended, unless the position has been lost since. */
  #home?: Vec3;
  /** Whether a loss has yet to be written down. */
  #isNewlyLost = false;
  /** Whether a run may have ended without noting where the machine came to rest. */
  #mayHaveRunOn = true;

  constructor(
    private readonly controller: Controller,
    port: string,
    readonly folder?: string,
    private readonly machine?: Machine,
  ) {
    this.link = /^(\/dev\/|(\\\\\.\\)?COM\d)/i.test(port) ? 'serial' : port;
    this.#homing = new HomingFile(this.link, folder);
    let wasRestarted = false;
    const watch = (): void => {
      if (controller.restarted && !wasRestarted) this.#lose();
      wasRestarted = controller.restarted;
    };
    watch();
    controller.on('status', watch);
  }

  /** Does something that may move the machine. The disk is read only at first, at machine zero, and after a failure. */
  async track<T>(work: () => Promise<T>): Promise<T> {
    const now = (): Vec3 => this.controller.status.position;
    const store = (position: Vec3) =>
      this.#amend((point) => (isAtZero(point.position) === isAtZero(position) ? point : { ...point, position }));
    const before = now();
    if (isAtZero(before)) await this.#amend((point) => afterRestart(point, before));
    if (this.#mayHaveRunOn && this.controller.status.state === 'idle') {
      this.#mayHaveRunOn = false;
      await this.#amend((point) =>
        point.mayHaveMoved ? { ...point, position: before, mayHaveMoved: undefined } : point,
      );
    }
    // A controller that homes starts in an alarm.
    if (this.#isNewlyLost || (isAtZero(before) && this.controller.status.state === 'alarm')) await this.#noteUnhomed();
    const result = await work().catch(async (error) => {
      this.#mayHaveRunOn = true;
      if (error instanceof MachineFault && error.positionLost) {
        this.#lose();
        await this.#amend((point) => ({ ...point, lostAxes: ALL_AXES }));
        await this.#noteUnhomed();
      }
      // At machine zero, the failure may have been a restart.
      if (!isAtZero(now())) await store(now());
      throw error;
    });
    if (isAtZero(before) || isAtZero(now())) await store(now());
    return result;
  }

  /** Whether the machine has been homed on this connection, and stands where that left it. */
  get isAtHome(): boolean {
    const { position, state } = this.controller.status;
    return this.#home !== undefined && state === 'idle' && distance(position, this.#home) === 0;
  }

  /** The top of the Z travel on a machine that is homed, or else whether it could be. */
  async travelTop(): Promise<{ top?: number; isUnhomed: boolean }> {
    const top = await this.#nominalTop();
    const isUnhomed = top !== undefined && (this.#isNewlyLost || (await this.#homing.read()).isUnhomed);
    return { top: isUnhomed ? undefined : top, isUnhomed };
  }

  async homed(): Promise<void> {
    this.#home = this.controller.status.position;
    this.#isNewlyLost = false;
    const { isUnhomed } = await this.#homing.read();
    const { unhomedZeros: lostAxes } = await this.#homing.amend((homing) => ({ ...homing, isUnhomed: false }));
    this.lostAxes = lostAxes;
    await this.#amend((point) => ({ ...point, lostAxes, lostZeros: isUnhomed ? undefined : point.lostZeros }));
  }

  /** These axes have been zeroed in the active work offset. That wins back the zero of no other one. */
  async referenced(axes: readonly number[]): Promise<void> {
    await this.vouchFor(axes);
    const hasLost = ({ lostAxes, lostZeros }: ResumePoint): boolean => lostAxes.length > 0 || lostZeros !== undefined;
    if (!(await this.points()).some(({ point }) => hasLost(point))) return;
    const { activeOffset, workOffsets } = await idleSetup(this.controller);
    await this.#amend((point) => {
      if (!hasLost(point)) return point;
      const lostZeros = workOffsets.map((_, offset) =>
        without(lostIn(point, offset), offset === activeOffset ? axes : []),
      );
      return { ...point, lostAxes: without(point.lostAxes, axes), lostZeros };
    });
  }

  /** The operator takes the work zero of these axes to be right, in the machine's present coordinates. */
  async vouchFor(axes: readonly number[]): Promise<void> {
    this.lostAxes = without(this.lostAxes, axes);
    await this.#homing.amend(({ isUnhomed, unhomedZeros }) => ({
      isUnhomed,
      unhomedZeros: [...without(unhomedZeros, axes), ...(isUnhomed ? axes : [])].sort(),
    }));
  }

  /** Also those that an earlier process has found lost. */
  async allLostAxes(): Promise<number[]> {
    const { isUnhomed, unhomedZeros } = await this.#homing.read();
    const stored = (await this.points()).flatMap(({ point }) => point.lostAxes);
    const lost = [...this.lostAxes, ...stored, ...(isUnhomed ? [] : unhomedZeros)];
    return ALL_AXES.filter((axis) => lost.includes(axis));
  }

  /** The unfinished runs on this link. */
  async points(): Promise<{ file: ResumeFile; point: ResumePoint }[]> {
    return (await ResumeFile.all(this.folder)).filter(({ point }) => point.link === this.link);
  }

  /** The heights of the last run, if it did not finish, and the machine stands there still or has the same X and Y zero. */
  async heightsOfStop(now: { readonly setup: Setup; readonly top?: number }): Promise<JobHeights | undefined> {
    const isAbove = (a: Vec3, b?: Vec3): boolean => a[0] === b?.[0] && a[1] === b[1];
    for (const { point } of await this.points()) {
      const { activeOffset, workOffsets } = point.offsets;
      const isSameWork = isAbove(workOffsets[activeOffset], now.setup.workOffsets[activeOffset]);
      if (point.heights && !point.lostAxes.includes(2) && (isSameWork || isAbove(point.position, now.setup.position)))
        return heightsUnder(point.heights, activeOffset, now);
    }
    return undefined;
  }

  /** Whoever starts a run in spite of its warnings vouches for the position. The work of earlier runs may be gone. */
  async beginRun(): Promise<void> {
    await this.vouchFor(ALL_AXES);
    await this.#amend((point) => (point.heights ? { ...point, heights: undefined } : point));
  }

  #lose(): void {
    this.lostAxes = ALL_AXES;
    this.#home = undefined;
    this.#isNewlyLost = true;
  }

  /** A controller that cannot say whether it homes is taken to. */
  async #noteUnhomed(): Promise<void> {
    this.#isNewlyLost = false;
    if ((await this.#nominalTop().catch(() => 0)) === undefined) return;
    await this.#homing.amend((homing) => ({ ...homing, isUnhomed: true }));
  }

  async #nominalTop(): Promise<number | undefined> {
    const z = this.machine?.axes[2];
    return ((await this.controller.settings()).axes?.[2].travel ?? (z?.home && z.travel))?.[1];
  }

  /** A disk that fails must not keep the machine from being moved. */
  async #amend(change: (point: ResumePoint) => ResumePoint): Promise<void> {
    for (const { file, point } of await this.points()) {
      const changed = change(point);
      if (changed !== point) await file.save(changed).catch(() => {});
    }
  }
}
