import { closeSync, openSync, readFileSync, readSync, type Stats, statSync } from 'node:fs';
import { type Source, sourceOf } from '../job/text.js';
import { Refusal } from '../machine/refusal.js';
import { withFile } from './file-error.js';

/** A file up to this size is held in memory, where saving over it cannot break off a run. */
const HELD_SIZE = 4 * 2 ** 20;
const BLOCK_SIZE = 2 ** 16;

/** A file on disk. Every reading gives the same bytes or a refusal, so the job that runs is the one that was checked. */
export interface FileSource extends Source {
  /** Refuses a file that has been changed since it was opened. One that was only touched passes. */
  checkUnchanged(): void;
}

export async function openSource(path: string): Promise<FileSource> {
  const stat = (): Stats => withFile(path, () => statSync(path));
  const opened = stat();
  const changed = (): Refusal => new Refusal(path, undefined, 'the file changed after it was opened. Start again.');
  let saved = opened.mtimeMs;
  const check = (hasSameBytes: () => boolean): void => {
    if (!opened.isFile()) return;
    const { size, mtimeMs } = stat();
    if (size !== opened.size || (mtimeMs !== saved && !withFile(path, hasSameBytes))) throw changed();
    saved = mtimeMs;
  };
  // A pipe has no size, so it is held too: it cannot be read twice.
  if (opened.size <= HELD_SIZE) {
    const bytes = withFile(path, () => readFileSync(path));
    return { ...sourceOf(path, bytes), checkUnchanged: () => check(() => bytes.equals(readFileSync(path))) };
  }

  const { createHash } = await import('node:crypto');
  const digests: string[] = [];
  const digestOf = (bytes: Uint8Array): string => createHash('sha1').update(bytes).digest('base64');
  const blocks = Array.from({ length: Math.ceil(opened.size / BLOCK_SIZE) }, (_, index) => index);
  // Only the blocks that have been read are compared: nothing has relied on the others.
  const checkUnchanged = (): void =>
    check(() =>
      blocks.every((index) => digests[index] === undefined || digests[index] === digestOf(readBlock(path, index))),
    );
  let latest: { index: number; bytes: Uint8Array } | undefined;
  const blockAt = (index: number): Uint8Array => {
    if (latest?.index === index) return latest.bytes;
    const bytes = withFile(path, () => readBlock(path, index));
    const digest = digestOf(bytes);
    if (digests[index] === undefined) checkUnchanged();
    digests[index] ??= digest;
    if (digests[index] !== digest) throw changed();
    latest = { index, bytes };
    return bytes;
  };
  const read = (offset: number, length: number): Uint8Array => {
    const end = Math.min(offset + length, opened.size);
    const parts: Uint8Array[] = [];
    for (let start = offset - (offset % BLOCK_SIZE); start < end; start += BLOCK_SIZE) {
      parts.push(blockAt(start / BLOCK_SIZE).subarray(Math.max(0, offset - start), end - start));
    }
    return parts.length === 1 ? parts[0] : joined(parts);
  };
  return { name: path, size: opened.size, read, checkUnchanged };
}

/** A plain array, not a Buffer: the readers' hot loops then see one type. */
function joined(parts: readonly Uint8Array[]): Uint8Array {
  const { buffer, byteOffset, length } = Buffer.concat(parts);
  return new Uint8Array(buffer, byteOffset, length);
}

function readBlock(path: string, index: number): Uint8Array {
  const descriptor = openSync(path, 'r');
  try {
    const bytes = new Uint8Array(BLOCK_SIZE);
    return bytes.subarray(0, readSync(descriptor, bytes, 0, BLOCK_SIZE, index * BLOCK_SIZE));
  } finally {
    closeSync(descriptor);
  }
}
