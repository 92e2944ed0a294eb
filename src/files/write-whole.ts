import { closeSync, existsSync, openSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { withFile } from './file-error.js';

const CHUNK_LENGTH = 1 << 16;

/** Writes a file whole or not at all: if `parts` throws or `signal` aborts, what stood at `path` stays as it was. */
export async function writeWhole(path: string, parts: Iterable<string>, signal?: AbortSignal): Promise<void> {
  const target = existsSync(path) ? realpathSync(path) : path;
  // A device or a pipe cannot be replaced, so it is written in place.
  const inPlace = existsSync(target) && !statSync(target).isFile();
  const draft = inPlace ? target : `${target}.${process.pid}.part`;
  const descriptor = withFile(path, () => openSync(draft, inPlace ? 'w' : 'wx'));
  try {
    try {
      for (const chunk of chunksOf(parts)) {
        withFile(path, () => writeFileSync(descriptor, chunk));
        await setImmediate();
        signal?.throwIfAborted();
      }
    } finally {
      withFile(path, () => closeSync(descriptor));
    }
    if (!inPlace) withFile(path, () => renameSync(draft, target));
  } finally {
    if (!inPlace) rmSync(draft, { force: true });
  }
}

function* chunksOf(parts: Iterable<string>): Generator<string> {
  let chunk = '';
  for (const part of parts) {
    chunk += part;
    if (chunk.length < CHUNK_LENGTH) continue;
    yield chunk;
    chunk = '';
  }
  yield chunk;
}
