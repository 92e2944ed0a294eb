import type { Job, Setup } from '../../job/job.js';
import { isCoreXy, mixCoreXy, mmPerUnitOf } from '../../machine/kinematics.js';
import { axesOf, ROTARY_AXIS, turnScaleOf } from '../../machine/machine.js';
import { isFlexible, staticFlex } from '../../shaping/frame.js';
import { strideOf } from './chord-speed.js';
import { BackwardDifferences, type MotorPeaks } from './differences.js';
import { FeedError } from './feed-error.js';
import { programmedPath } from './programmed-path.js';
import type { MeteredMachine, Observer, Sample } from './sample.js';
import { type Ringing, ToolMeter } from './tool-meter.js';
import { PathTracker } from './tracker.js';

/** What a motion did, in mm and seconds. A turn of A counts by its arc at the profile's radius. */
export interface Measures {
  readonly duration: number;
  /** The farthest that the motion lies from the programmed path, or that path from the motion. */
  readonly deviation: number;
  /** The same for the tool, where the profile gives a `resonance`. `deviation` is then the motors'. */
  readonly tipDeviation?: number;
  readonly ringing?: readonly Ringing[];
  /** The distance from where the motion ended to where the job does. */
  readonly endError: number;
  /** The RMS of speed / programmed feed − 1 over the feed moves, without the motion's first and last 0.3 s. */
  readonly feedError: number;
  /** The largest on any motor. */
  readonly peakAcceleration: number;
  readonly axisPeaks: MotorPeaks;
  /** The time over which rates were taken. */
  readonly window: number;
}

export interface MeterOptions {
  /** Where the job starts. Offline it is all zeros. */
  readonly setup?: Setup;
  /** The time over which rates are taken: by default one period for setpoints, and 20 ms for step pulses. */
  readonly window?: number;
  /** What stands in for the programmed feed where there is no job, in mm/s. */
  readonly assumedFeed?: number;
  /** Each is shown every sample, in order. */
  readonly observers?: readonly Observer[];
}

/** Motion this many times as fast as an assumed feed is taken for a rapid. */
const RAPID = 1.25;

/** The farthest that one step of a motor moves the tool. */
export function stepOf(machine: MeteredMachine): number {
  const axes = axesOf(machine);
  return Math.max(...mmPerUnitOf(machine).map((scale, motor) => scale / axes[motor].stepsPerMm));
}

/** A tool that follows its path is sure to be within this distance of it. */
export const captureOf = (machine: MeteredMachine): number =>
  4 * machine.tolerance + 3 * stepOf(machine) + 2 * staticFlex(machine);

/** Measures positions that come once a period, with A's angle in degrees. Without a job the deviation is 0. */
export class Meter {
  readonly #period: number;
  readonly #isCoreXy: boolean;
  readonly #turnScale: number;
  readonly #assumedFeed: number;
  readonly #tracker?: PathTracker;
  readonly #tool?: ToolMeter;
  readonly #differences: BackwardDifferences;
  readonly #feedError: FeedError;
  readonly #observers: readonly Observer[];
  #deviation = 0;
  readonly #sample: Sample;

  constructor(
    job: Job | undefined,
    machine: MeteredMachine,
    { setup, window, assumedFeed, observers = [] }: MeterOptions,
  ) {
    const { period } = machine;
    const stride = strideOf(window ?? period, period);
    this.#period = period;
    this.#isCoreXy = isCoreXy(machine);
    this.#turnScale = turnScaleOf(machine);
    this.#sample = blankSample(axesOf(machine).length);
    this.#assumedFeed = assumedFeed ?? Number.NaN;
    if (job) {
      const track = (): PathTracker => new PathTracker(programmedPath(job, machine, setup), captureOf(machine));
      this.#tracker = track();
      if (isFlexible(machine)) this.#tool = new ToolMeter(track(), machine);
    }
    this.#differences = new BackwardDifferences(stride, machine);
    this.#feedError = new FeedError(stride, period);
    this.#observers = observers;
  }

  /** The periods after which a machine that stands still shows no more change. */
  get settling(): number {
    return 3 * this.#differences.stride;
  }

  /** Notes a place that the tool has been. */
  visit(point: ArrayLike<number>): void {
    this.#tracker?.moveTo(point[0], point[1], point[2], this.#arcOf(point));
  }

  /** Takes the sample of one tick. What the job asks for is looked up on its path, unless the caller knows. */
  sample(tick: number, point: ArrayLike<number>, programmedFeed?: number, line?: number, pacedFeed = Infinity): void {
    const [sample, tracker] = [this.#sample, this.#tracker];
    sample.time = tick * this.#period;
    sample.x = point[0];
    sample.y = point[1];
    sample.z = point[2];
    sample.arc = this.#arcOf(point);
    for (let motor = 0; motor < sample.motors.length; motor++) sample.motors[motor] = point[motor];
    if (this.#isCoreXy) mixCoreXy(sample.motors);
    this.#differences.update(sample);
    const assumed = sample.feed > RAPID * this.#assumedFeed ? Number.POSITIVE_INFINITY : this.#assumedFeed;
    sample.programmedFeed = programmedFeed ?? (tracker?.resting ? 0 : tracker?.target.feed) ?? assumed;
    sample.pacedFeed = pacedFeed;
    sample.line = line ?? tracker?.target.line ?? 0;
    sample.isDark = tracker?.target.isDark ?? false;
    sample.deviation = tracker?.takeDeviation() ?? 0;
    this.#deviation = Math.max(this.#deviation, sample.deviation);
    this.#tool?.update(tick, sample);
    this.#feedError.update(sample);
    for (const observer of this.#observers) observer.add(sample);
  }

  finish(): Measures {
    const endError = this.#tracker?.finish() ?? 0;
    // The motion ends at rest, so a sudden stop counts.
    for (let tick = 0; tick < this.settling; tick++) this.#differences.update(this.#sample);
    const axisPeaks = this.#differences.peaks;
    return {
      duration: this.#sample.time,
      deviation: Math.max(this.#deviation, this.#tracker?.takeDeviation() ?? 0),
      ...this.#tool?.finish(),
      endError,
      feedError: this.#feedError.rms,
      peakAcceleration: Math.max(...axisPeaks.acceleration.slice(0, ROTARY_AXIS), this.#arcOf(axisPeaks.acceleration)),
      axisPeaks,
      window: this.#differences.stride * this.#period,
    };
  }

  #arcOf(point: ArrayLike<number>): number {
    return this.#turnScale && this.#turnScale * point[ROTARY_AXIS];
  }
}

const blankSample = (motorCount: number): Sample => ({
  time: 0,
  x: 0,
  y: 0,
  z: 0,
  arc: 0,
  feed: 0,
  programmedFeed: Number.NaN,
  pacedFeed: Infinity,
  feedError: Number.NaN,
  motors: new Float64Array(motorCount),
  velocity: new Float64Array(motorCount),
  acceleration: new Float64Array(motorCount),
  jerk: new Float64Array(motorCount),
  deviation: 0,
  line: 0,
  isDark: false,
});
