import { EventEmitter } from 'node:events';
import { basename } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { faultOfOptions, type JobOptions, kindOf } from '../job/job-options.js';
import type { Machine } from '../machine/machine.js';
import type { TrialLimits } from './commands.js';
import type { JobFile, JobInputs } from './preview/job-inputs.js';
import { type Result, runInWorker } from './preview/run-in-worker.js';
import { Declined } from './problem.js';
import type { JobSessionState, Preview } from './state.js';
import { withTrial } from './trial.js';

/** The open job, the values that it is planned with, and its preview. */
export class JobSession extends EventEmitter<{ change: []; order: [] }> {
  #profile: Machine;
  #machine: Machine;
  #file?: JobFile;
  #options: JobOptions;
  #preview: Preview = {};
  #picture?: Uint8Array;
  #baseline?: number;
  #previewAbort = new AbortController();
  /** Counts from the clock, so that no page can take another server's file or picture for this one's. */
  #serial = Date.now();
  #fileId = 0;

  constructor(profile: Machine, options: JobOptions) {
    super();
    this.#profile = profile;
    this.#machine = profile;
    this.#options = options;
  }

  get state(): JobSessionState {
    const job = this.#file && {
      ...this.#preview,
      id: this.#fileId,
      name: basename(this.#file.name),
      kind: kindOf(this.#file.name),
      options: this.#options,
      baseline: this.#baseline,
    };
    return { profile: this.#profile, machine: this.#machine, job };
  }

  get machine(): Machine {
    return this.#machine;
  }

  get order(): JobInputs | undefined {
    return this.#file && { file: this.#file, options: this.#options, machine: this.#machine };
  }

  /** Aborts when the present order no longer holds. */
  get signal(): AbortSignal {
    return this.#previewAbort.signal;
  }

  /** The latest picture, packed. */
  get picture(): Uint8Array | undefined {
    return this.#picture;
  }

  /** A new version of the open file keeps its options, and the first file takes those of the command line. */
  open(file: JobFile): void {
    const keeps = !this.#file || basename(this.#file.name) === basename(file.name);
    const applies = ([key, value]: [string, unknown]): boolean => keeps && !faultOfOptions(file.name, { [key]: value });
    this.#options = Object.fromEntries(Object.entries(this.#options).filter(applies));
    this.#file = file;
    this.#fileId = ++this.#serial;
    this.#picture = undefined;
    this.#baseline = undefined;
    this.#preview = {};
    this.#refreshPreview();
  }

  /** Sets the options that the page shows, and keeps the others. */
  setOptions({ feed, power, depth, passes, scale, kerf }: JobOptions): void {
    const options = { ...this.#options, feed, power, depth, passes, scale, kerf };
    const fault = this.#file ? faultOfOptions(this.#file.name, options) : 'Open a job first.';
    if (fault) throw new Declined(fault.replace(/^--/, 'The '));
    this.#options = options;
    this.#baseline = undefined;
    this.#refreshPreview();
  }

  try(trial: TrialLimits): void {
    this.#machine = withTrial(this.#profile, trial);
    this.#refreshPreview();
  }

  /** Takes another profile, and drops what was being tried. */
  adopt(profile: Machine): void {
    this.#profile = profile;
    this.#machine = profile;
    this.#baseline = undefined;
    this.#refreshPreview();
  }

  close(): void {
    this.#previewAbort.abort();
  }

  #refreshPreview(): void {
    const { order } = this;
    this.#previewAbort.abort();
    this.#previewAbort = new AbortController();
    if (order) {
      const { signal } = this;
      this.#preview = { picture: this.#preview.picture, work: { stage: 'reading', share: 0 } };
      void runInWorker({ make: 'preview', order }, signal, (result) => this.#receive(result)).then(() => {
        if (!signal.aborted) this.#updatePreview({ work: undefined });
      });
    }
    this.emit('order');
    this.emit('change');
  }

  #receive(result: Result): void {
    if ('finding' in result) this.#updatePreview(result.finding);
    // The last plan's picture says more than a sketch, until the new one comes.
    else if (!result.isSketch || !this.#picture) {
      this.#picture = result.bytes;
      this.#updatePreview({ picture: ++this.#serial });
    }
  }

  #updatePreview(finding: Preview): void {
    this.#preview = { ...this.#preview, ...finding };
    if (finding.summary && isDeepStrictEqual(this.#machine, this.#profile)) this.#baseline = finding.summary.duration;
    this.emit('change');
  }
}
