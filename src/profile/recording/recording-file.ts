import { createWriteStream, openSync } from 'node:fs';
import { finished } from 'node:stream/promises';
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
  const stream = createWriteStream(path, { fd: openSync(path, 'w') });
  const warning = finished(stream).then(
    () => undefined,
    (error: Error) => `${path}: the recording is incomplete (${error.message}).`,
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
