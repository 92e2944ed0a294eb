import { createHash } from 'node:crypto';
import { mkdir, open, readdir, readFile, rename, rm } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import * as z from 'zod/mini';
import { isMove, type Job, OFFLINE_SETUP, type Setup } from '../job/job.js';
import { Refusal } from '../machine/refusal.js';
import type { Vec3 } from '../math/vector.js';

const FORMAT = 'phstep-resume';
/** Readers pass over unknown fields, so this changes only when the meaning of a known one does. */
const VERSION = 1;

export type StoredOffsets = Pick<Setup, 'workOffsets' | 'activeOffset' | 'g92' | 'toolLength'>;

/** Where an unfinished run of a job got to. */
export interface ResumePoint {
  /** The source line reached. Everything before it is done. */
  readonly line: number;
  /** When it was reached, as in ISO 8601. */
  readonly saved: string;
  /** Tells whether the job's moves are still the same. */
  readonly fingerprint: string;
  /** The work position from which the job was first started. */
  readonly start: Vec3;
  /** The link to the machine, and the machine position at which that was last left. */
  readonly link: string;
  readonly position: Vec3;
  /** The machine position of the run's work zero, and what it was made of. */
  readonly workOffset: Vec3;
  readonly offsets: StoredOffsets;
  /** The axes that have been neither homed nor zeroed since the controller restarted. */
  readonly lostAxes: readonly number[];
  /** Whether the fault may have cost the controller its position. */
  readonly positionLost: boolean;
}

const point = z.tuple([z.number(), z.number(), z.number()]);
const schema = z.object({
  format: z.literal(FORMAT),
  version: z.literal(VERSION),
  line: z.int().check(z.positive()),
  saved: z.string(),
  fingerprint: z.string(),
  start: point,
  link: z.string(),
  position: point,
  workOffset: point,
  offsets: z.object({ workOffsets: z.array(point), activeOffset: z.int(), g92: point, toolLength: z.number() }),
  lostAxes: z.array(z.int()),
  positionLost: z.boolean(),
});

function pointIn(stored: unknown): ResumePoint {
  const { format, version, ...point } = schema.parse(stored);
  return point;
}

/** The folder in which phstep keeps what must outlive it. */
export function defaultStateFolder(): string {
  const { PHSTEP_STATE, XDG_STATE_HOME, LOCALAPPDATA } = process.env;
  return PHSTEP_STATE || join(XDG_STATE_HOME || LOCALAPPDATA || join(homedir(), '.local', 'state'), 'phstep');
}

/** A digest of a job's lines and end points. A new feed or power leaves it as it was. */
export function fingerprintOf(job: Job, start: Vec3): string {
  const hash = createHash('sha256');
  const rows = new Float64Array(4 * 1024);
  let filled = 0;
  for (const move of job.instructions({ ...OFFLINE_SETUP, position: start })) {
    if (!isMove(move)) continue;
    rows[filled] = move.line;
    rows.set(move.to, filled + 1);
    filled = (filled + 4) % rows.length;
    if (filled === 0) hash.update(rows);
  }
  return hash.update(rows.subarray(0, filled)).digest('hex');
}

/** The file that holds one job's resume point. It is replaced whole, off the thread that feeds the machine. */
export class ResumeFile {
  readonly path: string;
  readonly #job: string;
  #waiting?: ResumePoint;
  #writing = Promise.resolve();

  constructor(jobName: string, folder = defaultStateFolder()) {
    this.#job = resolve(jobName);
    this.path = join(folder, `resume-${createHash('sha256').update(this.#job).digest('hex').slice(0, 16)}.json`);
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
    const text = await readFile(this.path, 'utf8').catch(() => undefined);
    if (text === undefined) return undefined;
    try {
      return pointIn(JSON.parse(text));
    } catch {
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

  async #write(): Promise<void> {
    const text = JSON.stringify({ format: FORMAT, version: VERSION, job: this.#job, ...this.#waiting });
    this.#waiting = undefined;
    await mkdir(dirname(this.path), { recursive: true });
    const draft = await open(`${this.path}.part`, 'w');
    try {
      await draft.writeFile(`${text}\n`);
      await draft.sync();
    } finally {
      await draft.close();
    }
    await rename(`${this.path}.part`, this.path);
  }
}
