import { EventEmitter } from 'node:events';
import { basename } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { faultOfOptions, type JobOptions, kindOf } from '../job/job-options.js';
import type { Machine } from '../machine/machine.js';
import type { Trial } from './commands.js';
import { Declined } from './problem.js';
import type { DeskState, Study } from './state.js';
import { assign, type Result } from './study/assign.js';
import type { JobFile, Order } from './study/order.js';
import { withTrial } from './trial.js';

/** The open job, the values that it is planned with, and its preview. */
export class Desk extends EventEmitter<{ change: []; order: [] }> {
  #profile: Machine;
  #machine: Machine;
  #file?: JobFile;
  #options: JobOptions;
  #study: Study = {};
  #picture?: Uint8Array;
  #baseline?: number;
  #studying = new AbortController();
  /** Counts from the clock, so that no page can take another server's file or picture for this one's. */
  #serial = Date.now();
  #fileId = 0;

  constructor(profile: Machine, options: JobOptions) {
    super();
    this.#profile = profile;
    this.#machine = profile;
    this.#options = options;
  }

  get state(): DeskState {
    const job = this.#file && {
      ...this.#study,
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

  get order(): Order | undefined {
    return this.#file && { file: this.#file, options: this.#options, machine: this.#machine };
  }

  /** Aborts when the present order no longer holds. */
  get signal(): AbortSignal {
    return this.#studying.signal;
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
    this.#study = {};
    this.#restudy();
  }

  /** Sets the options that the page shows, and keeps the others. */
  setOptions({ feed, power, depth, passes, scale, kerf }: JobOptions): void {
    const options = { ...this.#options, feed, power, depth, passes, scale, kerf };
    const fault = this.#file ? faultOfOptions(this.#file.name, options) : 'Open a job first.';
    if (fault) throw new Declined(fault.replace(/^--/, 'The '));
    this.#options = options;
    this.#baseline = undefined;
    this.#restudy();
  }

  try(trial: Trial): void {
    this.#machine = withTrial(this.#profile, trial);
    this.#restudy();
  }

  /** Takes another profile, and drops what was being tried. */
  adopt(profile: Machine): void {
    this.#profile = profile;
    this.#machine = profile;
    this.#baseline = undefined;
    this.#restudy();
  }

  close(): void {
    this.#studying.abort();
  }

  #restudy(): void {
    const { order } = this;
    this.#studying.abort();
    this.#studying = new AbortController();
    if (order) {
      const { signal } = this;
      this.#study = { picture: this.#study.picture, work: { stage: 'reading', share: 0 } };
      void assign({ make: 'preview', order }, signal, (result) => this.#hear(result)).then(() => {
        if (!signal.aborted) this.#learn({ work: undefined });
      });
    }
    this.emit('order');
    this.emit('change');
  }

  #hear(result: Result): void {
    if ('finding' in result) this.#learn(result.finding);
    // The last plan's picture says more than a sketch, until the new one comes.
    else if (!result.isSketch || !this.#picture) {
      this.#picture = result.bytes;
      this.#learn({ picture: ++this.#serial });
    }
  }

  #learn(finding: Study): void {
    this.#study = { ...this.#study, ...finding };
    if (finding.summary && isDeepStrictEqual(this.#machine, this.#profile)) this.#baseline = finding.summary.duration;
    this.emit('change');
  }
}
