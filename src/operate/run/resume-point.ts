import { createHash } from 'node:crypto';
import { readdir, readFile, rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import * as z from 'zod/mini';
import { isMove, type Job, OFFLINE_SETUP, type Setup } from '../../job/job.js';
import { ROTARY_AXIS } from '../../machine/machine.js';
import { Refusal } from '../../machine/refusal.js';
import { plus, type Vec3 } from '../../math/vector.js';
import { type Place, pointOf } from '../axes.js';
import type { JobHeights } from '../join/clearance.js';
import { defaultStateFolder, statePath, writeState } from '../state-file.js';

const FORMAT = 'phstep-resume';
/** Readers pass over unknown fields, so this changes only when the meaning of a known one does. */
const VERSION = 1;

const length = z.number().check(z.gte(-1e9), z.lte(1e9));
const point = z.readonly(z.tuple([length, length, length]));
const axes = z.readonly(z.array(z.literal([0, 1, 2] as number[])));
const offsets = z.object({
  workOffsets: z.readonly(z.array(point)),
  activeOffset: z.int(),
  g92: point,
  toolLength: length,
  rotary: z.optional(z.object({ workOffsets: z.readonly(z.array(length)), g92: length })),
});
const header = z.object({ format: z.literal(FORMAT), version: z.literal(VERSION) });

/** Where an unfinished run of a job got to. Older files lack the optional fields. */
const schema = z.object({
  /** The source line reached, and when. Everything before it is done. */
  line: z.int().check(z.positive()),
  saved: z.iso.datetime(),
  /** How many pauses it has passed, since a job may come to one line with several tools. */
  afterPauses: z.optional(z.int().check(z.nonnegative())),
  /** Digests of the job's lines and end points, and of the way between those. */
  fingerprint: z.string(),
  shape: z.optional(z.string()),
  /** As in `JoinContext`. */
  start: point,
  unknownStart: z.optional(axes),
  /** Missing where the start of A is unknown, or there is no such axis. */
  startAngle: z.optional(length),
  firstOffsets: z.optional(z.readonly(z.array(length))),
  lastOffsets: z.optional(z.readonly(z.array(length))),
  probes: z.optional(z.readonly(z.array(z.object({ hasTripped: z.boolean(), shortfall: point })))),
  /** The controller's `S` when the run began, which holds for a spindle until the job gives one. */
  power: z.optional(length),
  /** The link to the machine, and the machine position at which that was last left. */
  link: z.string(),
  position: point,
  /** Whether the controller may have run on from there, as it does when its host is gone. */
  mayHaveMoved: z.optional(z.boolean()),
  /** As in `JobHeights`, until another run starts, and the Z of the active work offset under which they hold. */
  heights: z.optional(
    z.object({
      clearance: length,
      overWork: z.optional(length),
      least: z.optional(length),
      indexes: z.optional(z.boolean()),
      angles: z.optional(z.readonly(z.array(length))),
      zero: length,
    }),
  ),
  /** The machine position of the run's work zero, and what it was made of. */
  workOffset: point,
  offsets: offsets.check(z.refine(({ workOffsets, activeOffset }) => activeOffset in workOffsets)),
  /** The axes that have not been homed or zeroed since the position was lost, and whether the run's fault lost it. */
  lostAxes: axes,
  positionLost: z.boolean(),
  /** Whether the run's machine coordinates did not come from homing, and whether a restart or homing has set new ones. */
  wasUnhomed: z.optional(z.boolean()),
  hasNewOrigin: z.optional(z.boolean()),
});

export type ResumePoint = z.infer<typeof schema>;
export type Digests = Pick<ResumePoint, 'fingerprint' | 'shape'>;
export type StoredOffsets = ResumePoint['offsets'];

const pointIn = (stored: unknown): ResumePoint => header.parse(stored) && schema.parse(stored);

/** Heights that held under the offsets `then`, moved along with the Z zero. A new tool may be zeroed in any work offset. */
export function heightsUnder(
  { clearance, overWork = clearance, least = -Infinity, indexes, angles, zero }: NonNullable<ResumePoint['heights']>,
  then: StoredOffsets,
  { setup, top }: { readonly setup: Setup; readonly top?: number },
): JobHeights {
  const added = ({ g92, toolLength }: StoredOffsets): number => g92[2] + toolLength;
  const rises = then.workOffsets.map(([, , z], offset) => {
    const old = offset === then.activeOffset ? zero : z;
    const by = (setup.workOffsets[offset]?.[2] ?? old) - old;
    // A G92 or a tool length that has only been cleared says nothing of the tool.
    return by === 0 && added(setup) === 0 ? 0 : by + added(setup) - added(then);
  });
  const rise = Math.max(rises[then.activeOffset], ...rises.filter((by) => by > 0));
  const moved = { overWork: overWork + rise, least: least + rise, indexes, angles };
  if (top === undefined) return { ...moved, clearance: rise === 0 ? clearance : moved.overWork };
  // Only a job that itself goes nearer to the switch may take a lift there.
  return { ...moved, clearance: clearance <= top ? Math.min(clearance, moved.least) : -Infinity };
}

/** The heights of the last run, if it did not finish, and the machine stands there still or has the same X and Y zero. */
export function heightsOfStop(
  points: readonly { readonly point: ResumePoint }[],
  now: { readonly setup: Setup; readonly top?: number },
): JobHeights | undefined {
  const isAbove = (a: Vec3, b?: Vec3): boolean => a[0] === b?.[0] && a[1] === b[1];
  for (const { point } of points) {
    const { activeOffset, workOffsets } = point.offsets;
    const isSameWork = isAbove(workOffsets[activeOffset], now.setup.workOffsets[activeOffset]);
    if (point.heights && !point.lostAxes.includes(2) && (isSameWork || isAbove(point.position, now.setup.position)))
      return heightsUnder(point.heights, point.offsets, now);
  }
  return undefined;
}

/** Digests of a job's moves from a start in work coordinates. A new feed or power leaves them as they were. */
export function fingerprintOf(job: Job, start: Place, offsets: StoredOffsets): Digests {
  const rotary = offsets.rotary && { position: start[ROTARY_AXIS] ?? 0, workOffsets: [], g92: 0, g28: 0, g30: 0 };
  const setup = { ...OFFLINE_SETUP, position: pointOf(start), rotary };
  try {
    return digestsOf(job, setup);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    // An arc may fit only under the true work offsets. Their heights are left out, since each new tool changes those.
    const workOffsets = offsets.workOffsets.map(([x, y]): Vec3 => [x, y, 0]);
    const { activeOffset } = offsets;
    const position = plus(setup.position, workOffsets[activeOffset]);
    return digestsOf(job, { ...setup, workOffsets, activeOffset, position });
  }
}

function digestsOf(job: Job, setup: Setup): Digests {
  const [ends, shape] = [createHash('sha256'), createHash('sha256')];
  const row = new Float64Array(4);
  const addShape = (...numbers: number[]) => shape.update(Float64Array.from(numbers));
  for (const step of job.instructions(setup)) {
    if (step.kind === 'compensation') addShape(step.line, step.offset);
    else if (step.kind === 'pause') addShape(step.line, step.tool ?? -1);
    else if (step.kind === 'arc') addShape(step.line, step.normal, step.sweep, ...step.centre);
    else if (step.kind === 'spline') shape.update(JSON.stringify([step.line, step.points, step.weights, step.knots]));
    if (!isMove(step)) continue;
    if (step.feed === Infinity) addShape(step.line);
    row[0] = step.line;
    row.set(step.to, 1);
    ends.update(row);
    if (step.turn) ends.update(Float64Array.of(step.turn.to));
  }
  return { fingerprint: ends.digest('hex'), shape: shape.digest('hex') };
}

/** The file that holds one job's resume point. */
export class ResumeFile {
  readonly path: string;
  readonly #job: string;
  #waiting?: ResumePoint;
  #writing = Promise.resolve();

  constructor(jobName: string, folder?: string) {
    this.#job = resolve(jobName);
    this.path = statePath('resume', this.#job, folder);
  }

  /** Every point in a folder that can be read. */
  static async all(folder = defaultStateFolder()): Promise<{ file: ResumeFile; point: ResumePoint }[]> {
    const found = [];
    for (const name of await readdir(folder).catch(() => [])) {
      if (!/^resume-.*\.json$/.test(name)) continue;
      try {
        const stored = JSON.parse(await readFile(join(folder, name), 'utf8'));
        const file = new ResumeFile(stored.job, folder);
        if (file.path === join(folder, name)) found.push({ file, point: pointIn(stored) });
      } catch {
        // Its fault is told when its job is resumed.
      }
    }
    return found;
  }

  async read(): Promise<ResumePoint | undefined> {
    try {
      return pointIn(JSON.parse(await readFile(this.path, 'utf8')));
    } catch (error) {
      if (['ENOENT', 'ENOTDIR'].includes((error as NodeJS.ErrnoException).code ?? '')) return undefined;
      const reason = 'this resume point is damaged, or comes from a newer phstep. Give the line with --from-line.';
      throw new Refusal(this.path, undefined, reason);
    }
  }

  /** While the disk is busy, only the latest point waits. */
  save(point: ResumePoint): Promise<void> {
    const queued = this.#waiting !== undefined;
    this.#waiting = point;
    if (!queued) this.#writing = this.#writing.catch(() => {}).then(() => this.#write());
    return this.#writing;
  }

  async remove(): Promise<void> {
    await this.#writing.catch(() => {});
    await rm(this.path, { force: true });
  }

  #write(): Promise<void> {
    const state = { format: FORMAT, version: VERSION, job: this.#job, ...this.#waiting };
    this.#waiting = undefined;
    return writeState(this.path, state);
  }
}
