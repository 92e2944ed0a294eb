import { EventEmitter } from 'node:events';
import { isDeepStrictEqual } from 'node:util';
import { openController, openTransport } from '../controllers/connect.js';
import type { Controller, Coordinates, Status } from '../controllers/controller.js';
import { profileOf } from '../controllers/describe.js';
import type { Transport } from '../controllers/transport.js';
import type { HeightMap } from '../job/height-map.js';
import type { Job } from '../job/job.js';
import { liftsByZ, type Machine } from '../machine/machine.js';
import { Refusal } from '../machine/refusal.js';
import { toolOffLine } from '../machine/servo.js';
import type { Vec3 } from '../math/vector.js';
import { checkJob } from '../plan/summary.js';
import { type BeamOptions, focusJob } from './beam.js';
import { type Coolant, coolantLine, demand, type JogOptions, jog, spindleLine, workSystemLine } from './by-hand.js';
import { compareProfile } from './compare.js';
import { type Connection, limitsInForce, profileInForce } from './connection.js';
import { type FrameOptions, frameOf } from './frame.js';
import type { GoToOptions } from './hand-moves.js';
import { idleSetup } from './idle-setup.js';
import { byMoves, goToPlace, macro, noteHoming, send, zero, zeroBy } from './manual.js';
import { fillMap, planMap, type RezeroOptions, rezero } from './mapping.js';
import { inThisThread, inWorker, type MotionSource } from './motion/source.js';
import { type Preparation, type PreparedRun, type PrepareOptions, prepare } from './prepare.js';
import {
  type Bore,
  type BoreOptions,
  boreCycle,
  type CornerOptions,
  cornerCycle,
  faceCycle,
  type ProbeOptions,
} from './probing/cycles.js';
import type { GridOptions, MapOptions } from './probing/height-map.js';
import { goToToolChange, knowsTool, measureTool, type ToolMeasurement } from './probing/tool-sensor.js';
import { ReferenceState } from './reference.js';
import { ResumeFile } from './run/resume-point.js';
import { Run, type RunOptions, type RunProgress } from './run/run.js';
import { OperatorState } from './state.js';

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
  readonly #connection: Connection;
  readonly #controller: Controller;
  readonly #reference: ReferenceState;
  readonly #state: OperatorState;
  readonly #baud?: number;
  readonly #preparations = new WeakMap<PreparedRun, Preparation>();

  /** @internal Use `connect`. */
  constructor(controller: Controller, port: string, motionOf: MotionSource, options: ConnectOptions) {
    super();
    const { machine, stateFolder, baud } = options;
    const reference = new ReferenceState(controller, port, stateFolder, machine);
    const state = new OperatorState(controller, reference, machine?.tool);
    const onMessage = (text: string): void => state.guard(() => this.emit('message', text));
    this.#connection = { controller, reference, state, motionOf, machine, onMessage };
    [this.#controller, this.#reference, this.#state, this.#baud] = [controller, reference, state, baud];
    controller.on('status', (status) => state.guard(() => this.emit('status', status)));
    controller.on('message', onMessage);
    controller.on('lost', (fault) => state.guard(() => this.emit('lost', fault)));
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
    return this.#state.byHand(() => profileInForce(this.#connection));
  }

  /** The text of a profile that matches the controller's settings. */
  describe(): Promise<string> {
    return this.#state.byHand(async () => profileOf(await this.#controller.settings(), { baud: this.#baud }));
  }

  home({ signal }: Abortable = {}): Promise<void> {
    return this.#state.byHand(async () => {
      await this.#controller.home(signal);
      await noteHoming(this.#connection, true);
    });
  }

  /** Clears an alarm, or drops what an earlier sender left on hold. Nothing moves. */
  unlock(): Promise<void> {
    return this.#state.byHand(() => this.#controller.unlock());
  }

  /** Moves in a straight line with the tool off, within the travel. */
  jog(coordinates: Coordinates, options: JogOptions = {}): Promise<void> {
    return this.#state.byHand(async () =>
      jog(this.#controller, await limitsInForce(this.#connection), coordinates, options),
    );
  }

  /** Shifts the work origin in force, for good, so that the present position has these work coordinates. */
  zero(work: Coordinates): Promise<void> {
    return this.#state.byHand(() => zero(this.#connection, work));
  }

  /** Lifts to the clearance height, and goes to a place with the tool off. It comes down only if the place has a Z. */
  goTo(place: Coordinates, options: GoToOptions = {}): Promise<void> {
    return goToPlace(this.#connection, place, options);
  }

  /** Zeroes one axis with a touch plate, and ends 3 mm from it. Gives the axis's machine coordinate at the touch. */
  async probe(options: ProbeOptions): Promise<number> {
    return zeroBy(this.#connection, faceCycle(options), options.signal);
  }

  /** Zeroes X, Y and Z at a corner of the work, starting above a plate that lies on it. Gives its machine position. */
  async probeCorner(options: CornerOptions): Promise<Vec3> {
    return zeroBy(this.#connection, cornerCycle(options), options.signal);
  }

  /** Zeroes X and Y at the centre of the bore that the tool stands in, and ends there. */
  async probeBore(options: BoreOptions = {}): Promise<Bore> {
    return zeroBy(this.#connection, boreCycle(options), options.signal);
  }

  /** A height map over a job's cuts, under the present work zero, with no point probed yet. Nothing moves. */
  planMap(job: Job, options: GridOptions = {}): Promise<HeightMap> {
    return planMap(this.#connection, job, options);
  }

  /** Probes the points that a map lacks, and gives the finished map. */
  probeMap(map: HeightMap, options: MapOptions = {}): Promise<HeightMap> {
    return fillMap(this.#connection, map, options);
  }

  /** After a tool change: touches the work below the tool, and zeroes Z so that a map holds. Gives it with the new zero. */
  rezeroMap(map: HeightMap, options: RezeroOptions = {}): Promise<HeightMap> {
    return rezero(this.#connection, map, options);
  }

  /** Measures the tool at the profile's sensor, and shifts the work zero by its difference from the last one. */
  measureTool({ signal }: Abortable = {}): Promise<ToolMeasurement> {
    return byMoves(this.#connection, signal, (moves) => measureTool(moves, this.#reference));
  }

  /** Lifts and goes to where tools are changed, as for a broken bit. `measureTool` must follow before a job cuts. */
  goToToolChange({ signal }: Abortable = {}): Promise<void> {
    return byMoves(this.#connection, signal, async (moves) => {
      if (await knowsTool(moves, this.#reference)) return goToToolChange(moves, this.#reference);
      const advice = 'Measure the one that it was zeroed with. If that is broken, change it and zero Z again.';
      throw new Refusal('tool sensor', undefined, `no tool has been measured since Z was zeroed. ${advice}`);
    });
  }

  /** Runs the G-code file that the profile names so, from where the machine stands. What it sets with G10 is stored. */
  macro(name: string, { signal }: Abortable = {}): Promise<void> {
    return macro(this.#connection, name, signal);
  }

  /** Puts one of `G54` to `G59` in force. */
  selectWorkSystem(name: string): Promise<void> {
    return this.#state.byHand(
      async () => void (await this.#controller.send(workSystemLine(await idleSetup(this.#controller), name))),
    );
  }

  /** Starts the spindle at an `S` value, in reverse if that is negative, or stops it at 0. A move by hand stops it too. */
  spindle(speed: number): Promise<void> {
    return this.#state.byHand(
      async () => void (await send(this.#connection, spindleLine(await profileInForce(this.#connection), speed))),
    );
  }

  coolant(coolant: Coolant): Promise<void> {
    return this.#state.byHand(
      async () => void (await send(this.#connection, coolantLine(await this.#controller.settings(), coolant))),
    );
  }

  /** Turns the tool and the coolant off, or lifts a servo pen. */
  async toolOff(): Promise<void> {
    await this.send(`${toolOffLine(this.#connection.machine?.tool)} M9`);
  }

  /** Sends one line in the controller's own language, waits for the motion that it causes, and gives the answer. */
  send(line: string, { signal }: Abortable = {}): Promise<string[]> {
    return this.#state.byHand(() => send(this.#connection, line, signal));
  }

  /** The line that a job's last run reached, and when, if that run did not finish. */
  async resumePoint(job: Pick<Job, 'name'>): Promise<{ line: number; saved: Date } | undefined> {
    const point = await new ResumeFile(job.name, this.#reference.folder).read();
    return point && { line: point.line, saved: new Date(point.saved) };
  }

  /** Checks the profile against the controller, and plans the whole job from where the machine stands. Nothing moves. */
  prepare(job: Job, options: PrepareOptions = {}): Promise<PreparedRun> {
    return this.#state.asRun(options.signal, async (signal) => {
      const profile = await profileInForce(this.#connection);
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
    return this.#state.asRun(options.signal, async (signal) => {
      const preparation = await this.#stillValid(prepared);
      const { machine, setup } = preparation.first.context;
      const frame = frameOf(preparation, options);
      // A lower override would keep the beam lit past its time.
      if (options.power !== undefined) this.#endOverride();
      await this.#state.follow(this.#connection.motionOf(frame, machine, setup), signal).finally(this.#endOverride);
    });
  }

  /** Lights a laser at low power where it stands, for 10 s unless told otherwise. The spot moves 0.5 mm to and fro in X. */
  focus(options: BeamOptions): Promise<void> {
    return this.#state.asRun(options.signal, async (signal) => {
      compareProfile(await profileInForce(this.#connection), await this.#controller.settings());
      const [machine, setup] = [await limitsInForce(this.#connection), await idleSetup(this.#controller)];
      const job = focusJob(machine, setup.position, options);
      await checkJob(job, machine, { setup, signal });
      this.#endOverride();
      await this.#state.follow(this.#connection.motionOf(job, machine, setup), signal).finally(this.#endOverride);
    });
  }

  /** Runs a prepared job to its end. Until then, the line reached is kept on disk for `prepare`'s `resume`. */
  run(prepared: PreparedRun, options: RunOptions = {}): Promise<void> {
    return this.#state.asRun(options.signal, async (signal) => {
      const preparation = await this.#stillValid(prepared);
      const onProgress = (progress: RunProgress): void => this.#state.guard(() => this.emit('progress', progress));
      const run = new Run({ ...this.#connection, signal, onProgress }, preparation, options);
      await run.complete().finally(this.#endOverride);
    });
  }

  /** Brakes along the path. A laser goes off, and a spindle keeps turning. */
  hold(): void {
    this.#state.hold();
  }

  /** Goes on after a hold, or after the door has been closed. */
  resume(): void {
    this.#state.resume();
  }

  /** Scales the feed, from 0.1 to 2, as far as the controller's limits allow. It is back at 1 when a run or a frame ends. */
  override(factor: number): void {
    demand('override', 'the factor', factor, 'positive');
    this.#controller.override(factor);
  }

  /** Stops what is under way, and lets go of the port. */
  close(): Promise<void> {
    return this.#state.close();
  }

  readonly #endOverride = (): void => {
    if (this.status.override !== 1) this.#controller.override(1);
  };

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
