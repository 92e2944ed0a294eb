import { EventEmitter } from 'node:events';
import { isDeepStrictEqual } from 'node:util';
import { openController, openTransport } from '../controllers/connect.js';
import type { Controller, Coordinates, ProgramLine, Status } from '../controllers/controller.js';
import { machineOf, profileOf } from '../controllers/describe.js';
import { OperationLock } from '../controllers/lock.js';
import { MachineFault, type Transport } from '../controllers/transport.js';
import type { Job } from '../job/job.js';
import { AXIS_NAMES, liftsByZ, type Machine } from '../machine/machine.js';
import { Refusal } from '../machine/refusal.js';
import { toolOffLine } from '../machine/servo.js';
import type { Vec3 } from '../math/vector.js';
import { checkJob } from '../plan/summary.js';
import type { Motion } from '../runtime/setpoints.js';
import { type BeamOptions, focusJob } from './beam.js';
import {
  type Coolant,
  coolantLine,
  demand,
  demandCoordinates,
  type JogOptions,
  jog,
  spindleLine,
  workSystemLine,
} from './by-hand.js';
import { compareProfile, withSoftLimits } from './compare.js';
import { type FrameOptions, frameOf } from './frame.js';
import { type GoToOptions, goTo, HandMoves } from './hand-moves.js';
import { idleSetup } from './idle-setup.js';
import { checkLengthLine, checkSharedZero, inControllerTerms, type PausedJob } from './join/job-zero.js';
import { type Doubts, doubtAbout } from './known.js';
import { runMacro } from './macro.js';
import { inThisThread, inWorker, type MotionSource } from './motion/source.js';
import { type Preparation, type PreparedRun, type PrepareOptions, prepare } from './prepare.js';
import {
  type Bore,
  type BoreOptions,
  boreCycle,
  type CornerOptions,
  cornerCycle,
  faceCycle,
  type ProbeCycle,
  type ProbeOptions,
} from './probing/cycles.js';
import {
  awaitsMeasuring,
  goToToolChange,
  knowsTool,
  measureTool,
  type ToolMeasurement,
} from './probing/tool-sensor.js';
import { withPaths } from './raw-run.js';
import { ALL_AXES, axisNames, ReferenceState } from './reference.js';
import { ResumeFile } from './run/resume-point.js';
import { Run, type RunHost, type RunOptions, type RunProgress } from './run/run.js';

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

type Abortable = Pick<ConnectOptions, 'signal'>;

/** What an operator is doing, unless it is idle. */
type OperatorState = { readonly name: 'manual' | 'moving' } | Planning | Paused;
/** A run is about to move. A hold waits for the motion, since a controller would lose it. */
type Planning = { readonly name: 'planning'; isHeld?: boolean };
/** A run lends the machine out for manual operations. A line that is sent may start the tool. */
type Paused = { name: 'paused'; lock: OperationLock<OperatorState>; job: () => Promise<PausedJob>; hasSent?: boolean };

/** Connects to the controller on a serial port, at `tcp://host:port`, or behind a link of your own. Nothing moves. */
export async function connect(port: string | Transport, options: ConnectOptions = {}): Promise<Operator> {
  const { machine, baud = machine?.link.baud, signal } = options;
  const transport = typeof port === 'string' ? await openTransport(port, baud, signal) : port;
  // A link of the caller's may run on a clock of its own, which the wall's must not hold up.
  const motionOf = typeof port === 'string' ? inWorker : inThisThread;
  const controller = await openController(transport, machine, signal);
  return new Operator(controller, transport.name, motionOf, { ...options, baud });
}

/**
 * A connected machine. Lengths are mm and times are seconds.
 *
 * One method that returns a promise runs at a time. It rejects with a `Refusal` before anything has moved, with a
 * `MachineFault`, or with the reason of its `signal`. By then the machine rests with its tool off, if the link allows.
 */
export class Operator extends EventEmitter<OperatorEvents> {
  readonly #controller: Controller;
  readonly #reference: ReferenceState;
  readonly #motionOf: MotionSource;
  readonly #options: ConnectOptions;
  readonly #preparations = new WeakMap<PreparedRun, Preparation>();
  #stopRun = new AbortController();
  /** Its holder is the operator's state. */
  readonly #lock = new OperationLock<OperatorState>();

  /** @internal Use `connect`. */
  constructor(controller: Controller, port: string, motionOf: MotionSource, options: ConnectOptions) {
    super();
    this.#controller = controller;
    this.#reference = new ReferenceState(controller, port, options.stateFolder, options.machine);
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

  /** Whether the controller has restarted or lost its position, and some axis has not been homed or zeroed since. */
  get restarted(): boolean {
    return this.#reference.lostAxes.length > 0;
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
      await this.#reference.homed();
      const lost = axisNames(this.#reference.lostAxes);
      const text = `The work zero of ${lost} was set while the machine was not homed, and has moved. Set it again.`;
      if (lost) this.#guard(() => this.emit('message', text));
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
      await this.#reference.referenced(ALL_AXES.filter((axis) => work[AXIS_NAMES[axis]] !== undefined));
    });
  }

  /** Lifts to the clearance height, and goes to a place with the tool off. It comes down only if the place has a Z. */
  goTo(place: Coordinates, options: GoToOptions = {}): Promise<void> {
    return this.#byMoves(options.signal, async (moves) => {
      await this.#checkPlace(moves, place, options);
      await goTo(moves, place, options);
    });
  }

  /** Zeroes one axis with a touch plate, and ends 3 mm from it. Gives the axis's machine coordinate at the touch. */
  async probe(options: ProbeOptions): Promise<number> {
    return this.#zeroBy(faceCycle(options), options.signal);
  }

  /** Zeroes X, Y and Z at a corner of the work, starting above a plate that lies on it. Gives its machine position. */
  async probeCorner(options: CornerOptions): Promise<Vec3> {
    return this.#zeroBy(cornerCycle(options), options.signal);
  }

  /** Zeroes X and Y at the centre of the bore that the tool stands in, and ends there. */
  async probeBore(options: BoreOptions = {}): Promise<Bore> {
    return this.#zeroBy(boreCycle(options), options.signal);
  }

  /** Measures the tool at the profile's sensor, and shifts the work zero by its difference from the last one. */
  measureTool({ signal }: Abortable = {}): Promise<ToolMeasurement> {
    return this.#byMoves(signal, (moves) => measureTool(moves, this.#reference));
  }

  /** Lifts and goes to where tools are changed, as for a broken bit. `measureTool` must follow before a job cuts. */
  goToToolChange({ signal }: Abortable = {}): Promise<void> {
    return this.#byMoves(signal, async (moves) => {
      if (await knowsTool(moves, this.#reference)) return goToToolChange(moves, this.#reference);
      const advice = 'Measure the one that it was zeroed with. If that is broken, change it and zero Z again.';
      throw new Refusal('tool sensor', undefined, `no tool has been measured since Z was zeroed. ${advice}`);
    });
  }

  /** Runs the G-code file that the profile names so, from where the machine stands. What it sets with G10 is stored. */
  macro(name: string, { signal }: Abortable = {}): Promise<void> {
    const onMessage = (text: string): void => this.#guard(() => this.emit('message', text));
    return this.#byMoves(signal, async (moves) => {
      checkSharedZero(name, await this.#pause?.job(), this.status.workOffset, 'Use `jog`, `zero` or `probe`.');
      await runMacro(moves, name, this.#motionOf, await this.#doubts(moves), { reference: this.#reference, onMessage });
    });
  }

  /** Puts one of `G54` to `G59` in force. */
  selectWorkSystem(name: string): Promise<void> {
    return this.#byHand(
      async () => void (await this.#controller.send(workSystemLine(await idleSetup(this.#controller), name))),
    );
  }

  /** Starts the spindle at an `S` value, in reverse if that is negative, or stops it at 0. A move by hand stops it too. */
  spindle(speed: number): Promise<void> {
    return this.#byHand(async () => void (await this.#send(spindleLine(await this.#profile(), speed))));
  }

  coolant(coolant: Coolant): Promise<void> {
    return this.#byHand(async () => void (await this.#send(coolantLine(await this.#controller.settings(), coolant))));
  }

  /** Sends one line in the controller's own language, waits for the motion that it causes, and gives the answer. */
  send(line: string, { signal }: Abortable = {}): Promise<string[]> {
    return this.#byHand(() => this.#send(line, signal));
  }

  /** The line that a job's last run reached, and when, if that run did not finish. */
  async resumePoint(job: Pick<Job, 'name'>): Promise<{ line: number; saved: Date } | undefined> {
    const point = await new ResumeFile(job.name, this.#options.stateFolder).read();
    return point && { line: point.line, saved: new Date(point.saved) };
  }

  /** Checks the profile against the controller, and plans the whole job from where the machine stands. Nothing moves. */
  prepare(job: Job, options: PrepareOptions = {}): Promise<PreparedRun> {
    return this.#asRun(options.signal, async (signal) => {
      const profile = await this.#profile();
      const preparation = await prepare(this.#controller, this.#reference, profile, job, { ...options, signal });
      this.#preparations.set(preparation.prepared, preparation);
      return preparation.prepared;
    });
  }

  /**
   * Traces the box around the cuts above the work, and comes back, so that `prepared` can still be run. The tool is off,
   * unless a laser is given a `power`.
   * Where its approach would lift the tool first, it stays up, and the job has to be prepared again.
   */
  frame(prepared: PreparedRun, options: FrameOptions = {}): Promise<void> {
    return this.#asRun(options.signal, async (signal) => {
      const preparation = await this.#stillValid(prepared);
      const { machine, setup } = preparation.first.context;
      const frame = frameOf(preparation, options);
      // A lower override would keep the beam lit past its time.
      if (options.power !== undefined) this.#endOverride();
      await this.#follow(this.#motionOf(frame, machine, setup), signal).finally(this.#endOverride);
    });
  }

  /** Lights a laser at low power where it stands, for 10 s unless told otherwise. The spot moves 0.5 mm to and fro in X. */
  focus(options: BeamOptions): Promise<void> {
    return this.#asRun(options.signal, async (signal) => {
      compareProfile(await this.#profile(), await this.#controller.settings());
      const [machine, setup] = [await this.#limits(), await idleSetup(this.#controller)];
      const job = focusJob(machine, setup.position, options);
      await checkJob(job, machine, { setup, signal });
      this.#endOverride();
      await this.#follow(this.#motionOf(job, machine, setup), signal).finally(this.#endOverride);
    });
  }

  /** Runs a prepared job to its end. Until then, the line reached is kept on disk for `prepare`'s `resume`. */
  run(prepared: PreparedRun, options: RunOptions = {}): Promise<void> {
    return this.#asRun(options.signal, async (signal) => {
      const preparation = await this.#stillValid(prepared);
      const { rawLines, job, first } = preparation;
      const host: RunHost = {
        controller: this.#controller,
        reference: this.#reference,
        motionOf: this.#motionOf,
        signal,
        follow: (motion) => this.#follow(motion, signal, rawLines && withPaths(rawLines, job, first.setup)),
        onProgress: (progress) => this.#guard(() => this.emit('progress', progress)),
        onMessage: (text) => this.#guard(() => this.emit('message', text)),
        handOver: (wait, pausedJob) => this.#handOver(wait, pausedJob),
      };
      const run = new Run(host, preparation, options);
      await run.complete().finally(this.#endOverride);
    });
  }

  /** Brakes along the path. A laser goes off, and a spindle keeps turning. */
  hold(): void {
    const state = this.#lock.current;
    if (state?.name === 'planning') state.isHeld = true;
    else this.#controller.hold();
  }

  /** Goes on after a hold, or after the door has been closed. */
  resume(): void {
    const state = this.#lock.current;
    if (state?.name === 'planning') state.isHeld = false;
    this.#controller.resume();
  }

  /** Scales the feed, from 0.1 to 2, as far as the controller's limits allow. It is back at 1 when a run or a frame ends. */
  override(factor: number): void {
    demand('override', 'the factor', factor, 'positive');
    this.#controller.override(factor);
  }

  /** Stops what is under way, and lets go of the port. */
  async close(): Promise<void> {
    this.#stopRun.abort(new MachineFault('The link was closed.'));
    // A manual operation is ended by closing the controller.
    if ((this.#pause?.lock ?? this.#lock).current?.name !== 'manual') await this.#lock.released;
    await this.#controller.close();
    await this.#lock.released;
  }

  /** A listener that throws must not end the process while the tool is on: the run stops, and rejects with its error. */
  #guard(emit: () => void): void {
    try {
      emit();
    } catch (error) {
      if ((this.#lock.current?.name ?? 'manual') === 'manual') throw error;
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

  get #pause(): Paused | undefined {
    const state = this.#lock.current;
    return state?.name === 'paused' ? state : undefined;
  }

  #byHand<T>(work: () => Promise<T>): Promise<T> {
    return (this.#pause?.lock ?? this.#lock).run({ name: 'manual' }, () => this.#reference.track(work));
  }

  async #send(line: string, signal?: AbortSignal): Promise<string[]> {
    const pause = this.#pause;
    if (pause) {
      await checkLengthLine(line, pause.job);
      pause.hasSent = true;
    }
    return this.#controller.send(line, signal);
  }

  /** A manual operation of several moves. */
  #byMoves<T>(signal: AbortSignal | undefined, work: (moves: HandMoves) => Promise<T>): Promise<T> {
    return this.#byHand(async () => {
      const machine = await this.#limits();
      const travel = await this.#reference.travelTop();
      const job = this.#pause
        ? (await this.#pause.job()).heights
        : await this.#reference.heightsOfStop({ setup: await idleSetup(this.#controller), ...travel });
      return work(await HandMoves.begin(this.#controller, { machine, ...travel, job, signal }));
    });
  }

  async #doubts(moves: HandMoves): Promise<Doubts> {
    const lostAxes = this.#pause ? this.#reference.lostAxes : await this.#reference.allLostAxes();
    return { ...moves.context, lostAxes, isUnmeasured: await awaitsMeasuring(moves, this.#reference) };
  }

  /** Refuses a place whose coordinates may not mean where the tool's tip would be. */
  async #checkPlace(moves: HandMoves, place: Coordinates, { onMachine }: GoToOptions): Promise<void> {
    const named = ALL_AXES.filter((axis) => place[AXIS_NAMES[axis]] !== undefined);
    // Unless the machine is homed, the clearance height counts from the work zero.
    const lift = moves.context.top === undefined && liftsByZ(moves.machine.tool) ? [2] : [];
    const reliance = onMachine ? { work: lift, machine: named } : { work: [...named, ...lift], machine: [] };
    const doubt = doubtAbout(reliance, await this.#doubts(moves));
    if (doubt) throw new Refusal('goto', undefined, doubt);
    if (!onMachine && place.z !== undefined)
      checkSharedZero('goto', await this.#pause?.job(), this.status.workOffset, 'Leave Z out, and jog down.');
  }

  /** The zero is set last and on all axes at once, so a cycle that fails leaves it as it was. */
  #zeroBy<T>({ axes, run }: ProbeCycle<T>, signal?: AbortSignal): Promise<T> {
    const on = (value: (axis: number) => number): Coordinates =>
      Object.fromEntries(axes.map((axis) => [AXIS_NAMES[axis], value(axis)]));
    return this.#byMoves(signal, async (moves) => {
      const shift = await this.#forJob(
        'probe',
        on(() => 0),
      );
      const { zero, result } = await run(moves);
      await moves.confirmPosition();
      const of = (coordinates: Coordinates, axis: number): number => coordinates[AXIS_NAMES[axis]] ?? 0;
      await this.#controller.zero(on((axis) => of(shift, axis) + moves.position[axis] - of(zero, axis)));
      await this.#reference.referenced(axes);
      return result;
    });
  }

  #asRun<T>(signal: AbortSignal | undefined, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    return this.#lock.run({ name: 'planning' }, () => {
      this.#stopRun = new AbortController();
      const either = AbortSignal.any([this.#stopRun.signal, ...(signal ? [signal] : [])]);
      return this.#reference.track(() => work(either));
    });
  }

  async #follow(
    motion: AsyncIterable<Motion> | Iterable<Motion>,
    signal: AbortSignal,
    program?: Iterable<ProgramLine>,
  ): Promise<void> {
    const [lock, controller] = [this.#lock, this.#controller];
    async function* begun(): AsyncGenerator<Motion> {
      if (lock.current?.name === 'planning' && lock.current.isHeld) controller.hold();
      lock.current = { name: 'moving' };
      yield* motion;
    }
    await controller.run(begun(), signal, program).finally(() => {
      lock.current = { name: 'planning' };
    });
  }

  async #handOver<T>(wait: () => Promise<T>, job: Paused['job']): Promise<T> {
    const pause: Paused = { name: 'paused', lock: new OperationLock(), job };
    this.#lock.current = pause;
    const [answer] = await Promise.allSettled([wait()]);
    this.#lock.current = { name: 'planning' };
    await pause.lock.released;
    const toolOff = pause.hasSent ? this.#controller.send(`${toolOffLine(this.#options.machine?.tool)} M9`) : undefined;
    if (answer.status === 'fulfilled') return Promise.resolve(toolOff).then(() => answer.value);
    await toolOff?.catch(() => {});
    throw answer.reason;
  }

  /** In a pause, a zero is meant for the job, whose own may lie elsewhere than the controller's. */
  async #forJob(what: string, work: Coordinates): Promise<Coordinates> {
    const job = await this.#pause?.job();
    const own = job ? inControllerTerms(what, work, job, this.status.workOffset) : work;
    if (AXIS_NAMES.some((name) => Math.abs((own[name] ?? 0) - (work[name] ?? 0)) > 1e-3)) {
      const text = "This is the job's own zero. The position shown lacks the G92 or the tool length that the job adds.";
      this.#guard(() => this.emit('message', text));
    }
    return own;
  }

  async #stillValid(prepared: PreparedRun): Promise<Preparation> {
    const preparation = this.#preparations.get(prepared);
    if (!preparation) throw new TypeError("This is not what this operator's `prepare` gave.");
    const { machine, setup } = preparation.first.context;
    const now = await idleSetup(this.#controller);
    // Lighting a beam or lifting a pen leaves another S in the controller, which only a spindle's job goes by.
    const power = liftsByZ(machine.tool) ? now.power : setup.power;
    if (isDeepStrictEqual({ ...now, power }, { ...setup, power: setup.power })) return preparation;
    const reason = 'the machine has moved, or its work zero has, since the job was checked. Start it again.';
    throw new Refusal(preparation.job.name, undefined, reason);
  }
}
