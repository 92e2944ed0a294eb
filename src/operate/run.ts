import type { Controller, Progress } from '../controllers/controller.js';
import { MachineFault } from '../controllers/transport.js';
import { withFile } from '../files/file-error.js';
import type { MachineEvent, Setup } from '../job/job.js';
import { distance, minus } from '../math/vector.js';
import { checkJob } from '../plan/summary.js';
import { type RecordingFile, recordToFile } from '../profile/recording/recording-file.js';
import type { Motion } from '../runtime/setpoints.js';
import type { ApproachStep } from './approach.js';
import { ALL_AXES, axisNames, clearedAxes } from './bearings.js';
import { type JobZero, jobZeroOf, type Paused } from './job-zero.js';
import type { MotionSource } from './motion/source.js';
import { idleSetup, type Preparation } from './prepare.js';
import { type Remainder, remainderOf } from './remainder.js';
import { fingerprintOf, type ResumePoint, type StoredOffsets } from './resume-point.js';

/** How far a run has really come, by what the controller reports. */
export interface RunProgress {
  /** The source line. Everything before it is done. */
  readonly line: number;
  /** The planned seconds that are done, and the planned seconds in all. */
  readonly time: number;
  readonly duration: number;
}

/** An M0, M1 or M6. The machine rests with tool and coolant off. */
export interface Pause {
  readonly reason: 'stop' | 'optional' | 'tool-change';
  readonly line: number;
  /** The number of the tool to put in. */
  readonly tool?: number;
  /** Aborts when the run can no longer go on. */
  readonly signal: AbortSignal;
}

export interface RunOptions {
  /** Stops the machine, with its position kept and the tool off. The run then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** A file in which to record the run, for `phstep profile`. */
  readonly record?: string;
  /**
   * Called at each pause. It may jog, zero, probe and send; the job goes on when it resolves, and stops if it rejects.
   * Without it, the run stops at the first pause.
   */
  readonly onPause?: (pause: Pause) => Promise<void> | void;
}

/** What a run asks of its operator. */
export interface RunHost {
  readonly controller: Controller;
  /** The name under which resume points know the machine. */
  readonly link: string;
  readonly motionOf: MotionSource;
  /** Has the controller follow a stream, under the run's signal. */
  follow(motion: AsyncIterable<Motion>): Promise<void>;
  onProgress(progress: RunProgress): void;
  onMessage(text: string): void;
  /** Lets the machine be set up by hand while `wait` lasts. */
  handOver(wait: () => Promise<void>, jobZero: () => Promise<JobZero | undefined>): Promise<void>;
}

type PauseEvent = Extract<MachineEvent, { kind: 'pause' }>;

/** One run of a job: a stream of motion up to each pause, and a resume point on disk until it is done. */
export class Run {
  readonly #host: RunHost;
  readonly #preparation: Preparation;
  readonly #options: RunOptions;
  #recording?: RecordingFile;
  #progress: RunProgress;
  /** The planned seconds before the present stream. */
  #elapsed = 0;
  #origin: Preparation['origin'];
  #bearings: Pick<ResumePoint, 'position' | 'workOffset' | 'offsets' | 'lostAxes'>;
  #wasHandled: boolean;
  #saveFailed = false;

  constructor(host: RunHost, preparation: Preparation, options: RunOptions) {
    const { line, duration, workOffset } = preparation.prepared;
    this.#host = host;
    this.#preparation = preparation;
    this.#options = options;
    this.#progress = { line, time: 0, duration };
    this.#origin = preparation.origin;
    this.#wasHandled = preparation.wasHandled;
    const { setup } = preparation;
    this.#bearings = { position: setup.position, workOffset, offsets: offsetsOf(setup), lostAxes: [] };
  }

  async complete(): Promise<void> {
    const { controller } = this.#host;
    const { job, machine, file } = this.#preparation;
    const { record, signal } = this.#options;
    signal?.throwIfAborted();
    const details = { job: job.name, firmware: controller.firmware, machine };
    if (record) this.#recording = withFile(record, () => recordToFile(record, details));
    controller.on('progress', this.#onProgress).on('message', this.#onMessage);
    let outcome = 'done';
    try {
      await this.#save();
      await this.#followJob();
      await file.remove().catch(() => {});
      this.#advance({ time: this.#progress.duration });
    } catch (error) {
      outcome = error instanceof Error ? error.message : 'stopped';
      const positionLost = error instanceof MachineFault && error.positionLost;
      if (!positionLost) this.#note({ position: controller.status.position });
      await this.#save(positionLost);
      if (!(error instanceof MachineFault)) throw error;
      throw new MachineFault(`${job.name}:${this.#progress.line}: the job stopped at this line.\n${outcome}`, error);
    } finally {
      controller.off('progress', this.#onProgress).off('message', this.#onMessage);
      const warning = await this.#recording?.close(outcome);
      if (warning) this.#host.onMessage(warning);
    }
  }

  async #followJob(): Promise<void> {
    let part: Remainder | undefined = this.#preparation.first;
    while (part) {
      const pause = await this.#stream(part);
      if (!pause) return;
      this.#elapsed = this.#progress.time;
      this.#advance({ line: pause.line });
      this.#note({ position: this.#host.controller.status.position });
      await this.#save();
      part = await this.#pause(pause, part.pauses + 1);
    }
  }

  /** Runs a part of the job up to its first pause, and gives that. */
  async #stream({ job, setup }: Remainder): Promise<PauseEvent | undefined> {
    const { follow, motionOf } = this.#host;
    const { machine } = this.#preparation;
    let pause: PauseEvent | undefined;
    async function* untilPause(): AsyncGenerator<Motion> {
      for await (const step of motionOf(job, machine, setup)) {
        if (step.kind === 'pause') {
          pause = step;
          return;
        }
        yield step;
      }
    }
    const motion = untilPause();
    await follow(this.#recording?.recorder.follow(motion) ?? motion);
    return pause;
  }

  async #pause(event: PauseEvent, pauses: number): Promise<Remainder | undefined> {
    const { controller } = this.#host;
    const { job, machine } = this.#preparation;
    const before = await this.#standpoint();
    // A zero that is set after a restart ends `restarted`, but may leave other axes lost.
    const wasRestarted = controller.restarted;
    const watch = (): void => {
      if (controller.restarted && !wasRestarted) this.#note({ lostAxes: ALL_AXES });
    };
    controller.on('status', watch);
    await this.#host
      .handOver(
        () => this.#waitForOperator(event),
        async () => jobZeroOf(job, pauses, await this.#standpoint(), controller.status.workOffset),
      )
      .finally(() => controller.off('status', watch))
      .catch(async (error) => {
        // A zero that was set before a stop is the one to resume with.
        await this.#takeBearings().catch(() => {});
        throw error;
      });
    const standpoint = await this.#takeBearings();
    const hasChanged = JSON.stringify(standpoint.setup) !== JSON.stringify(before.setup);
    this.#wasHandled ||= hasChanged;
    const part = remainderOf(job, { pauses }, { ...standpoint, wasHandled: this.#wasHandled });
    if (!part) return undefined;
    if (part.warning) this.#host.onMessage(`warning: ${part.warning}`);
    if (part.newStart && distance(part.newStart, this.#origin.start) > 0) {
      this.#origin = { start: part.newStart, fingerprint: fingerprintOf(job, part.newStart) };
      await this.#save();
    }
    if (hasChanged || part.approach.some((step) => 'to' in step)) {
      const { duration } = await checkJob(part.job, machine, { setup: part.setup, signal: this.#options.signal });
      this.#advance({ duration: this.#elapsed + duration });
    } else this.#advance({ duration: this.#progress.duration + waitOf(part.approach) });
    return part;
  }

  /** Takes on the zero that a pause has left, unless a restart or a reset has moved it. */
  async #takeBearings(): Promise<Paused> {
    if (this.#bearings.lostAxes.length > 0) {
      this.#note({ position: this.#host.controller.status.position });
      const message = 'The controller restarted in the pause. Home the machine, or set the work zero again.';
      throw new MachineFault(message, { positionLost: true });
    }
    const standpoint = await this.#standpoint();
    const cleared = clearedAxes(this.#bearings.offsets, standpoint.setup);
    if (cleared.length > 0) {
      throw new MachineFault(`G92 or the tool length was cleared in the pause. Zero ${axisNames(cleared)} again.`);
    }
    this.#note({ workOffset: standpoint.origin, offsets: offsetsOf(standpoint.setup) });
    return standpoint;
  }

  /** Which offset the job starts in is settled, whichever the operator has selected since. */
  async #standpoint(): Promise<Paused> {
    const { controller } = this.#host;
    const { machine, setup: first } = this.#preparation;
    const { activeOffset: selected, ...setup } = await idleSetup(controller);
    const reselected = minus(setup.workOffsets[selected], setup.workOffsets[first.activeOffset]);
    return {
      machine,
      setup: { ...setup, activeOffset: first.activeOffset },
      origin: minus(controller.status.workOffset, reselected),
      firstStart: this.#origin.start,
      selected,
    };
  }

  async #waitForOperator({ reason, line, tool }: PauseEvent): Promise<void> {
    const { controller } = this.#host;
    const { onPause, signal } = this.#options;
    if (!onPause) throw new MachineFault('The job pauses here, and nobody is there to go on with it. Give `onPause`.');
    const over = new AbortController();
    const end = (cause: unknown): void => over.abort(signal?.aborted ? signal.reason : cause);
    const ended = new Promise((_, reject) => over.signal.addEventListener('abort', () => reject(over.signal.reason)));
    signal?.throwIfAborted();
    signal?.addEventListener('abort', end);
    controller.on('lost', end);
    try {
      await Promise.race([onPause({ reason, line, tool, signal: over.signal }), ended]);
    } finally {
      signal?.removeEventListener('abort', end);
      controller.off('lost', end);
    }
  }

  readonly #onProgress = (progress: Progress): void => {
    const { status } = this.#host.controller;
    const line = progress.line || this.#progress.line;
    const isNewLine = line !== this.#progress.line;
    this.#recording?.recorder.report({ ...status, ...progress });
    if (status.state === 'run') this.#note({ position: status.position });
    this.#advance({ line, time: this.#elapsed + progress.time });
    if (isNewLine) void this.#save();
  };

  readonly #onMessage = (text: string): void => this.#recording?.recorder.note(text);

  #note(change: Partial<ResumePoint>): void {
    this.#bearings = { ...this.#bearings, ...change };
  }

  #advance(change: Partial<RunProgress>): void {
    this.#progress = { ...this.#progress, ...change };
    this.#host.onProgress(this.#progress);
  }

  /** A disk that fails is no reason to spoil the work. */
  async #save(positionLost = false): Promise<void> {
    const { file } = this.#preparation;
    const place = { line: this.#progress.line, link: this.#host.link, ...this.#bearings };
    await file.save({ ...this.#origin, ...place, positionLost, saved: new Date().toISOString() }).catch((error) => {
      if (!this.#saveFailed) this.#host.onMessage(`The line reached cannot be kept on disk: ${error.message}`);
      this.#saveFailed = true;
    });
  }
}

const offsetsOf = ({ workOffsets, activeOffset, g92, toolLength }: Setup): StoredOffsets => ({
  workOffsets,
  activeOffset,
  g92,
  toolLength,
});

const waitOf = (steps: readonly ApproachStep[]): number => steps.find((step) => step.kind === 'wait')?.seconds ?? 0;
