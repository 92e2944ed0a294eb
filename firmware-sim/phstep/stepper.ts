import type { BoardCapabilities } from '../../src/controllers/phstep/wire/capabilities.js';
import { MICROSECOND, STEP } from '../../src/controllers/phstep/wire/messages.js';
import { type Tick, tickAtRest } from '../../src/controllers/phstep/wire/records.js';

/** The ticks that may wait. */
const DEPTH = 7;

/** A time in the motion: the count of the ticks that have started, and the slots of the last that have ended. */
export interface Moment {
  readonly tick: number;
  readonly slot: number;
}

/** A step or a change of power, at the start of a slot. */
export type PinEvent = { readonly time: number; readonly slot: number } & (
  | { readonly motor: number; readonly direction: number }
  | { readonly power: number }
);

/** The firmware's step generator, as in hardware/uno/stepper.c. Its pulses and edges fall in the same slots. */
export class Stepper {
  /** In steps, at the end of the tick under way. */
  position: number[];
  fractions: number[];
  power = 0;
  relays = 0;
  readonly waiting: Tick[] = [];
  readonly #board: BoardCapabilities;
  /** Those of the tick under way that are still to come, the latest first. */
  #events: PinEvent[] = [];
  #present?: Tick;

  constructor(board: BoardCapabilities, position = tickAtRest(board).velocity) {
    this.#board = board;
    this.position = [...position];
    this.fractions = position.map(() => 0);
  }

  get hasRoom(): boolean {
    return this.waiting.length < DEPTH;
  }

  get isResting(): boolean {
    return !this.#present && this.waiting.length === 0;
  }

  /** Starts the next tick, which lasts so many µs. False if there is none. */
  start(now: number, duration: number): boolean {
    const tick = this.waiting.shift();
    this.#present = tick;
    if (!tick) return false;
    const { slots } = this.#board;
    const timeOf = (slot: number): number => now + (slot * duration * MICROSECOND) / slots;
    this.relays = tick.relays;
    for (const { slot, power } of tick.edges) this.#events.push({ time: timeOf(slot), slot, power });
    tick.velocity.forEach((velocity, motor) => {
      const from = this.fractions[motor];
      const steps = Math.floor((from + velocity) / STEP);
      for (let i = 0; i < Math.abs(steps); i++) {
        // Upwards a motor steps as it reaches a whole count, and downwards as it leaves one.
        const slot =
          steps > 0
            ? Math.ceil((slots * ((i + 1) * STEP - from)) / velocity)
            : Math.floor((slots * (i * STEP + from)) / -velocity) + 1;
        this.#events.push({ time: timeOf(slot), slot, motor, direction: Math.sign(steps) });
      }
      this.position[motor] += steps;
      this.fractions[motor] = from + velocity - steps * STEP;
    });
    this.#events.sort((a, b) => a.time - b.time).reverse();
    return true;
  }

  /** Carries out the next event, if it is due by `time`. */
  takeEvent(time: number): PinEvent | undefined {
    const event = (this.#events.at(-1)?.time ?? Infinity) <= time ? this.#events.pop() : undefined;
    if (event && 'power' in event) this.power = event.power;
    return event;
  }

  /** Turns the tool off, keeps so many of the ticks that wait, and gives the velocity of the last that stays. */
  cut(keep: number, offPower: number): readonly number[] {
    const rest = tickAtRest(this.#board);
    const kept = this.waiting.splice(0).slice(0, keep);
    this.waiting.push(...kept.map(({ velocity }) => ({ ...rest, velocity })));
    this.#events = this.#events.filter((event) => 'motor' in event);
    [this.power, this.relays] = [offPower, 0];
    return (kept.at(-1) ?? this.#present ?? rest).velocity;
  }
}
