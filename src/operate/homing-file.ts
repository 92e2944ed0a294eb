// A controller does not say whether it has been homed or only unlocked, and each command is a process of its own.
import { createHash } from 'node:crypto';
import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import * as z from 'zod/mini';
import { defaultStateFolder } from './run/resume-point.js';

const schema = z.object({
  /** Whether the machine has lost its position, and has not been homed since. */
  isUnhomed: z.boolean(),
  /** The axes whose work zero was last set, or used, in that state. */
  unhomedZeros: z.array(z.int()),
});
type Homing = z.infer<typeof schema>;
const NO_DOUBT: Homing = { isUnhomed: false, unhomedZeros: [] };

/** One for each link, for as long as there is a doubt. Where the disk fails, this process still knows. */
export class HomingFile {
  readonly #path: string;
  #unsaved?: Homing;

  constructor(link: string, folder = defaultStateFolder()) {
    this.#path = join(folder, `homing-${createHash('sha256').update(link).digest('hex').slice(0, 16)}.json`);
  }

  async read(): Promise<Homing> {
    const stored = async (): Promise<Homing> => schema.parse(JSON.parse(await readFile(this.#path, 'utf8')));
    return this.#unsaved ?? stored().catch(() => NO_DOUBT);
  }

  async amend(change: (homing: Homing) => Homing): Promise<Homing> {
    const old = await this.read();
    const homing = change(old);
    if (isDeepStrictEqual(homing, old)) return old;
    this.#unsaved = await this.#write(homing).then(
      () => undefined,
      () => homing,
    );
    return homing;
  }

  async #write(homing: Homing): Promise<void> {
    if (isDeepStrictEqual(homing, NO_DOUBT)) return rm(this.#path, { force: true });
    await mkdir(dirname(this.#path), { recursive: true });
    await writeFile(this.#path, `${JSON.stringify(homing)}\n`);
  }
}
