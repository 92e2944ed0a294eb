import { unpack } from '../../src/controllers/phstep/wire/layout.js';
import {
  BEGINNING,
  type BoardSettings,
  type BoardStatus,
  CAUSE,
  COMMAND,
  INPUT,
  isAlarm,
  NOTE_BYTES,
  POSITION,
  RETRACTION,
  SETTINGS,
  STATE,
  TOP_SPEED,
} from '../../src/controllers/phstep/wire/messages.js';
import { AT_REST } from '../../src/controllers/phstep/wire/records.js';
import { Queue } from './queue.js';
import { Stepper } from './stepper.js';

/** What outlives a reset. */
export interface Memory {
  kept?: { readonly position: readonly number[]; readonly cause: number };
  note: Uint8Array;
}

const BOUNCE_TICKS = 20;

/** The firmware's state, as in hardware/uno/motion.c. */
export class MotionCore {
  readonly stepper = new Stepper();
  settings: BoardSettings = { axes: [], invertedAxes: 0, invertedInputs: 0 };
  readonly #memory: Memory;
  #queue = new Queue();
  #isOpen = false;
  #isHoming = false;
  #state: number = STATE.unconfigured;
  #cause: number;
  #inputs = 0;
  #watched = 0;
  readonly #settling = [0, 0, 0];
  #ticks = 0;
  #touchTick = 0;
  #braking = { velocity: AT_REST.velocity, ticks: 0 };

  constructor(memory: Memory) {
    this.#memory = memory;
    this.#cause = memory.kept?.cause ?? CAUSE.poweredOn;
    this.stepper.position = [...(memory.kept?.position ?? [0, 0, 0])];
  }

  get status(): BoardStatus {
    const { present, position } = this.stepper;
    return {
      state: this.#state,
      cause: this.#cause,
      inputs: this.#inputs,
      power: present.power,
      relays: present.relays,
      bytesWritten: this.#queue.bytesWritten,
      bytesRead: this.#queue.bytesRead,
      ticks: this.#ticks,
      touchTick: this.#touchTick,
      position,
    };
  }

  get isMoving(): boolean {
    return this.#state >= STATE.running;
  }

  /** One millisecond. `low` has the inputs whose pins are low. */
  update(now: number, low: number): void {
    if (this.stepper.start(now) && this.#isOpen) this.#ticks++;
    if (this.#state === STATE.stopping && this.stepper.isResting && this.#braking.ticks === 0) this.#enter(STATE.idle);
    this.#watch(low ^ this.settings.invertedInputs);
    while (this.#state === STATE.running && this.stepper.hasRoom) this.#feed();
    while (this.#braking.ticks > 0 && this.stepper.hasRoom) {
      const { velocity, ticks } = this.#braking;
      this.#braking = { velocity: velocity.map((value) => value - Math.trunc(value / ticks)), ticks: ticks - 1 };
      this.stepper.waiting.push({ ...AT_REST, velocity: this.#braking.velocity });
    }
  }

  interrupt(cause: number): void {
    const { power, relays } = this.stepper.present;
    if (this.isMoving || power || relays) this.#stop(cause);
  }

  obey(kind: number, payload: Uint8Array): void {
    const done = this.#state === STATE.idle && this.#obeyAtRest(kind, payload);
    if (!done && !this.#obeyAnyTime(kind, payload)) this.#stop(CAUSE.badCommand);
  }

  #obeyAtRest(kind: number, payload: Uint8Array): boolean {
    const beginning = kind === COMMAND.begin && unpack(BEGINNING, payload);
    const position = kind === COMMAND.place && unpack(POSITION, payload);
    if (beginning) this.#begin(beginning.fraction, beginning.watched);
    else if (position) this.stepper.position = [...position];
    else if (kind === COMMAND.lock) this.#stop(CAUSE.notHomed);
    else if (kind === COMMAND.unlock || kind === COMMAND.homing) this.#unlock(kind === COMMAND.homing);
    else if (kind === COMMAND.store && payload.length === NOTE_BYTES) this.#memory.note = payload;
    else return false;
    this.#enter(STATE.idle);
    return true;
  }

  #obeyAnyTime(kind: number, payload: Uint8Array): boolean {
    switch (kind) {
      case COMMAND.configure:
        return !this.isMoving && this.#configure(unpack(SETTINGS, payload));
      case COMMAND.move: {
        const refusal = this.#isOpen ? this.#queue.append(payload) : CAUSE.none;
        if (refusal) this.#stop(refusal);
        return true;
      }
      case COMMAND.go:
        if (this.#isOpen && this.#state === STATE.idle) this.#enter(STATE.running);
        return true;
      case COMMAND.retract: {
        const retraction = unpack(RETRACTION, payload);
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
    const isFit = (axis: BoardSettings['axes'][number]): boolean =>
      axis.braking > 0 && Object.values(axis).every((value) => value >= 0 && value <= TOP_SPEED);
    if (!settings?.axes.every(isFit)) return false;
    this.settings = settings;
    this.#isOpen = false;
    this.#enter(STATE.idle);
    if (this.#isHoming) this.#stop(CAUSE.notHomed);
    return true;
  }

  #unlock(isHoming: boolean): void {
    this.#isHoming = isHoming;
    if (!(this.#inputs & INPUT.stop)) this.#cause = CAUSE.none;
  }

  #begin(fractions: readonly number[], watched: number): void {
    if (isAlarm(this.#cause)) return;
    this.#queue = new Queue(this.settings.axes, this.stepper.present);
    this.stepper.fractions = [...fractions];
    this.#watched = watched;
    this.#ticks = this.#touchTick = 0;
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
      this.#braking = { velocity: this.stepper.cut(0), ticks: 0 };
    } else if (this.#isOpen) {
      const velocity = this.stepper.cut(2);
      const ticks = Math.max(...this.settings.axes.map(({ braking }, i) => Math.ceil(Math.abs(velocity[i]) / braking)));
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
    let hit = 0;
    this.#settling.forEach((ticks, axis) => {
      const isActive = inputs & (1 << axis);
      if (isActive && ticks === 0) hit |= 1 << axis;
      this.#settling[axis] = isActive ? BOUNCE_TICKS : Math.max(0, ticks - 1);
    });
    if (this.#state === STATE.unconfigured) return;
    if (inputs & INPUT.stop && (this.isMoving || !isAlarm(this.#cause))) this.#stop(CAUSE.stopPressed);
    if (this.isMoving && hit & ~this.#watched) this.#stop(CAUSE.limitHit);
    if (this.#state === STATE.running && inputs & this.#watched) {
      this.#touchTick = this.#ticks;
      this.#stop(CAUSE.touched);
    }
  }
}
