import { EventEmitter } from 'node:events';
import { openController, openTransport } from '../controllers/connect.js';
import type { Controller, Coordinates, Status } from '../controllers/controller.js';
import { machineOf, profileOf } from '../controllers/describe.js';
import { MachineFault, type Transport } from '../controllers/transport.js';
import type { Job } from '../job/job.js';
import { AXIS_NAMES, type Machine } from '../machine/machine.js';
import { Refusal } from '../machine/refusal.js';
import type { Motion } from '../runtime/setpoints.js';
import { ALL_AXES, Bearings, linkOf } from './bearings.js';
import { demand, demandCoordinates, type JogOptions, jog, type ProbeOptions, probe } from './by-hand.js';
import { withSoftLimits } from './compare.js';
import { frameOf } from './frame.js';
import { checkLengthLine, inControllerTerms, type JobZero } from './job-zero.js';
import { inThisThread, inWorker, type MotionSource } from './motion/source.js';
import { idleSetup, type Preparation, type PreparedRun, type PrepareOptions, prepare } from './prepare.js';
import { ResumeFile } from './resume-point.js';
import { Run, type RunHost, type RunOptions, type RunProgress } from './run.js';

export interface ConnectOptions {
  /** The machine's profile. Without it, one is made from the controller's settings. */
  readonly machine?: Machine;
  /** Of a serial port. The profile's, unless given. */
  readonly baud?: number;
  /** Where resume points are kept, in place of the user's state folder. */
  readonly stateFolder?: string;
  readonly signal?: AbortSignal;
}

export interface OperatorEvents {
  /** A few times a second, for as long as the link is open. */
  status: [Status];
  /** With each status of a run, and once more when it has ended in any way. */
  progress: [RunProgress];
  /** Something that the controller or phstep has to say, in words. */
  message: [string];
  /** The link is gone for good. */
  lost: [Error];
}

interface Abortable {
  readonly signal?: AbortSignal;
}

/** Connects to the controller on a serial port, at `tcp://host:port`, or behind a link of your own. Nothing moves. */
export async function connect(port: string | Transport, options: ConnectOptions = {}): Promise<Operator> {
  const { machine, baud = machine?.link.baud, signal } = options;
  const transport = typeof port === 'string' ? await openTransport(port, baud, signal) : port;
  // A link of the caller's may run on a clock of its own, which the wall's must not hold up.
  const motionOf = typeof port === 'string' ? inWorker : inThisThread;
  const controller = await openController(transport, machine, signal);
  return new Operator(controller, linkOf(transport.name), motionOf, { ...options, baud });
}

/**
 * A connected machine. Lengths are mm and times are seconds.
 *
 * One method that returns a promise runs at a time. It rejects with a `Refusal` before anything has moved, with a
 * `MachineFault`, or with the reason of its `signal`. By then the machine rests with its tool off, if the link allows.
 */
export class Operator extends EventEmitter<OperatorEvents> {
  readonly #controller: Controller;
  readonly #link: string;
  readonly #bearings: Bearings;
  readonly #motionOf: MotionSource;
  readonly #options: ConnectOptions;
  readonly #preparations = new WeakMap<PreparedRun, Preparation>();
  #stopRun = new AbortController();
  /** What is under way: by hand, and a run, which lends the machine out in its pauses. */
  #task?: Promise<unknown>;
  #run?: Promise<unknown>;
  #isStreaming = false;
  /** A hold that comes before a run's motion waits for it. A controller would lose it, or answer no more questions. */
  #owesHold = false;
  /** `hasSent` tells that a line by hand may have started the tool. */
  #pause?: { readonly jobZero: () => Promise<JobZero | undefined>; hasSent?: boolean };

  /** @internal Use `connect`. */
  constructor(controller: Controller, link: string, motionOf: MotionSource, options: ConnectOptions) {
    super();
    this.#controller = controller;
    this.#link = link;
    this.#bearings = new Bearings(link, options.stateFolder);
    this.#motionOf = motionOf;
    this.#options = options;
    controller.on('status', (status) => this.#guard(() => this.emit('status', status)));
    controller.on('message', (text) => this.#guard(() => this.emit('message', text)));
    controller.on('lost', (fault) => this.#guard(() => this.emit('lost', fault)));
  }

  /** The controller's name and version. */
  get firmware(): string {
    return this.#controller.firmware;
  }

  /** What the controller last said of itself. It is fresh when a method has just ended. */
  get status(): Status {
    return this.#controller.status;
  }

  /** The profile in force: the one given, or else one made from the controller's settings. */
  profile(): Promise<Machine> {
    return this.#byHand(() => this.#profile());
  }

  /** The text of a profile that matches the controller's settings. */
  describe(): Promise<string> {
    return this.#byHand(async () => profileOf(await this.#controller.settings(), this.#options.baud));
  }

  home({ signal }: Abortable = {}): Promise<void> {
    return this.#byHand(async () => {
      await this.#controller.home(signal);
      await this.#bearings.referenced(ALL_AXES);
    });
  }

  /** Clears an alarm, or drops what an earlier sender left on hold. Nothing moves. */
  unlock(): Promise<void> {
    return this.#byHand(() => this.#controller.unlock());
  }

  /** Moves in a straight line with the tool off, within the travel. */
  jog(coordinates: Coordinates, options: JogOptions = {}): Promise<void> {
    return this.#byHand(async () => jog(this.#controller, await this.#limits(), coordinates, options));
  }

  /** Shifts the work origin in force, for good, so that the present position has these work coordinates. */
  zero(work: Coordinates): Promise<void> {
    return this.#byHand(async () => {
      demandCoordinates('zero', work);
      await this.#controller.zero(await this.#forJob('zero', work));
      await this.#bearings.referenced(ALL_AXES.filter((axis) => work[AXIS_NAMES[axis]] !== undefined));
    });
  }

  /** Sets the work Z from a touch plate, and ends 3 mm above it. Gives the machine Z of the plate's top. */
  probe(options: ProbeOptions): Promise<number> {
    return this.#byHand(async () => {
      const { z } = await this.#forJob('probe', { z: 0 });
      const plate = await probe(this.#controller, await this.#limits(), options, z);
      await this.#bearings.referenced([2]);
      return plate;
    });
  }

  /** Sends one line in the controller's own language, waits for the motion that it causes, and gives the answer. */
  send(line: string, { signal }: Abortable = {}): Promise<string[]> {
    return this.#byHand(async () => {
      const pause = this.#pause;
      if (pause) {
        await checkLengthLine(line, pause.jobZero);
        pause.hasSent = true;
      }
      return this.#controller.send(line, signal);
    });
  }

  /** The line that a job's last run reached, and when, if that run did not finish. */
  async resumePoint(job: Pick<Job, 'name'>): Promise<{ line: number; saved: Date } | undefined> {
    const point = await new ResumeFile(job.name, this.#options.stateFolder).read();
    return point && { line: point.line, saved: new Date(point.saved) };
  }

  /** Checks the profile against the controller, and plans the whole job from where the machine stands. Nothing moves. */
  prepare(job: Job, options: PrepareOptions = {}): Promise<PreparedRun> {
    return this.#asRun(options.signal, async (signal) => {
      demand(job.name, 'the line to start at', options.fromLine, 0);
      const all = { ...options, signal, stateFolder: this.#options.stateFolder };
      const preparation = await prepare(this.#controller, await this.#profile(), job, all);
      this.#preparations.set(preparation.prepared, preparation);
      return preparation.prepared;
    });
  }

  /**
   * Traces the bounds above the work with the tool off, and comes back, so that `prepared` can still be run.
   * Where its approach would lift the tool first, it stays up, and the job has to be prepared again.
   */
  frame(prepared: PreparedRun, options: Abortable = {}): Promise<void> {
    return this.#asRun(options.signal, async (signal) => {
      const preparation = await this.#stillValid(prepared);
      const { machine, setup } = preparation;
      await this.#follow(this.#motionOf(frameOf(preparation), machine, setup), signal).finally(this.#endOverride);
    });
  }

  /** Runs a prepared job to its end. Until then, the line reached is kept on disk for `prepare`'s `resume`. */
  run(prepared: PreparedRun, options: RunOptions = {}): Promise<void> {
    return this.#asRun(options.signal, async (signal) => {
      const host: RunHost = {
        controller: this.#controller,
        link: this.#link,
        motionOf: this.#motionOf,
        follow: (motion) => this.#follow(motion, signal),
        onProgress: (progress) => this.#guard(() => this.emit('progress', progress)),
        onMessage: (text) => this.#guard(() => this.emit('message', text)),
        handOver: (wait, jobZero) => this.#handOver(wait, jobZero),
      };
      await new Run(host, await this.#stillValid(prepared), { ...options, signal })
        .complete()
        .finally(this.#endOverride);
    });
  }

  /** Brakes along the path. A laser goes off, and a spindle keeps turning. */
  hold(): void {
    if (this.#run && !this.#pause && !this.#isStreaming) this.#owesHold = true;
    else this.#controller.hold();
  }

  /** Goes on after a hold, or after the door has been closed. */
  resume(): void {
    this.#owesHold = false;
    this.#controller.resume();
  }

  /** Scales the feed, from 0.1 to 2, as far as the controller's limits allow. It is back at 1 when a run or a frame ends. */
  override(factor: number): void {
    demand('override', 'the factor', factor, 0);
    this.#controller.override(factor);
  }

  /** Stops what is under way, and lets go of the port. */
  async close(): Promise<void> {
    this.#stopRun.abort(new MachineFault('The link was closed.'));
    // A task in a pause is ended by closing the controller.
    if (!this.#pause || !this.#task) await this.#run;
    await this.#controller.close();
    await this.#run;
  }

  /** A listener that throws must not end the process while the tool is on: the run stops, and rejects with its error. */
  #guard(emit: () => void): void {
    try {
      emit();
    } catch (error) {
      if (!this.#run) throw error;
      this.#stopRun.abort(error);
    }
  }

  readonly #endOverride = (): void => {
    if (this.status.override !== 1) this.#controller.override(1);
  };

  async #profile(): Promise<Machine> {
    return this.#options.machine ?? machineOf(await this.#controller.settings());
  }

  async #limits(): Promise<Machine> {
    return withSoftLimits(await this.#profile(), await this.#controller.settings());
  }

  async #byHand<T>(work: () => Promise<T>): Promise<T> {
    if (this.#task || (this.#run && !this.#pause)) throw busy();
    const result = this.#bearings.keep(this.#controller, work).finally(() => {
      this.#task = undefined;
    });
    this.#task = result.catch(() => {});
    return result;
  }

  async #asRun<T>(signal: AbortSignal | undefined, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    if (this.#task || this.#run) throw busy();
    this.#stopRun = new AbortController();
    this.#owesHold = false;
    const either = AbortSignal.any([this.#stopRun.signal, ...(signal ? [signal] : [])]);
    const result = this.#bearings
      .keep(this.#controller, () => work(either))
      .finally(() => {
        this.#run = undefined;
      });
    this.#run = result.catch(() => {});
    return result;
  }

  async #follow(motion: AsyncIterable<Motion> | Iterable<Motion>, signal: AbortSignal): Promise<void> {
    const begin = (): void => {
      this.#isStreaming = true;
      if (this.#owesHold) this.#controller.hold();
      this.#owesHold = false;
    };
    async function* begun(): AsyncGenerator<Motion> {
      begin();
      yield* motion;
    }
    await this.#controller.run(begun(), signal).finally(() => {
      this.#isStreaming = false;
    });
  }

  async #handOver(wait: () => Promise<void>, jobZero: () => Promise<JobZero | undefined>): Promise<void> {
    const pause = { jobZero, hasSent: false };
    const takeBack = async (): Promise<void> => {
      this.#pause = undefined;
      await this.#task;
      if (pause.hasSent) await this.#controller.send('M5 M9');
    };
    this.#pause = pause;
    try {
      await wait();
    } catch (error) {
      await takeBack().catch(() => {});
      throw error;
    }
    await takeBack();
  }

  /** In a pause, a zero is meant for the job, whose own may lie elsewhere than the controller's. */
  async #forJob(what: string, work: Coordinates): Promise<Coordinates> {
    const own = inControllerTerms(what, work, await this.#pause?.jobZero());
    if (AXIS_NAMES.some((name) => Math.abs((own[name] ?? 0) - (work[name] ?? 0)) > 1e-3)) {
      const text = "This is the job's own zero. The position shown lacks the G92 or the tool length that the job adds.";
      this.#guard(() => this.emit('message', text));
    }
    return own;
  }

  async #stillValid(prepared: PreparedRun): Promise<Preparation> {
    const preparation = this.#preparations.get(prepared);
    if (!preparation) throw new TypeError("This is not what this operator's `prepare` gave.");
    if (JSON.stringify(await idleSetup(this.#controller)) === JSON.stringify(preparation.setup)) return preparation;
    const reason = 'the machine has moved, or its work zero has, since the job was checked. Start it again.';
    throw new Refusal(preparation.job.name, undefined, reason);
  }
}

const busy = (): MachineFault => new MachineFault('The machine is busy. Wait, or stop what it does.');
