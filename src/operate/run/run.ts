import { isDeepStrictEqual } from 'node:util';
import type { Progress } from '../../controllers/controller.js';
import { MachineFault } from '../../controllers/transport.js';
import { withFile } from '../../files/file-error.js';
import type { JobProbe } from '../../job/job.js';
import { Refusal } from '../../machine/refusal.js';
import { minus } from '../../math/vector.js';
import { checkJob } from '../../plan/summary.js';
import { type RecordingFile, recordToFile } from '../../profile/recording/recording-file.js';
import { axisNames, LINEAR_AXES } from '../axes.js';
import type { Connection } from '../connection.js';
import { HandMoves } from '../hand-moves.js';
import { idleSetup } from '../idle-setup.js';
import type { JoinContext } from '../join/context.js';
import type { PausedJob } from '../join/job-zero.js';
import { joinJob, type Remainder } from '../join/join.js';
import { checkJoggedZero } from '../join/start.js';
import { zerosOf } from '../join/survey.js';
import { checkMapPlace } from '../map-zero.js';
import type { Preparation } from '../prepare.js';
import { probeAndJoin, storeOffsets } from '../probing/job-probe.js';
import {
  describeMeasurement,
  goToToolChange,
  knowsTool,
  measureTool,
  unmeasuredZeros,
} from '../probing/tool-sensor.js';
import { withPaths } from '../raw-run.js';
import { Checkpoint } from './checkpoint.js';
import { awaitOperator, type Pause, type PauseApproach, type Question } from './pause.js';
import { clearedAxes } from './resume-check.js';
import { type PauseEvent, streamToPause } from './stream.js';

/** How far a run has really come, by what the controller reports. */
export interface RunProgress {
  /** The source line. Everything before it is done. */
  readonly line: number;
  /** The planned seconds that are done, and the planned seconds in all. */
  readonly time: number;
  readonly duration: number;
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
  /** Called before the machine moves back to the job after a pause. False returns to the pause. */
  readonly onApproach?: (approach: PauseApproach) => Promise<boolean> | boolean;
}

/** What a run asks of its operator. */
export interface RunHost extends Connection {
  readonly signal: AbortSignal;
  onProgress(progress: RunProgress): void;
}

/** One run of a job: a stream of motion up to each pause, and a new join after it. */
export class Run {
  readonly #checkpoint: Checkpoint;
  #recording?: RecordingFile;
  #progress: RunProgress;
  /** The planned seconds before the present stream. */
  #elapsed = 0;

  constructor(
    private readonly host: RunHost,
    private readonly preparation: Preparation,
    private readonly options: RunOptions,
  ) {
    const { line, duration } = preparation.prepared;
    this.#progress = { line, time: 0, duration };
    this.#checkpoint = new Checkpoint(preparation, host);
  }

  async complete(): Promise<void> {
    const { controller, reference, signal } = this.host;
    const { job, first, file } = this.preparation;
    const { record } = this.options;
    signal.throwIfAborted();
    const details = { job: job.name, firmware: controller.firmware, machine: first.context.machine };
    if (record) this.#recording = withFile(record, () => recordToFile(record, details));
    controller.on('message', this.#onMessage);
    await reference.beginRun(this.preparation.zeros, first.setup.activeOffset);
    let outcome = 'done';
    try {
      await this.#followJob();
      const { context } = this.#checkpoint;
      // The zero that a job has probed for is its purpose.
      if (context.probes.length > 0) await storeOffsets(this.host, job, context);
      await file.remove().catch(() => {});
      this.#advance({ time: this.#progress.duration });
    } catch (error) {
      outcome = error instanceof Error ? error.message : 'stopped';
      const positionLost = error instanceof MachineFault && error.positionLost;
      if (positionLost) reference.lostAxes = LINEAR_AXES;
      else this.#checkpoint.position = controller.status.position;
      await this.#checkpoint.save(this.#progress.line, { positionLost, isAtRest: !(error instanceof MachineFault) });
      if (!(error instanceof MachineFault)) throw error;
      throw new MachineFault(`${job.name}:${this.#progress.line}: the job stopped at this line.\n${outcome}`, error);
    } finally {
      controller.off('message', this.#onMessage);
      const warning = await this.#recording?.close(outcome);
      if (warning) this.host.onMessage(warning);
    }
  }

  async #followJob(): Promise<void> {
    let part: Remainder | undefined = this.preparation.first;
    while (part) {
      this.#checkpoint.join(part);
      this.host.reference.rezeroed.clear();
      if (part !== this.preparation.first) this.#advance({ line: part.entry?.line ?? this.#progress.line });
      await this.#checkpoint.save(this.#progress.line);
      const pause = await this.#stream(part);
      if (!pause) return;
      this.#elapsed = this.#progress.time;
      this.#advance({ line: pause.line });
      this.#checkpoint.position = this.host.controller.status.position;
      await this.#checkpoint.save(pause.line, { isAtRest: !pause.probe });
      const pauses: number = (part.entry?.state.pauses ?? 0) + 1;
      part = await (pause.probe ? this.#probe(pause.probe, pauses) : this.#pause(pause, pauses));
    }
  }

  /** Progress is heard only here, since a macro in a pause has lines of its own. */
  #stream(part: Remainder): Promise<PauseEvent | undefined> {
    const { controller, state, motionOf, signal } = this.host;
    const { rawLines, job, first } = this.preparation;
    controller.on('progress', this.#onProgress);
    return streamToPause(part, motionOf, (motion) =>
      state.follow(
        this.#recording?.recorder.follow(motion) ?? motion,
        signal,
        rawLines && withPaths(rawLines, job, first.setup),
      ),
    ).finally(() => controller.off('progress', this.#onProgress));
  }

  async #probe(probe: JobProbe, pauses: number): Promise<Remainder | undefined> {
    const stop = { probe, pauses, context: this.#checkpoint.context };
    const { part, context, seconds } = await probeAndJoin(this.host, this.preparation.job, stop);
    this.#checkpoint.context = context;
    this.#elapsed += seconds;
    return part;
  }

  async #handMoves(): Promise<HandMoves> {
    const { machine, top } = this.#checkpoint.context;
    return HandMoves.begin(this.host.controller, {
      machine,
      top,
      job: this.#checkpoint.heights,
      signal: this.host.signal,
    });
  }

  async #measureTool(): Promise<void> {
    await this.#takeContext();
    this.host.onMessage(describeMeasurement(await measureTool(await this.#handMoves(), this.host.reference)));
  }

  /** The tool that Z was zeroed with is measured before it is taken out. */
  async #goToToolChange(): Promise<void> {
    const { reference } = this.host;
    if (!(await knowsTool(await this.#handMoves(), reference))) await this.#measureTool();
    await goToToolChange(await this.#handMoves(), reference);
  }

  /** Lends the machine out until the operator has agreed to a way back from where it then stands. */
  async #pause({ kind, frame, probe, reason, ...details }: PauseEvent, pauses: number): Promise<Remainder | undefined> {
    const { onPause, onApproach } = this.options;
    if (!onPause) throw new MachineFault('The job pauses here, and nobody is there to go on with it. Give `onPause`.');
    const left = await this.#takeContext();
    const measuresTool = reason === 'tool-change' && left.machine.toolSensor !== undefined;
    const pause = { ...details, reason: reason as Pause['reason'], ...(measuresTool && { measuresTool }) };
    for (let isAgreed = false; ; ) {
      if (!isAgreed) {
        if (measuresTool) await this.#goToToolChange();
        await this.#handOver(pauses, (signal) => onPause({ ...pause, signal }));
        const unmeasured = await unmeasuredZeros(await this.#takeContext(), this.host.reference);
        if (measuresTool || (left.machine.toolSensor && unmeasured.length > 0)) await this.#measureTool();
      }
      const context = await this.#takeContext();
      if (this.preparation.job.heightMap)
        checkMapPlace(this.preparation.job.name, { zero: left.workZero }, context.workZero);
      const isOnPath = left.isOnPath && !measuresTool && isDeepStrictEqual(context.setup, left.setup);
      const part = joinJob(this.preparation.job, { pauses }, { ...context, isOnPath });
      if (!part) return undefined;
      if (!measuresTool) checkJoggedZero(part.job.name, part.entry, left, context);
      const lost = this.host.reference.doubtAbout(zerosOf(part.entry, context.setup.activeOffset));
      const [doubt] = lost ? [lost] : part.doubts;
      if (doubt) throw new Refusal(part.job.name, details.line, `${doubt}.`);
      const { approach, warnings } = part;
      const duration = isOnPath
        ? this.#progress.duration + (approach.find((step) => step.kind === 'wait')?.seconds ?? 0)
        : this.#elapsed +
          (await checkJob(part.job, context.machine, { setup: part.setup, signal: this.host.signal })).duration;
      if (onApproach && approach.some((step) => 'to' in step)) {
        isAgreed = await this.#handOver(pauses, (signal) => onApproach({ ...pause, approach, warnings, signal }));
        if (!isAgreed || !isDeepStrictEqual((await this.#takeContext()).setup, context.setup)) continue;
      } else for (const warning of warnings) this.host.onMessage(`warning: ${warning}`);
      this.#advance({ duration });
      return part;
    }
  }

  #handOver<T>(pauses: number, ask: Question<T>): Promise<T> {
    const { controller, state, signal } = this.host;
    const pausedJob = async (): Promise<PausedJob> => {
      const { context, selected } = await this.#readContext();
      const {
        entry,
        heights,
        doubts = [],
      } = joinJob(this.preparation.job, { pauses }, { ...context, isOnPath: false }) ?? {};
      return {
        entry,
        heights,
        doubts,
        firstOffset: context.setup.activeOffset,
        selected,
        heightMap: this.preparation.job.heightMap,
        start: context.start,
      };
    };
    return state
      .handOver(() => awaitOperator(controller, signal, ask), pausedJob)
      .catch(async (error) => {
        // A zero that was set before a stop is the one to resume with.
        await this.#takeContext().catch(() => {});
        throw error;
      });
  }

  /** Takes on the zero that a pause has left, unless a restart or a reset has moved it. */
  async #takeContext(): Promise<JoinContext> {
    const { context } = await this.#readContext().finally(() => {
      const message = 'The controller restarted in the pause. Home the machine, or set the work zero again.';
      if (this.host.reference.lostAxes.length > 0) throw new MachineFault(message, { positionLost: true });
    });
    const cleared = axisNames(clearedAxes(this.#checkpoint.context.setup, context.setup));
    if (cleared) throw new MachineFault(`G92 or the tool length was cleared in the pause. Zero ${cleared} again.`);
    this.#checkpoint.context = context;
    return context;
  }

  /** The work offset and the spindle speed that the job began with are settled, whatever has been selected since. */
  async #readContext(): Promise<{ context: JoinContext; selected: number }> {
    const { controller } = this.host;
    const { context } = this.#checkpoint;
    const { activeOffset } = context.setup;
    const setup = await idleSetup(controller);
    const selected = setup.activeOffset;
    const reselected = minus(setup.workOffsets[selected], setup.workOffsets[activeOffset]);
    const workZero = minus(controller.status.workOffset, reselected);
    const { reference } = this.host;
    const known = { ...(await reference.travelTop()), rezeroed: reference.rezeroed };
    const settled = { ...setup, activeOffset, power: this.preparation.first.setup.power || setup.power };
    return { context: { ...context, ...known, setup: settled, workZero, overStopped: undefined }, selected };
  }

  readonly #onProgress = (progress: Progress): void => {
    const { status } = this.host.controller;
    const line = progress.line || this.#progress.line;
    const isNewLine = line !== this.#progress.line;
    this.#recording?.recorder.report({ ...status, ...progress });
    if (status.state === 'run') this.#checkpoint.position = status.position;
    this.#advance({ line, time: this.#elapsed + progress.time });
    if (isNewLine) void this.#checkpoint.save(line);
  };

  readonly #onMessage = (text: string): void => this.#recording?.recorder.note(text);

  #advance(change: Partial<RunProgress>): void {
    this.#progress = { ...this.#progress, ...change };
    this.host.onProgress(this.#progress);
  }
}
