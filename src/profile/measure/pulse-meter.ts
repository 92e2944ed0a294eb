import type { Job } from '../../job/job.js';
import type { Machine } from '../../machine/machine.js';
import { ORIGIN, type Vec3 } from '../../math/vector.js';
import { type Measures, Meter, type MeterOptions } from './meter.js';

/** Seconds over which rates are taken from step pulses. */
export const PULSE_WINDOW = 0.02;
/** Pulses this close in seconds are one diagonal step. */
const SIMULTANEOUS = 5e-6;
/** An axis that has no pulse for this many seconds has stood still. It is also how far sampling lags the pulses. */
const LONGEST_STEP = 0.5;

/** A step of one axis. It marks the point halfway between two positions. */
interface PulseEdge {
  readonly time: number;
  readonly axis: number;
  readonly from: number;
  readonly to: number;
  /** The next step of any axis, and of this axis. */
  later?: PulseEdge;
  next?: PulseEdge;
}

/** Measures step pulses as they stream by, from the first pulse to the last. */
export class PulseMeter {
  readonly #meter: Meter;
  readonly #period: number;
  readonly #start: Vec3;
  readonly #steps: readonly number[];
  /** For each axis, its latest edge that sampling has passed, and its latest of all. */
  readonly #passed: PulseEdge[];
  readonly #latest: PulseEdge[];
  #lastPassed: PulseEdge;
  #last: PulseEdge;
  #firstTime?: number;
  #tick = 0;

  constructor(job: Job | undefined, machine: Machine, options: MeterOptions = {}) {
    this.#meter = new Meter(job, machine, { ...options, window: options.window ?? PULSE_WINDOW });
    this.#period = machine.period;
    this.#start = options.setup?.position ?? ORIGIN;
    this.#steps = machine.axes.map((axis) => 1 / axis.stepsPerMm);
    this.#passed = this.#start.map((to, axis) => ({ time: Number.NEGATIVE_INFINITY, axis, from: to, to }));
    this.#latest = [...this.#passed];
    this.#last = this.#lastPassed = this.#passed[0];
  }

  /** Takes a pulse, with its axis's new position in steps from the start. Times never fall. */
  step(time: number, axis: number, position: number): void {
    this.#firstTime ??= time;
    const before = this.#latest[axis];
    const to = this.#start[axis] + position * this.#steps[axis];
    const edge = { time: time - this.#firstTime, axis, from: before.to, to, later: undefined, next: undefined };
    this.#last = this.#latest[axis] = this.#last.later = before.next = edge;
    this.#sampleUntil(edge.time - LONGEST_STEP);
  }

  finish(): Measures {
    this.#sampleUntil(this.#last.time);
    this.#pass(this.#last.time);
    return this.#meter.finish();
  }

  #sampleUntil(end: number): void {
    const passed = this.#passed;
    for (; this.#tick * this.#period <= end; this.#tick++) {
      const time = this.#tick * this.#period;
      this.#pass(time);
      this.#meter.sample(this.#tick, placeAt(time, passed[0]), placeAt(time, passed[1]), placeAt(time, passed[2]));
      this.#skipRest(time);
    }
  }

  /** Once every axis has come to rest, nothing changes until shortly before the next pulse. */
  #skipRest(time: number): void {
    const { time: since, later } = this.#lastPassed;
    if (later && time - since > LONGEST_STEP + this.#meter.settling * this.#period)
      this.#tick = Math.max(this.#tick, Math.floor((later.time - LONGEST_STEP) / this.#period));
  }

  #pass(time: number): void {
    const passed = this.#passed;
    for (let edge = this.#lastPassed.later; edge && edge.time <= time; edge = edge.later) {
      // Otherwise an idle axis would keep every later edge alive.
      this.#lastPassed.later = undefined;
      this.#lastPassed = passed[edge.axis] = edge;
      if (!edge.later || edge.later.time - edge.time > SIMULTANEOUS)
        this.#meter.visit(passed[0].to, passed[1].to, passed[2].to);
    }
  }
}

/** Where an axis is, given its latest edge. */
function placeAt(time: number, edge: PulseEdge): number {
  const { next, to } = edge;
  const behind = (edge.from - to) / 2;
  const ahead = next ? (next.to - to) / 2 : 0;
  if (next && next.time - edge.time <= LONGEST_STEP)
    return to + behind + ((ahead - behind) * (time - edge.time)) / (next.time - edge.time);
  return to + behind * nearness(time - edge.time) + (next ? ahead * nearness(next.time - time) : 0);
}

/** How much of its half step an axis has left, this long after a lone pulse or before it. */
const nearness = (seconds: number): number => Math.max(0, 1 - (2 * seconds) / LONGEST_STEP);
