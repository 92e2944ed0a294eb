// What must outlive a process, since each command is one of its own.
import { createHash } from 'node:crypto';
import { mkdir, open, readFile, rename } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';

export function defaultStateFolder(): string {
  const { PHSTEP_STATE, XDG_STATE_HOME, LOCALAPPDATA } = process.env;
  return PHSTEP_STATE || join(XDG_STATE_HOME || LOCALAPPDATA || join(homedir(), '.local', 'state'), 'phstep');
}

/** The file of one kind that belongs to a job, a link or the like. */
export const statePath = (kind: string, owner: string, folder = defaultStateFolder()): string =>
  join(folder, `${kind}-${createHash('sha256').update(owner).digest('hex').slice(0, 16)}.json`);

/** Undefined if the file is missing or damaged. */
export const readState = <T>(path: string, schema: { parse(stored: unknown): T }): Promise<T | undefined> =>
  readFile(path, 'utf8')
    .then((text) => schema.parse(JSON.parse(text)))
    .catch(() => undefined);

/** Replaces the file whole, off the thread that feeds the machine. */
export async function writeState(path: string, state: object): Promise<void> {
  const text = `${JSON.stringify(state)}\n`;
  await mkdir(dirname(path), { recursive: true });
  const draft = await open(`${path}.part`, 'w');
  const written = draft.writeFile(text).then(() => draft.sync());
  await written.finally(() => draft.close());
  await rename(`${path}.part`, path);
}
