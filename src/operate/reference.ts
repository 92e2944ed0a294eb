import type { Controller } from '../controllers/controller.js';
import { AXIS_NAMES } from '../machine/machine.js';
import { distance, norm, type Vec3 } from '../math/vector.js';
import { ResumeFile, type ResumePoint } from './run/resume-point.js';

export const ALL_AXES: readonly number[] = [...AXIS_NAMES.keys()];

export const axisNames = (axes: readonly number[]): string =>
  axes.map((axis) => AXIS_NAMES[axis].toUpperCase()).join(', ');

const isAtZero = (position: Vec3): boolean => norm(position) === 0;

/** A controller starts at machine zero. So one that is found there, and was last left elsewhere, has restarted. */
export function afterRestart(point: ResumePoint, position: Vec3): ResumePoint {
  return isAtZero(position) && !isAtZero(point.position) ? { ...point, position, lostAxes: ALL_AXES } : point;
}

/**
 * Which axes are referenced. A restart or a fault that costs the position loses all of them, and homing or zeroing wins
 * each back. The resume points of the link hold a copy, so that other processes know.
 */
export class ReferenceState {
  lostAxes: readonly number[] = [];
  /** Serial ports count as one link, since a board that is plugged in again may get another name. */
  readonly link: string;
  /** Where the latest homing on this connection ended. */
  #home?: Vec3;

  constructor(
    private readonly controller: Controller,
    port: string,
    readonly folder?: string,
  ) {
    this.link = /^(\/dev\/|(\\\\\.\\)?COM\d)/i.test(port) ? 'serial' : port;
    let wasRestarted = false;
    const watch = (): void => {
      if (controller.restarted && !wasRestarted) this.lostAxes = ALL_AXES;
      wasRestarted = controller.restarted;
    };
    watch();
    controller.on('status', watch);
  }

  /** Does something that may move the machine. The disk is read only if it starts or ends at machine zero, or fails. */
  async track<T>(work: () => Promise<T>): Promise<T> {
    const now = (): Vec3 => this.controller.status.position;
    const store = (position: Vec3) =>
      this.#amend((point) => (isAtZero(point.position) === isAtZero(position) ? point : { ...point, position }));
    const before = now();
    if (isAtZero(before)) await this.#amend((point) => afterRestart(point, before));
    const result = await work().catch(async (error) => {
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
    return (
      this.#home !== undefined && state === 'idle' && this.lostAxes.length === 0 && distance(position, this.#home) === 0
    );
  }

  homed(): Promise<void> {
    this.#home = this.controller.status.position;
    return this.referenced(ALL_AXES);
  }

  referenced(axes: readonly number[]): Promise<void> {
    const without = (lost: readonly number[]): number[] => lost.filter((axis) => !axes.includes(axis));
    this.lostAxes = without(this.lostAxes);
    return this.#amend((point) =>
      point.lostAxes.length > 0 ? { ...point, lostAxes: without(point.lostAxes) } : point,
    );
  }

  /** Also those that an earlier process has found lost. */
  async allLostAxes(): Promise<number[]> {
    const records = [this, ...(await this.points()).map(({ point }) => point)];
    return ALL_AXES.filter((axis) => records.some(({ lostAxes }) => lostAxes.includes(axis)));
  }

  /** The unfinished runs on this link. */
  async points(): Promise<{ file: ResumeFile; point: ResumePoint }[]> {
    return (await ResumeFile.all(this.folder)).filter(({ point }) => point.link === this.link);
  }

  /** A disk that fails must not keep the machine from being moved. */
  async #amend(change: (point: ResumePoint) => ResumePoint): Promise<void> {
    for (const { file, point } of await this.points()) {
      const changed = change(point);
      if (changed !== point) await file.save(changed).catch(() => {});
    }
  }
}
