import { Worker } from 'node:worker_threads';
import { packageFile } from '../../files/package-file.js';
import { problemOf } from '../problem.js';
import type { Preview, Product } from '../state.js';
import type { JobInputs } from './job-inputs.js';

export interface WorkerTask {
  readonly make: 'preview' | Product;
  readonly order: JobInputs;
  readonly listsLayers?: boolean;
}

/** News of the job, or a packed picture or a product. */
export type Result =
  { readonly finding: Preview } | { readonly bytes: Uint8Array<ArrayBuffer>; readonly isSketch?: boolean };

/** Has a thread of its own do the work, and resolves when that is over. After an abort nothing more is heard. */
export function runInWorker(task: WorkerTask, signal: AbortSignal, onResult: (result: Result) => void): Promise<void> {
  const worker = new Worker(packageFile('dist/ui-worker.js'), { workerData: task });
  const hear = (result: Result): void => void (signal.aborted || onResult(result));
  const end = (): void => void worker.terminate();
  signal.addEventListener('abort', end);
  worker.on('message', hear).on('error', (error) => hear({ finding: { problem: problemOf(error) } }));
  return new Promise((resolve) =>
    worker.once('exit', () => {
      signal.removeEventListener('abort', end);
      resolve();
    }),
  );
}
