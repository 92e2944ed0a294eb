import { EventEmitter } from 'node:events';
import { basename } from 'node:path';
import { faultOfOptions, type JobOptions, kindOf } from '../job/job-options.js';
import type { Machine } from '../machine/machine.js';
import type { JobFile, JobInputs } from './preview/job-inputs.js';
import { type Result, runInWorker } from './preview/run-in-worker.js';
import { Declined } from './problem.js';
import type { ProfileSession } from './profile-session.js';
import type { JobSessionState, Preview } from './state.js';

/** The open job, the values that it is planned with, and its preview. */
export class JobSession extends EventEmitter<{ change: []; order: [] }> {
  readonly profiles: ProfileSession;
  #file?: JobFile;
  #options: JobOptions;
  #preview: Preview = {};
  #picture?: Uint8Array;
  /** The job's time with a profile that had no changes. */
  #baseline?: { readonly machine: Machine; readonly duration: number };
  #previewAbort = new AbortController();
  /** Counts from the clock, so that no page can take another server's file or picture for this one's. */
  #serial = Date.now();
  #fileId = 0;

  constructor(profiles: ProfileSession, options: JobOptions) {
    super();
    this.profiles = profiles;
    this.#options = options;
    profiles.on('machine', () => this.#refreshPreview()).on('change', () => this.#updatePreview({}));
  }

  get state(): JobSessionState {
    const { machine, unchanged: profile, state: profiles } = this.profiles;
    const job = this.#file && {
      ...this.#preview,
      id: this.#fileId,
      name: basename(this.#file.name),
      kind: kindOf(this.#file.name),
      options: this.#options,
      baseline: this.#baseline?.machine === profile ? this.#baseline.duration : undefined,
    };
    return { profile, machine, profiles, job };
  }

  get machine(): Machine {
    return this.profiles.machine;
  }

  /** Without a profile from the user, the page takes the one that a real controller's settings give. */
  get hasProfile(): boolean {
    return this.profiles.isChosen;
  }

  get order(): JobInputs | undefined {
    return this.#file && { file: this.#file, options: this.#options, machine: this.machine };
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

  /** Takes the text of the profile that a controller's settings give, and drops what was being tried. */
  adopt(text: string): void {
    this.profiles.adopt(text);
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
    const [{ summary }, { isChanged, unchanged }] = [this.#preview, this.profiles];
    if (summary && !isChanged) this.#baseline = { machine: unchanged, duration: summary.duration };
    this.emit('change');
  }
}
