import { EventEmitter } from 'node:events';
import { type Instruction, OFFLINE_SETUP, type Setup } from '../../job/job.js';
import type { Machine } from '../../machine/machine.js';
import { distance, type Vec3 } from '../../math/vector.js';
import { planInstructions } from '../../plan/plan.js';
import { interpolate } from '../../runtime/interpolate.js';
import type {
  Controller,
  ControllerEvents,
  Coordinates,
  MachineState,
  ProbeMove,
  Settings,
  Status,
} from '../controller.js';
import { OperationLock } from '../lock.js';
import { checkProbeStart } from '../probe-start.js';
import { MachineFault, type Transport } from '../transport.js';
import { activeInputs, faultOf, messageOnConnect } from './causes.js';
import { homeAxes } from './homing.js';
import { type MotionInput, MotionStream, type Outcome, type StreamOptions } from './motion-stream.js';
import { ALL_OFF } from './samples.js';
import { Session } from './session.js';
import { pixelRateOf } from './settings.js';
import { pageOf, workOffsetIn } from './stored-offset.js';
import { TypedLines } from './typed-lines.js';
import { type BoardStatus, CAUSE, COMMAND, INPUT, isAlarm } from './wire/messages.js';

/** Seconds between two reports to listeners. */
const REPORT_PERIOD = 0.1;
const [SLOWEST, FASTEST] = [0.1, 2];

/** Greets phstep's own firmware on a link, and tells it of the machine. A failure closes the link. */
export async function connectPhstep(transport: Transport, machine: Machine, signal?: AbortSignal): Promise<Controller> {
  return new PhstepController(await Session.open(transport, machine, signal));
}

interface DriverOperation {
  readonly state: MachineState;
  readonly stopper: AbortController;
}

class PhstepController extends EventEmitter<ControllerEvents> implements Controller {
  readonly firmware: string;
  readonly restarted: boolean;
  readonly #session: Session;
  readonly #typed: TypedLines;
  #workOffset: Vec3;
  #override = 1;
  /** What typed lines have left on. */
  #outputs = ALL_OFF;
  /** Whether a servo pen has had its time to rise since anything may have lowered it. */
  #hasPenSettled = false;
  readonly #lock = new OperationLock<DriverOperation>();
  #stream?: MotionStream;
  #inputs: number;
  #reportedAt = -Infinity;

  constructor(session: Session) {
    super();
    const { identity, earlierCause, status, machine, transport } = session;
    this.#session = session;
    this.#typed = new TypedLines(machine);
    this.firmware = `phstep firmware ${identity.board.version}`;
    this.restarted = earlierCause === CAUSE.poweredOn;
    this.#workOffset = workOffsetIn(identity.storage[0]);
    this.#inputs = status.inputs;
    session.on('status', (latest) => this.#onStatus(latest)).on('lost', (fault) => this.emit('lost', fault));
    const message = messageOnConnect(status.cause);
    if (message) transport.after(0, () => this.emit('message', message));
  }

  get status(): Status {
    const { status, position, machine, identity } = this.#session;
    return {
      state: isAlarm(status.cause) ? 'alarm' : (this.#stream?.holdState ?? this.#lock.current?.state ?? 'idle'),
      position,
      workOffset: this.#workOffset,
      workSystem: 'G54',
      feed: this.#stream?.feed ?? 0,
      power: Math.round((status.power / identity.board.fullPower) * machine.tool.maxPower),
      override: this.#override,
      inputs: activeInputs(status),
    };
  }

  async settings(): Promise<Settings> {
    return { controller: 'phstep' };
  }

  setup(): Promise<Setup> {
    return this.#operate('idle', undefined, async () => this.#setup);
  }

  run(motion: MotionInput, signal?: AbortSignal): Promise<void> {
    return this.#operate('run', signal, async () => {
      const limit = this.status.inputs.find((name) => name.endsWith('limit'));
      if (limit) throw new MachineFault(`The ${limit} switch is active. Jog clear of it, or check normally_closed.`);
      await this.#runMotion(motion);
    });
  }

  hold(): void {
    if (this.#lock.current?.state === 'run') this.#stream?.hold(true);
    else if (this.#stream) this.#lock.current?.stopper.abort(new MachineFault('A hold cut the move short.'));
  }

  resume(): void {
    this.#stream?.hold(false);
  }

  override(factor: number): void {
    if (Number.isNaN(factor)) return;
    this.#override = Math.max(SLOWEST, Math.min(factor, FASTEST));
  }

  async jog(to: Vec3, feed: number, signal?: AbortSignal): Promise<void> {
    try {
      await this.#operate('jog', signal, () => this.#move(to, feed));
    } catch (error) {
      if (!signal?.aborted || error !== signal.reason) throw error;
    }
  }

  home(signal?: AbortSignal): Promise<void> {
    return this.#operate('home', signal, () =>
      homeAxes(this.#session, (axis, to, feed, watched) => this.#move(this.#shifted(axis, to), feed, { watched })),
    );
  }

  probe(move: ProbeMove, signal?: AbortSignal): Promise<Vec3 | undefined> {
    return this.#operate('jog', signal, async () => {
      if (move.isAway && this.#session.identity.board.version < 2) {
        throw new MachineFault('This firmware cannot probe away from the work. Run phstep flash to renew it.');
      }
      this.#refuseAlarm();
      checkProbeStart(this.status, move);
      return this.#move(move.to, move.feed, { watched: INPUT.probe, watchedInactive: move.isAway ? INPUT.probe : 0 });
    });
  }

  zero(work: Coordinates): Promise<void> {
    return this.#operate('idle', undefined, async () => {
      await this.#storeOffset(work, (value, axis) => this.#session.position[axis] - value);
      // The board says that it has lost its position until it moves or is zeroed.
      if (this.#session.status.cause === CAUSE.poweredOn) await this.#session.command(COMMAND.unlock);
    });
  }

  setWorkOffset(_index: number, origin: Coordinates): Promise<void> {
    return this.#operate('idle', undefined, () => this.#storeOffset(origin, (value) => value));
  }

  unlock(): Promise<void> {
    return this.#operate('idle', undefined, async () => {
      if (this.#session.status.cause !== CAUSE.poweredOn) await this.#session.command(COMMAND.unlock);
      this.#refuseAlarm();
    });
  }

  send(line: string, signal?: AbortSignal): Promise<string[]> {
    return this.#operate('run', signal, async () => {
      const outputs = this.#outputs;
      const motion = this.#plan(this.#typed.read(line, this.#setup, outputs));
      this.#outputs = (await this.#runMotion(motion, { outputs })).outputs;
      return [];
    });
  }

  async close(): Promise<void> {
    this.#lock.current?.stopper.abort(new MachineFault(`The link to ${this.#session.transport.name} was closed.`));
    await this.#lock.released;
    // A link that is lost meanwhile leaves the stop to the board's own timeout.
    if (this.#session.isOpen) await this.#session.stop().catch(() => {});
    await this.#session.close();
  }

  get #setup(): Setup {
    return {
      ...OFFLINE_SETUP,
      position: this.#session.position,
      workOffsets: [this.#workOffset],
      pixelRate: pixelRateOf(this.#session.identity.board, this.#session.settings),
    };
  }

  async #storeOffset(given: Coordinates, originAt: (value: number, axis: number) => number): Promise<void> {
    this.#refuseAlarm();
    const [x, y, z] = [given.x, given.y, given.z].map((value, axis) =>
      value === undefined ? this.#workOffset[axis] : originAt(value, axis),
    );
    if (![x, y, z].every(Number.isFinite)) throw new RangeError('A work coordinate must be a finite number.');
    await this.#session.store(0, pageOf([x, y, z]));
    this.#workOffset = [x, y, z];
  }

  #shifted(axis: number, to: number): Vec3 {
    const [x, y, z] = this.#session.position.with(axis, to);
    return [x, y, z];
  }

  #plan(instructions: Instruction[]): MotionInput {
    return interpolate(planInstructions(instructions, 'move', this.#session.position, this.#session.machine));
  }

  async #move(to: Vec3, feed: number, options?: StreamOptions): Promise<Vec3 | undefined> {
    if (!to.every(Number.isFinite) || !(feed > 0))
      throw new RangeError('A move needs a finite end and a feed above 0.');
    const from = this.#session.position;
    const { servo } = this.#session.machine.tool;
    const moves: Instruction[] = distance(from, to) > 0 ? [{ kind: 'line', line: 1, from, to, feed, power: 0 }] : [];
    if (servo && !this.#hasPenSettled)
      await this.#runMotion(this.#plan([{ kind: 'dwell', line: 1, seconds: servo.settle }]));
    this.#hasPenSettled = true;
    return (await this.#runMotion(this.#plan(moves), options)).touch;
  }

  async #runMotion(source: MotionInput, options: StreamOptions = {}): Promise<Outcome> {
    this.#refuseAlarm();
    const isRun = this.#lock.current?.state === 'run';
    if (isRun) this.#hasPenSettled = false;
    const rate = (): number => (isRun ? this.#override : 1);
    const stream = new MotionStream(this.#session, { ...options, rate, signal: this.#lock.current?.stopper.signal });
    this.#outputs = ALL_OFF;
    this.#stream = stream;
    try {
      return await stream.run(source);
    } finally {
      this.#reportProgress();
      this.#stream = undefined;
    }
  }

  #refuseAlarm(): void {
    const { cause } = this.#session.status;
    if (isAlarm(cause)) throw faultOf(cause);
  }

  /** Runs one operation at a time, from a fresh status to a fresh status. */
  async #operate<T>(state: MachineState, signal: AbortSignal | undefined, work: () => Promise<T>): Promise<T> {
    const stopper = new AbortController();
    const abort = (): void => stopper.abort(signal?.reason);
    const result = this.#lock.run({ state, stopper }, () => {
      signal?.throwIfAborted();
      this.#session.throwIfLost();
      signal?.addEventListener('abort', abort);
      return work().finally(() => signal?.removeEventListener('abort', abort));
    });
    return result.finally(() => this.emit('status', this.status));
  }

  #onStatus({ inputs, cause }: BoardStatus): void {
    const pressed = inputs & ~this.#inputs;
    this.#inputs = inputs;
    if (pressed & INPUT.hold) this.hold();
    else if (pressed & INPUT.resume) this.resume();
    if (cause !== CAUSE.none && !this.#stream) this.#outputs = ALL_OFF;

    const now = this.#session.transport.now();
    if (now < this.#reportedAt + REPORT_PERIOD) return;
    this.#reportedAt = now;
    this.emit('status', this.status);
    this.#reportProgress();
  }

  #reportProgress(): void {
    if (this.#stream && this.#lock.current?.state === 'run') this.emit('progress', this.#stream.progress);
  }
}
