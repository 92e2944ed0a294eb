import { existsSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import * as z from 'zod/mini';
import type { Controller } from '../controllers/controller.js';
import { MachineFault } from '../controllers/transport.js';
import { WORK_OFFSETS } from '../job/gcode/codes.js';
import { liftsByZ, type Machine, ROTARY_AXIS } from '../machine/machine.js';
import { ALL_AXES, axisNames, LINEAR_AXES, placeOf, type Zero, zerosIn } from './axes.js';
import { ResumeFile, type ResumePoint } from './run/resume-point.js';
import { readState, statePath, writeState } from './state-file.js';

const zerosOn = (axes: readonly number[]): Zero[] => WORK_OFFSETS.flatMap((_, offset) => zerosIn(offset, axes));

const HEADER = { format: 'phstep-reference', version: 1 } as const;

const schema = z.object({
  format: z.literal(HEADER.format),
  version: z.literal(HEADER.version),
  /** Whether the machine has lost its position, and has not been homed since. */
  isUnhomed: z.boolean(),
  /** Whether phstep has last left it at machine zero. */
  isAtZero: z.optional(z.boolean()),
  /** The X and Y of the tool sensor that was last used, for a command whose profile has none. */
  sensor: z.optional(z.array(z.number())),
  /** The zeros that do not say where the work is, and those that will not once the machine has been homed. */
  lost: z.array(z.string()),
  lostIfHomed: z.array(z.string()),
});
type Reference = z.infer<typeof schema>;

/** In mm. A homed Z cannot stand this far above the top of its travel. */
const ABOVE_SWITCH = 2;

const without = <T>(all: readonly T[], some: readonly T[]): T[] => all.filter((one) => !some.includes(one));
const union = <T>(a: readonly T[], b: readonly T[]): T[] => [...new Set([...a, ...b])];
export const isMachineZero = (place: readonly number[]): boolean => place.every((at) => at === 0);

/** The axes that homing may not find. Nothing shows whether a rotary axis has a switch. */
function switchlessAxesOf(machine?: Machine): number[] {
  const lacksSwitch = (axis: number): boolean =>
    machine?.controller === 'phstep' && !machine.axes[axis].home && (axis !== 2 || liftsByZ(machine.tool));
  return [...LINEAR_AXES.filter((axis) => lacksSwitch(axis) || (axis === 1 && machine?.rotaryOnY)), ROTARY_AXIS];
}

/**
 * The one record of which zeros say where the work is. A restart or a fault that costs the position loses them all.
 * Zeroing wins one back, and homing those that were set on a homed machine. A file for each link tells other processes.
 */
export class ReferenceState {
  /** The axes that have been lost on this connection, and not been homed or zeroed since in any work offset. */
  lostAxes: readonly number[] = [];
  /** The work offsets whose Z has been zeroed since a run last cleared this. */
  readonly rezeroed = new Set<number>();
  /** Serial ports count as one link, since a board that is plugged in again may get another name. */
  readonly link: string;
  readonly #path: string;
  #record: Reference = { ...HEADER, isUnhomed: false, lost: [], lostIfHomed: [] };
  /** Where the latest homing on this connection ended, unless the position has been lost since. */
  #home?: readonly number[];
  #isLoaded = false;
  #canHome = true;
  /** Whether the position has been lost, and that has yet to be written down. */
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
    this.#path = statePath('reference', this.link, folder);
    let wasRestarted = false;
    const watch = (): void => {
      if (controller.restarted && !wasRestarted) this.#noteLoss();
      wasRestarted = controller.restarted;
    };
    watch();
    controller.on('status', watch);
  }

  /** Does something that may move the machine. */
  async track<T>(work: () => Promise<T>): Promise<T> {
    await this.#lookForRestart();
    const { state, position } = this.controller.status;
    if (this.#mayHaveRunOn && state === 'idle') {
      this.#mayHaveRunOn = false;
      await this.#amend((point) => (point.mayHaveMoved ? { ...point, position, mayHaveMoved: undefined } : point));
    }
    try {
      return await this.#noting(work);
    } catch (error) {
      this.#mayHaveRunOn = true;
      if (error instanceof MachineFault && error.positionLost) this.#noteLoss();
      throw error;
    } finally {
      if (this.#isNewlyLost) await this.#lose();
    }
  }

  /** For motion that goes on if this process dies, and then leaves the machine elsewhere. */
  async trackMotion(work: () => Promise<void>): Promise<void> {
    await this.#change({ isAtZero: false });
    return this.#noting(work);
  }

  /** phstep has brought the machine to where it stands, so to find it there is no sign of a restart. */
  noteRest(): Promise<void> {
    return this.#change({ isAtZero: isMachineZero(placeOf(this.controller.status)) });
  }

  /** Whether the machine has been homed on this connection, and stands where that left it. */
  get isAtHome(): boolean {
    const { status } = this.controller;
    return status.state === 'idle' && isDeepStrictEqual(placeOf(status), this.#home);
  }

  get isUnhomed(): boolean {
    return this.#record.isUnhomed;
  }

  get sensor(): readonly number[] | undefined {
    return this.#record.sensor;
  }

  noteSensor([x, y]: readonly number[]): Promise<void> {
    return this.#change({ sensor: [x, y] });
  }

  /** Those of some axes on which a work offset no longer says where the work is. */
  lostIn(offset: number, axes: readonly number[]): number[] {
    return axes.filter((axis) => this.#record.lost.includes(zerosIn(offset, [axis])[0]));
  }

  /** Says so, and what to do, if any of these zeros has been lost and not set again. */
  doubtAbout(zeros: readonly Zero[]): string | undefined {
    const lost = zeros.filter((zero) => this.#record.lost.includes(zero));
    if (lost.length === 0) return undefined;
    const steps = WORK_OFFSETS.flatMap((code, offset) => {
      if (!lost.some((zero) => zero.startsWith(`G${code} `))) return [];
      const axes = axisNames(ALL_AXES.filter((axis) => lost.includes(zerosIn(offset, [axis])[0])));
      return `${`G${code}` === this.controller.status.workSystem ? '' : `send G${code} and `}zero ${axes} again`;
    });
    const homing =
      this.#canHome && without(lost, this.#record.lostIfHomed).length === lost.length ? 'Home it, or' : 'You must';
    const cause = 'the controller has restarted or lost its position, and no longer knows where the work is.';
    return `${cause} ${homing} ${steps.join(', and ')}`;
  }

  /** The top of the Z travel on a machine that is homed, or else whether it could be. */
  async travelTop(): Promise<{ top?: number; isUnhomed: boolean }> {
    const top = await this.#nominalTop();
    this.#canHome = top !== undefined || this.machine?.controller === 'phstep';
    const isUnhomed = top !== undefined && (this.#isNewlyLost || this.#record.isUnhomed);
    return { top: isUnhomed ? undefined : top, isUnhomed };
  }

  /** Gives the axes of this work offset that homing has not won back, or has moved. Homing only some wins nothing. */
  async homed(offset: number, isWhole: boolean): Promise<number[]> {
    const { lost, lostIfHomed } = this.#record;
    if (isWhole) [this.#home, this.#isNewlyLost] = [placeOf(this.controller.status), false];
    await this.#change(isWhole ? { isUnhomed: false, lost: lostIfHomed } : { lost: union(lost, lostIfHomed) });
    const axes = this.lostIn(offset, this.machine?.rotary ? ALL_AXES : LINEAR_AXES);
    this.lostAxes = without(axes, [ROTARY_AXIS]);
    await this.#amend((point) => ({ ...point, lostAxes: this.lostAxes, hasNewOrigin: true }));
    return axes;
  }

  /** These axes have been zeroed in a work offset. That wins back the zero of no other one. */
  async referenced(offset: number, axes: readonly number[]): Promise<void> {
    if (axes.includes(2)) this.rezeroed.add(offset);
    this.lostAxes = without(this.lostAxes, axes);
    await this.#vouchFor(zerosIn(offset, axes));
    await this.#amend((point) => ({ ...point, lostAxes: without(point.lostAxes, axes) }));
  }

  /** Whoever starts a run in spite of its warnings vouches for its zeros. The work of earlier runs may be gone. */
  async beginRun(zeros: readonly Zero[], offset: number): Promise<void> {
    this.lostAxes = [];
    // The job's start is saved in this work offset's coordinates, whether or not it counts from their zero.
    await this.tieToPresent(zerosIn(offset, LINEAR_AXES));
    await this.#vouchFor(zeros);
    await this.#amend((point) => (point.heights ? { ...point, heights: undefined } : point));
  }

  /** These zeros hold in the machine's present coordinates only, so they are lost if homing moves those. */
  async tieToPresent(zeros: readonly Zero[]): Promise<void> {
    if (this.isUnhomed) await this.#change({ lostIfHomed: union(this.#record.lostIfHomed, zeros) });
  }

  /** The unfinished runs on this link. */
  async points(): Promise<{ file: ResumeFile; point: ResumePoint }[]> {
    return (await ResumeFile.all(this.folder)).filter(({ point }) => point.link === this.link);
  }

  /** Notes where the work has left the machine, unless a fault makes that uncertain. */
  async #noting<T>(work: () => Promise<T>): Promise<T> {
    const result = await work().catch(async (error) => {
      if (!(error instanceof MachineFault && isMachineZero(placeOf(this.controller.status)))) await this.noteRest();
      throw error;
    });
    await this.noteRest();
    return result;
  }

  #noteLoss(): void {
    [this.#isNewlyLost, this.#home, this.lostAxes] = [true, undefined, LINEAR_AXES];
  }

  /** A controller starts at machine zero, and one that homes starts in an alarm, which another sender may have cleared. */
  async #lookForRestart(): Promise<void> {
    const isFirst = !this.#isLoaded;
    this.#isLoaded = true;
    if (isFirst) {
      const stored = await readState(this.#path, schema);
      if (stored) this.#record = stored;
      else if (existsSync(this.#path)) {
        // A damaged record may have held any zero as lost, even to homing.
        this.#record = { ...this.#record, lostIfHomed: zerosOn(ALL_AXES) };
        this.#isNewlyLost = true;
      }
    }
    const { status } = this.controller;
    const { isAtZero, isUnhomed } = this.#record;
    const top = (): Promise<number | undefined> => this.#nominalTop().catch(() => undefined);
    if (!isMachineZero(placeOf(status))) {
      const isLooked = isFirst && !isUnhomed && status.state === 'idle';
      this.#isNewlyLost ||= isLooked && status.position[2] > ((await top()) ?? Infinity) + ABOVE_SWITCH;
    } else if (isAtZero === undefined || (isAtZero && status.state === 'alarm')) {
      const wasAway = !isAtZero && (await this.points()).some(({ point }) => !isMachineZero(point.position));
      this.#isNewlyLost ||= wasAway || (await top()) !== undefined;
    } else this.#isNewlyLost ||= !isAtZero;
    if (this.#isNewlyLost) await this.#lose();
  }

  async #lose(): Promise<void> {
    [this.#isNewlyLost, this.#home] = [false, undefined];
    const lostIfHomed = union(this.#record.lostIfHomed, zerosOn(switchlessAxesOf(this.machine)));
    const isAtZero = isMachineZero(placeOf(this.controller.status));
    await this.#change({ isUnhomed: true, isAtZero, lost: zerosOn(ALL_AXES), lostIfHomed });
    await this.#amend((point) => ({ ...point, lostAxes: LINEAR_AXES, hasNewOrigin: true }));
  }

  /** The operator takes these zeros to be right in the machine's present coordinates, which homing would move. */
  #vouchFor(zeros: readonly Zero[]): Promise<void> {
    const { isUnhomed, lost, lostIfHomed } = this.#record;
    return this.#change({ lost: without(lost, zeros), lostIfHomed: (isUnhomed ? union : without)(lostIfHomed, zeros) });
  }

  async #nominalTop(): Promise<number | undefined> {
    const z = this.machine?.axes[2];
    return ((await this.controller.settings()).axes?.[2].travel ?? (z?.home && z.travel))?.[1];
  }

  /** A disk that fails must not keep the machine from being moved. This process still knows. */
  async #change(change: Partial<Reference>): Promise<void> {
    const old = this.#record;
    this.#record = { ...old, ...change };
    if (!isDeepStrictEqual(this.#record, old)) await writeState(this.#path, this.#record).catch(() => {});
  }

  async #amend(change: (point: ResumePoint) => ResumePoint): Promise<void> {
    for (const { file, point } of await this.points()) {
      const changed = change(point);
      if (!isDeepStrictEqual(changed, point)) await file.save(changed).catch(() => {});
    }
  }
}
