import type { Job } from '../../job/job.js';
import { isCoreXy, motorsAt, unmixCoreXy } from '../../machine/kinematics.js';
import { axesOf, type Machine } from '../../machine/machine.js';
import { ORIGIN } from '../../math/vector.js';
import { type Measures, Meter, type MeterOptions } from './meter.js';

/** Seconds over which rates are taken from step pulses. */
export const PULSE_WINDOW = 0.02;
/** Pulses this close in seconds are one diagonal step. */
const SIMULTANEOUS = 5e-6;
/** A motor that has no pulse for this many seconds has stood still. It is also how far sampling lags the pulses. */
const LONGEST_STEP = 0.5;

/** A step of one motor. It marks the point halfway between two positions. */
interface PulseEdge {
  readonly time: number;
  readonly motor: number;
  readonly from: number;
  readonly to: number;
  /** The next step of any motor, and of this motor. */
  later?: PulseEdge;
  next?: PulseEdge;
}

/** Measures step pulses as they stream by, from the first pulse to the last. */
export class PulseMeter {
  readonly #meter: Meter;
  readonly #period: number;
  readonly #isCoreXy: boolean;
  /** Where each motor started, and the length of its step. */
  readonly #start: readonly number[];
  readonly #steps: readonly number[];
  /** For each motor, its latest edge that sampling has passed, and its latest of all. */
  readonly #passed: PulseEdge[];
  readonly #latest: PulseEdge[];
  readonly #point: Float64Array;
  #lastPassed: PulseEdge;
  #last: PulseEdge;
  #firstTime?: number;
  #tick = 0;

  constructor(job: Job | undefined, machine: Machine, options: MeterOptions = {}) {
    this.#meter = new Meter(job, machine, { ...options, window: options.window ?? PULSE_WINDOW });
    this.#period = machine.period;
    this.#isCoreXy = isCoreXy(machine);
    this.#steps = axesOf(machine).map((motor) => 1 / motor.stepsPerMm);
    const { position = ORIGIN, rotary } = options.setup ?? {};
    this.#start = motorsAt(machine, [...position, rotary?.position ?? 0].slice(0, this.#steps.length));
    this.#point = new Float64Array(this.#steps.length);
    this.#passed = this.#start.map((to, motor) => ({ time: Number.NEGATIVE_INFINITY, motor, from: to, to }));
    this.#latest = [...this.#passed];
    this.#last = this.#lastPassed = this.#passed[0];
  }

  /** Takes a pulse, with its motor's new position in steps from the start. Times never fall. */
  step(time: number, motor: number, position: number): void {
    this.#firstTime ??= time;
    const before = this.#latest[motor];
    const to = this.#start[motor] + position * this.#steps[motor];
    const edge = { time: time - this.#firstTime, motor, from: before.to, to, later: undefined, next: undefined };
    this.#last = this.#latest[motor] = this.#last.later = before.next = edge;
    this.#sampleUntil(edge.time - LONGEST_STEP);
  }

  finish(): Measures {
    this.#sampleUntil(this.#last.time);
    this.#pass(this.#last.time);
    return this.#meter.finish();
  }

  #sampleUntil(end: number): void {
    const [passed, point] = [this.#passed, this.#point];
    for (; this.#tick * this.#period <= end; this.#tick++) {
      const time = this.#tick * this.#period;
      this.#pass(time);
      for (let motor = 0; motor < point.length; motor++) point[motor] = placeAt(time, passed[motor]);
      if (this.#isCoreXy) unmixCoreXy(point);
      this.#meter.sample(this.#tick, point);
      this.#skipRest(time);
    }
  }

  /** Once every motor has come to rest, nothing changes until shortly before the next pulse. */
  #skipRest(time: number): void {
    const { time: since, later } = this.#lastPassed;
    if (later && time - since > LONGEST_STEP + this.#meter.settling * this.#period)
      this.#tick = Math.max(this.#tick, Math.floor((later.time - LONGEST_STEP) / this.#period));
  }

  #pass(time: number): void {
    const [passed, point] = [this.#passed, this.#point];
    for (let edge = this.#lastPassed.later; edge && edge.time <= time; edge = edge.later) {
      // Otherwise an idle motor would keep every later edge alive.
      this.#lastPassed.later = undefined;
      this.#lastPassed = passed[edge.motor] = edge;
      if (edge.later && edge.later.time - edge.time <= SIMULTANEOUS) continue;
      for (let motor = 0; motor < point.length; motor++) point[motor] = passed[motor].to;
      if (this.#isCoreXy) unmixCoreXy(point);
      this.#meter.visit(point);
    }
  }
}

/** Where a motor is, given its latest edge. */
function placeAt(time: number, edge: PulseEdge): number {
  const { next, to } = edge;
  const behind = (edge.from - to) / 2;
  const ahead = next ? (next.to - to) / 2 : 0;
  if (next && next.time - edge.time <= LONGEST_STEP)
    return to + behind + ((ahead - behind) * (time - edge.time)) / (next.time - edge.time);
  return to + behind * nearness(time - edge.time) + (next ? ahead * nearness(next.time - time) : 0);
}

/** How much of its half step a motor has left, this long after a lone pulse or before it. */
const nearness = (seconds: number): number => Math.max(0, 1 - (2 * seconds) / LONGEST_STEP);
