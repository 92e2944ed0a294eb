import { closeSync, createWriteStream, openSync, readSync, statSync } from 'node:fs';
import { finished } from 'node:stream/promises';
import { Refusal } from '../../machine/refusal.js';
import { SIGNATURE } from './format.js';
import { Recorder, type RunDetails } from './recorder.js';

export interface RecordingFile {
  readonly recorder: Recorder;
  /** Ends the recording and closes its file. Gives a warning if some of it could not be written. */
  close(outcome: string): Promise<string | undefined>;
}

/**
 * Starts a recording in a file, and throws the system's error if that cannot be opened. Later writes happen off this
 * thread and never throw, since a slow or full disk must not disturb the machine.
 */
export function recordToFile(path: string, details: RunDetails): RecordingFile {
  if (holdsOtherData(path))
    throw new Refusal(path, undefined, 'this file is not a recording, and would be lost. Choose another name.');
  const stream = createWriteStream(path, { fd: openSync(path, 'w') });
  const warning = finished(stream).then(
    () => undefined,
    // Of "ENOSPC: no space left on device, write", only the words are kept.
    (error: Error) => `${path}: the recording is incomplete (${error.message.replace(/^E[A-Z]+: |, \w+$/g, '')}).`,
  );
  const recorder = new Recorder((text) => stream.writable && stream.write(text), details);
  return {
    recorder,
    close(outcome) {
      recorder.close(outcome);
      stream.end();
      return warning;
    },
  };
}

/** A slip such as `--record job.nc` must not cost the job. */
function holdsOtherData(path: string): boolean {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isFile()) return false;
  const [file, start] = [openSync(path, 'r'), Buffer.alloc(SIGNATURE.length)];
  try {
    return !SIGNATURE.startsWith(start.toString('latin1', 0, readSync(file, start)));
  } finally {
    closeSync(file);
  }
}
