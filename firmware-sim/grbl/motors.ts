import type { Slice } from './slicer.js';

const QUEUED_SLICES = 5;
/** Below this step rate the interrupt runs 2, 4 or 8 times for each step, to place the other axes' steps better. */
const SMOOTHING_RATE = 8000;
const MOST_TICKS_PER_STEP = 8;
/** The 16-bit timer's longest period at 16 MHz. Grbl cannot step slower than this allows: 30.5 steps/s. */
const LONGEST_TICK = 65_536 / 16e6;
/** How long a motor coasts on, unseen by the firmware, when its pulses stop dead. */
const COAST_TIME = 0.005;

export interface MotorEvents {
  onSlice(slice: Slice): void;
  onStep(time: number, axis: number): void;
  /** The last queued slice has ended. */
  onRest(): void;
}

/** The step interrupt and the motors behind it. */
export class Motors {
  /** Where the motors are, in steps from power-on. */
  readonly steps: number[];
  /** Where the firmware believes them to be. */
  readonly counted: number[];
  /** When the running slice ends; Infinity at rest. */
  sliceEnd = Infinity;
  /** The period of the interrupt; Infinity at rest. */
  tickTime = Infinity;
  readonly #events: MotorEvents;
  readonly #shortestTick: number;
  readonly #queue: Slice[] = [];
  #sliceStart = 0;
  #ticksPerStep = 1;
  /** For each axis, the pulses given in this block, and the time of its next pulse in this slice. */
  readonly #given = new Float64Array(4);
  readonly #due = new Float64Array(4).fill(Infinity);

  constructor(count: number, events: MotorEvents, shortestTick: number) {
    this.steps = new Array(count).fill(0);
    this.counted = new Array(count).fill(0);
    this.#events = events;
    this.#shortestTick = shortestTick;
  }

  get running(): boolean {
    return this.sliceEnd < Infinity;
  }

  get hasRoom(): boolean {
    return this.#queue.length < QUEUED_SLICES;
  }

  get hasWork(): boolean {
    return this.#queue.length > 0;
  }

  add(slice: Slice): void {
    if (slice.stepCount > 0) this.#queue.push(slice);
  }

  start(now: number): void {
    if (!this.running && this.hasWork) this.#begin(now);
  }

  /** Gives the pulses that are due by `time`, which must not lie beyond `sliceEnd`. */
  runTo(time: number): void {
    const due = this.#due;
    for (;;) {
      let axis = 0;
      for (let other = 1; other < this.steps.length; other++) if (due[other] < due[axis]) axis = other;
      if (due[axis] > time) break;
      const sign = Math.sign(this.#queue[0].block.steps[axis]);
      this.steps[axis] += sign;
      this.counted[axis] += sign;
      this.#given[axis]++;
      this.#events.onStep(due[axis], axis);
      this.#schedule(axis);
    }
    if (time < this.sliceEnd) return;
    this.#queue.shift();
    if (this.hasWork) this.#begin(time);
    else {
      this.sliceEnd = this.tickTime = Infinity;
      this.#events.onRest();
    }
  }

  /** Stops the pulses at once, which costs a moving machine its position. */
  halt(): void {
    if (this.running) {
      const { block, stepTime } = this.#queue[0];
      for (const axis of this.steps.keys()) {
        this.steps[axis] += Math.trunc((COAST_TIME / stepTime) * (block.steps[axis] / block.stepCount));
      }
    }
    this.#queue.length = 0;
    this.#due.fill(Infinity);
    this.sliceEnd = this.tickTime = Infinity;
  }

  #begin(time: number): void {
    const slice = this.#queue[0];
    let ticks = 1;
    while (ticks < MOST_TICKS_PER_STEP && slice.stepTime * SMOOTHING_RATE >= ticks) ticks *= 2;
    this.#ticksPerStep = ticks;
    this.tickTime = Math.max(this.#shortestTick, Math.min(LONGEST_TICK, slice.stepTime / ticks));
    this.#sliceStart = time;
    this.sliceEnd = time + slice.stepCount * ticks * this.tickTime;
    if (slice.firstStep === 0) this.#given.fill(0);
    for (let axis = 0; axis < this.steps.length; axis++) this.#schedule(axis);
    this.#events.onSlice(slice);
  }

  /** An axis steps on the first tick after the straight line has passed the middle of that step. */
  #schedule(axis: number): void {
    const { block, firstStep, stepCount } = this.#queue[0];
    const middle = ((this.#given[axis] + 0.5) * block.stepCount) / Math.abs(block.steps[axis]);
    const tick = Math.floor((middle - firstStep) * this.#ticksPerStep) + 1;
    this.#due[axis] = tick <= stepCount * this.#ticksPerStep ? this.#sliceStart + tick * this.tickTime : Infinity;
  }
}
