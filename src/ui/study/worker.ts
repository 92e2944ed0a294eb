// The entry of the thread that does the page's heavy work, so that the machine's thread never waits for it.
import { constants, setPriority } from 'node:os';
import { parentPort, workerData } from 'node:worker_threads';
import { packPicture } from '../picture.js';
import { problemOf } from '../problem.js';
import type { Assignment, Result } from './assign.js';
import { preview } from './preview.js';

const { order } = workerData as Assignment;
const post = (result: Result): void => parentPort?.postMessage(result, 'bytes' in result ? [result.bytes.buffer] : []);

// Only on Linux does a thread have a priority of its own.
if (process.platform === 'linux') setPriority(constants.priority.PRIORITY_LOW);

try {
  await preview(order, {
    onFinding: (finding) => post({ finding }),
    onPicture: (picture) => post({ bytes: packPicture(picture), isSketch: !picture.series }),
  });
} catch (error) {
  post({ finding: { problem: problemOf(error) } });
}
