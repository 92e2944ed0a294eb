import { EventEmitter } from 'node:events';
import { basename } from 'node:path';
import { type HeightMap, statisticsOf } from '../job/height-map.js';
import { faultOfOptions, hasLayers, type JobOptions, kindOf, optionsApplyingTo } from '../job/job-options.js';
import type { Machine } from '../machine/machine.js';
import { areRevisions, withoutLostLayers } from './layers.js';
import type { JobFile, JobInputs } from './preview/job-inputs.js';
import { Products } from './preview/products.js';
import { type Result, runInWorker } from './preview/run-in-worker.js';
import { Declined } from './problem.js';
import type { ProfileSession } from './profile-session.js';
import type { HeightMapState, JobSessionState, Preview, Product } from './state.js';

/** New values for some options. One that is null goes back to its default. */
export type OptionChanges = { readonly [Key in keyof JobOptions]?: JobOptions[Key] | null };

/** The open job, the values that it is planned with, and its preview. */
export class JobSession extends EventEmitter<{ change: []; order: [] }> {
  readonly profiles: ProfileSession;
  readonly products = new Products(() => this.emit('change'));
  #file?: JobFile;
  /** All but the height map. That belongs to the work on the table, so it stays for the next job. */
  #options: JobOptions;
  #heightMap?: { readonly map: HeightMap; readonly state: HeightMapState };
  /** The name of the earlier revision whose options the file has taken. */
  #keptFrom?: string;
  #preview: Preview = {};
  #picture?: Uint8Array;
  /** The job's time with a profile that had no changes. */
  #baseline?: { readonly machine: Machine; readonly duration: number };
  #previewAbort = new AbortController();
  /** Counts from the clock, so that no page can take another server's file or picture for this one's. */
  #serial = Date.now();
  #fileId = 0;

  constructor(profiles: ProfileSession, { heightMap, ...options }: JobOptions) {
    super();
    this.profiles = profiles;
    this.#options = options;
    this.#holdMap(heightMap);
    profiles.on('machine', () => this.#refreshPreview()).on('change', () => this.#updatePreview({}));
  }

  get state(): JobSessionState {
    const { machine, unchanged: profile, state: profiles } = this.profiles;
    const name = basename(this.#file?.name ?? '');
    const job = this.#file && {
      ...this.#preview,
      id: this.#fileId,
      name,
      kind: kindOf(name),
      options: this.#options,
      keptFrom: this.#keptFrom === name ? undefined : this.#keptFrom,
      baseline: this.#baseline?.machine === profile ? this.#baseline.duration : undefined,
      products: this.products.state,
    };
    return { profile, machine, profiles, heightMap: this.#heightMap?.state, job };
  }

  get machine(): Machine {
    return this.profiles.machine;
  }

  /** Without a profile from the user, the page takes the one that a real controller's settings give. */
  get hasProfile(): boolean {
    return this.profiles.isChosen;
  }

  get order(): JobInputs | undefined {
    return (
      this.#file && {
        file: this.#file,
        options: { ...this.#options, heightMap: this.heightMap },
        machine: this.machine,
      }
    );
  }

  get heightMap(): HeightMap | undefined {
    return this.#heightMap?.map;
  }

  /** The latest picture, packed. */
  get picture(): Uint8Array | undefined {
    return this.#picture;
  }

  /** A new revision of the open file keeps its options, and the first file takes those of the command line. */
  open(file: JobFile): void {
    const [last, name] = [this.#file && basename(this.#file.name), basename(file.name)];
    const keeps = !last || last === name || (hasLayers(last) && hasLayers(name) && areRevisions(last, name));
    this.#options = keeps ? optionsApplyingTo(name, this.#options) : {};
    this.#keptFrom = Object.keys(this.#options).length > 0 ? last : undefined;
    this.#file = file;
    this.#fileId = ++this.#serial;
    this.#picture = undefined;
    this.#preview = {};
    this.#useOptions(this.#options);
  }

  setOptions(changes: OptionChanges): void {
    const entries = Object.entries({ ...this.#options, ...changes });
    const options = Object.fromEntries(entries.filter(([, value]) => value !== null && value !== undefined));
    const fault = this.#file
      ? faultOfOptions(this.#file.name, { ...options, heightMap: this.heightMap })
      : 'Open a job first.';
    if (fault) throw new Declined(fault);
    this.#keptFrom = undefined;
    this.#useOptions(options);
  }

  /** Levels this job and the following ones by a finished map, which may have come from a file of this name. */
  setHeightMap(map: HeightMap | undefined, name?: string): void {
    const fault = map && faultOfOptions('', { heightMap: map, wrap: this.#options.wrap });
    if (fault) throw new Declined(fault);
    this.#holdMap(map, name);
    this.#useOptions(this.#options);
  }

  /** Takes the text of the profile that a controller's settings give, and drops what was being tried. */
  adopt(text: string): void {
    this.profiles.adopt(text);
  }

  /** Starts on a product, unless it is there or under way. What is made from a changed profile says so. */
  make(product: Product): void {
    const { order, machine } = this;
    if (!order) throw new Declined('Open a job first.');
    const name = this.profiles.isChanged ? `${machine.name} (changed)` : machine.name;
    this.products.make(product, { ...order, machine: { ...machine, name } });
  }

  close(): void {
    this.#previewAbort.abort();
    this.products.clear();
  }

  #holdMap(map: HeightMap | undefined, name?: string): void {
    this.#heightMap = map && { map, state: { id: ++this.#serial, name, ...statisticsOf(map) } };
  }

  #useOptions(options: JobOptions): void {
    this.#options = options;
    this.#baseline = undefined;
    this.#refreshPreview();
  }

  #refreshPreview(): void {
    const { order } = this;
    this.close();
    this.#previewAbort = new AbortController();
    if (order) {
      const [{ signal }, { picture, drawing }] = [this.#previewAbort, this.#preview];
      const task = { make: 'preview', order, listsLayers: !drawing && hasLayers(order.file.name) } as const;
      this.#preview = { picture, drawing, work: { stage: 'reading', share: 0 } };
      void runInWorker(task, signal, (result) => this.#receive(result)).then(() => {
        if (!signal.aborted) this.#updatePreview({ work: undefined });
      });
    }
    this.emit('order');
    this.emit('change');
  }

  #receive(result: Result): void {
    if ('finding' in result) {
      this.#updatePreview(result.finding);
      const { drawing } = result.finding;
      const options = drawing && this.#keptFrom ? withoutLostLayers(this.#options, drawing.layers) : this.#options;
      if (options !== this.#options) this.#useOptions(options);
    }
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
