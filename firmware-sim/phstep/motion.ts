import type { BoardCapabilities } from '../../src/controllers/phstep/wire/capabilities.js';
import { unpack } from '../../src/controllers/phstep/wire/layout.js';
import {
  type BeginOptions,
  type BoardSettings,
  type BoardStatus,
  CAUSE,
  COMMAND,
  INPUT,
  isAlarm,
  type MotorLimits,
  type Payloads,
  payloadsOf,
  STATE,
  topSpeedOf,
} from '../../src/controllers/phstep/wire/messages.js';
import { tickAtRest } from '../../src/controllers/phstep/wire/records.js';
import { Queue } from './queue.js';
import { type Moment, Stepper } from './stepper.js';

/** What outlives a reset. */
export interface Memory {
  kept?: { readonly position: readonly number[]; readonly cause: number };
  readonly storage: (readonly number[])[];
}

/** In µs. */
const BOUNCE = 20_000;
const ALL_INPUTS = Object.values(INPUT).reduce<number>((bits, bit) => bits | bit, 0);

/** The firmware's state, as in hardware/uno/motion.c. */
export class MotionCore {
  readonly stepper: Stepper;
  settings: BoardSettings;
  readonly #board: BoardCapabilities;
  readonly #payloads: Payloads;
  readonly #memory: Memory;
  #queue: Queue;
  #isOpen = false;
  #isHoming = false;
  #state: number = STATE.unconfigured;
  #cause: number;
  #inputs = 0;
  #options: BeginOptions = { fractions: [], watched: 0, watchedInactive: 0 };
  readonly #settling = [0, 0, 0];
  #ticks = 0;
  #touch = { touchTick: 0, touchSlot: 0 };
  /** When the probe first changed since the last tick began. */
  #probeMoment?: Moment;
  #braking: { readonly velocity: readonly number[]; readonly ticks: number } = { velocity: [], ticks: 0 };

  constructor(board: BoardCapabilities, memory: Memory) {
    this.#board = board;
    this.#payloads = payloadsOf(board);
    this.#memory = memory;
    this.#queue = new Queue(board);
    this.#cause = memory.kept?.cause ?? CAUSE.poweredOn;
    this.stepper = new Stepper(board, memory.kept?.position);
    const tick = board.longestTick;
    this.settings = { motors: [], invertedMotors: 0, invertedInputs: 0, tick, pwmFrequency: 0, offPower: 0 };
  }

  get status(): BoardStatus {
    const { power, relays, position } = this.stepper;
    return {
      state: this.#state,
      cause: this.#cause,
      inputs: this.#inputs,
      power,
      relays,
      bytesWritten: this.#queue.bytesWritten,
      bytesRead: this.#queue.bytesRead,
      ticks: this.#ticks,
      ...this.#touch,
      position,
    };
  }

  get isMoving(): boolean {
    return this.#state >= STATE.running;
  }

  /** A step has just changed the probe's pin. */
  noteProbeChange(slot: number): void {
    if (this.#options.watched & INPUT.probe) this.#probeMoment ??= { tick: this.#ticks, slot };
  }

  /** One tick. `low` has the inputs whose pins are low. */
  update(now: number, low: number): void {
    if (this.stepper.start(now, this.settings.tick) && this.#isOpen) this.#ticks++;
    if (this.#state === STATE.stopping && this.stepper.isResting && this.#braking.ticks === 0) this.#enter(STATE.idle);
    this.#watch(low ^ this.settings.invertedInputs);
    while (this.#state === STATE.running && this.stepper.hasRoom) this.#feed();
    while (this.#braking.ticks > 0 && this.stepper.hasRoom) {
      const { velocity, ticks } = this.#braking;
      this.#braking = { velocity: velocity.map((value) => value - Math.trunc(value / ticks)), ticks: ticks - 1 };
      this.stepper.waiting.push({ ...tickAtRest(this.#board), velocity: this.#braking.velocity });
    }
  }

  interrupt(cause: number): void {
    const { power, relays } = this.stepper;
    if (this.isMoving || power !== this.settings.offPower || relays) this.#stop(cause);
  }

  execute(kind: number, payload: Uint8Array): void {
    const done = this.#state === STATE.idle && this.#executeAtRest(kind, payload);
    if (!done && !this.#executeAnyTime(kind, payload)) this.#stop(CAUSE.badCommand);
  }

  #executeAtRest(kind: number, payload: Uint8Array): boolean {
    const options = kind === COMMAND.begin && unpack(this.#payloads.begin, payload);
    const position = kind === COMMAND.place && unpack(this.#payloads.place, payload);
    const stored = kind === COMMAND.store && unpack(this.#payloads.store, payload);
    if (options && !(options.watched & ~ALL_INPUTS)) this.#begin(options);
    else if (position) this.stepper.position = [...position];
    else if (kind === COMMAND.lock) this.#stop(CAUSE.notHomed);
    else if (kind === COMMAND.unlock || kind === COMMAND.homing) this.#unlock(kind === COMMAND.homing);
    else if (stored && stored.page < this.#board.storagePages) this.#memory.storage[stored.page] = stored.bytes;
    else return false;
    this.#enter(STATE.idle);
    return true;
  }

  #executeAnyTime(kind: number, payload: Uint8Array): boolean {
    switch (kind) {
      case COMMAND.configure:
        return !this.isMoving && this.#configure(unpack(this.#payloads.configure, payload));
      case COMMAND.move: {
        const refusal = this.#isOpen ? this.#queue.append(payload) : CAUSE.none;
        if (refusal) this.#stop(refusal);
        return true;
      }
      case COMMAND.go:
        if (this.#isOpen && this.#state === STATE.idle) this.#enter(STATE.running);
        return true;
      case COMMAND.retract: {
        const retraction = unpack(this.#payloads.retract, payload);
        if (retraction && this.#isOpen) this.#queue.retract(retraction.bytes, retraction.velocity);
        return retraction !== undefined;
      }
      case COMMAND.stop:
        if (this.#isOpen) this.#stop(CAUSE.asked);
        else this.interrupt(CAUSE.asked);
        return true;
      default:
        return false;
    }
  }

  #configure(settings?: BoardSettings): boolean {
    if (!settings || !canTake(this.#board, settings)) return false;
    this.settings = { ...settings, invertedInputs: settings.invertedInputs & ALL_INPUTS };
    this.stepper.cut(0, settings.offPower);
    this.#isOpen = false;
    this.#enter(STATE.idle);
    if (this.#isHoming) this.#stop(CAUSE.notHomed);
    return true;
  }

  #unlock(isHoming: boolean): void {
    this.#isHoming = isHoming;
    if (!(this.#inputs & INPUT.stop)) this.#cause = CAUSE.none;
  }

  #begin(options: BeginOptions): void {
    if (isAlarm(this.#cause)) return;
    this.#queue = new Queue(this.#board, this.settings.motors, this.stepper.relays);
    this.stepper.fractions = [...options.fractions];
    this.#options = options;
    this.#ticks = 0;
    this.#touch = { touchTick: 0, touchSlot: 0 };
    this.#cause = CAUSE.none;
    this.#isOpen = true;
  }

  #enter(state: number): void {
    this.#state = state;
    const cause = this.isMoving ? CAUSE.wasReset : this.#isHoming ? CAUSE.notHomed : this.#cause;
    this.#memory.kept = { position: [...this.stepper.position], cause };
  }

  #stop(cause: number): void {
    const isFirst = this.#isOpen || this.#state === STATE.idle;
    if (!isAlarm(this.#cause) && (isFirst || isAlarm(cause))) this.#cause = cause;
    if (isAlarm(cause) || !this.isMoving) {
      this.#braking = { velocity: this.stepper.cut(0, this.settings.offPower), ticks: 0 };
    } else if (this.#isOpen) {
      const velocity = this.stepper.cut(2, this.settings.offPower);
      const ticks = Math.max(
        ...this.settings.motors.map(({ braking }, i) => Math.ceil(Math.abs(velocity[i]) / braking)),
      );
      this.#braking = { velocity, ticks };
    }
    this.#isOpen = false;
    this.#enter(this.isMoving ? STATE.stopping : this.#state);
  }

  #feed(): void {
    const tick = this.#queue.isEmpty ? undefined : this.#queue.take();
    if (tick) this.stepper.waiting.push(tick);
    else if (!this.#queue.isEmpty) this.#stop(CAUSE.impossibleMove);
    else if (this.stepper.waiting.at(-1)?.velocity.some(Boolean)) this.#stop(CAUSE.ranDry);
    else this.#enter(STATE.stopping);
  }

  #watch(inputs: number): void {
    this.#inputs = inputs;
    const { watched, watchedInactive } = this.#options;
    const moment = this.#probeMoment ?? { tick: this.#ticks, slot: 0 };
    this.#probeMoment = undefined;
    let hit = 0;
    this.#settling.forEach((ticks, axis) => {
      const isActive = inputs & (1 << axis);
      if (isActive && ticks === 0) hit |= 1 << axis;
      this.#settling[axis] = isActive ? Math.ceil(BOUNCE / this.settings.tick) : Math.max(0, ticks - 1);
    });
    if (this.#state === STATE.unconfigured) return;
    if (inputs & INPUT.stop && (this.isMoving || !isAlarm(this.#cause))) this.#stop(CAUSE.stopPressed);
    if (this.isMoving && hit & ~watched) this.#stop(CAUSE.limitHit);
    if (this.isMoving && this.#isOpen && (inputs ^ watchedInactive) & watched) {
      this.#touch = { touchTick: moment.tick, touchSlot: moment.slot };
      this.#stop(CAUSE.touched);
    }
  }
}

function canTake(board: BoardCapabilities, { motors, tick, pwmFrequency, offPower }: BoardSettings): boolean {
  const isPossible = (limits: MotorLimits): boolean =>
    limits.braking > 0 && Object.values(limits).every((value) => value >= 0 && value <= topSpeedOf(board, tick));
  const frequencies = board.pwmFrequencies.filter(Boolean);
  return (
    motors.every(isPossible) &&
    tick >= board.shortestTick &&
    tick <= board.longestTick &&
    (frequencies.length === 0 || frequencies.includes(pwmFrequency)) &&
    offPower <= board.fullPower
  );
}
