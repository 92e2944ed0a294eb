// The entry of the thread that does the page's heavy work, so that the machine's thread never waits for it.
import { constants, getPriority, setPriority } from 'node:os';
import { parentPort, workerData } from 'node:worker_threads';
import { packPicture } from '../picture.js';
import { problemOf } from '../problem.js';
import { preview } from './preview.js';
import type { Result, WorkerTask } from './run-in-worker.js';

/** Progress is told this often, in ms. */
const PACE = 150;

const post = (result: Result): void => parentPort?.postMessage(result, 'bytes' in result ? [result.bytes.buffer] : []);

let due = 0;
function onProgress(stage: string, share: number): void {
  if (performance.now() < due) return;
  due = performance.now() + PACE;
  post({ finding: { work: { stage, share } } });
}

async function work({ make, order, listsLayers = false }: WorkerTask): Promise<void> {
  if (make !== 'preview') {
    const { MAKERS } = await import('./makers.js');
    return post({ bytes: new TextEncoder().encode(await MAKERS[make](order, onProgress)) });
  }
  await preview(order, listsLayers, {
    onProgress,
    onFinding: (finding) => post({ finding }),
    onPicture: (picture, isSketch) => post({ bytes: packPicture(picture), isSketch }),
  });
}

// A product may be made during a run, and must give way to it. Only on Linux does a thread have a priority of its own.
if (workerData.make !== 'preview' && process.platform === 'linux') {
  setPriority(Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL));
}
await work(workerData).catch((error) => post({ finding: { problem: problemOf(error) } }));
