import { STEP, TICK } from '../../src/controllers/phstep/wire/messages.js';
import { AT_REST, type Tick } from '../../src/controllers/phstep/wire/records.js';

const [SLOTS, DEPTH] = [64, 8];

export interface StepEdge {
  readonly time: number;
  readonly axis: number;
  readonly direction: number;
}

/** The firmware's step generator, as in hardware/uno/stepper.c. Its pulses fall in the same slots. */
export class Stepper {
  /** In steps, at the end of the tick under way. */
  position = [0, 0, 0];
  fractions = [0, 0, 0];
  /** The tick under way, which also holds the tool's state at rest. */
  present = AT_REST;
  readonly waiting: Tick[] = [];
  /** Those of the tick under way that are still to come, the latest first. */
  pulses: StepEdge[] = [];
  #busy = false;

  get hasRoom(): boolean {
    return this.waiting.length < DEPTH;
  }

  get isResting(): boolean {
    return !this.#busy && this.waiting.length === 0;
  }

  /** Starts the next tick. False if there is none. */
  start(now: number): boolean {
    const tick = this.waiting.shift();
    this.#busy = tick !== undefined;
    if (!tick) return false;
    this.present = tick;
    tick.velocity.forEach((velocity, axis) => {
      const from = this.fractions[axis];
      const steps = Math.floor((from + velocity) / STEP);
      for (let i = 0; i < Math.abs(steps); i++) {
        // Upwards an axis steps as it reaches a whole count, and downwards as it leaves one.
        const slot =
          steps > 0
            ? Math.ceil((SLOTS * ((i + 1) * STEP - from)) / velocity)
            : Math.floor((SLOTS * (i * STEP + from)) / -velocity) + 1;
        this.pulses.push({ time: now + (slot * TICK) / SLOTS, axis, direction: Math.sign(steps) });
      }
      this.position[axis] += steps;
      this.fractions[axis] = from + velocity - steps * STEP;
    });
    this.pulses.sort((a, b) => b.time - a.time || b.axis - a.axis);
    return true;
  }

  /** Turns the tool off, keeps so many of the ticks that wait, and gives the velocity of the last that stays. */
  cut(keep: number): readonly number[] {
    const kept = this.waiting.splice(0).slice(0, keep);
    this.waiting.push(...kept.map(({ velocity }) => ({ ...AT_REST, velocity })));
    const { velocity } = kept.at(-1) ?? (this.#busy ? this.present : AT_REST);
    this.present = { ...AT_REST, velocity: this.present.velocity };
    return velocity;
  }
}
