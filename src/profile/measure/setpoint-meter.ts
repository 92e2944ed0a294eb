import type { Job } from '../../job/job.js';
import { axesOf, type Machine } from '../../machine/machine.js';
import type { Motion, Setpoints } from '../../runtime/setpoints.js';
import { type Measures, Meter, type MeterOptions } from './meter.js';

/** Measures a job's setpoints as they stream by. */
export class SetpointMeter {
  readonly #meter: Meter;
  /** The latest setpoint. */
  readonly #point: Float64Array;
  #last?: { readonly tick: number; readonly line: number };

  constructor(job: Job, machine: Machine, options: MeterOptions = {}) {
    this.#meter = new Meter(job, machine, options);
    this.#point = new Float64Array(axesOf(machine).length);
  }

  add(motion: Motion): void {
    if (motion.kind !== 'setpoints' || motion.count === 0) return;
    const { firstTick, count, axes, feed, jobFeed, line } = motion;
    const point = this.#point;
    this.#restUntil(firstTick);
    for (let i = 0; i < count; i++) {
      for (let axis = 0; axis < point.length; axis++) point[axis] = axes[axis][i];
      this.#meter.visit(point);
      this.#meter.sample(firstTick + i, point, feed[i] === 0 ? 0 : jobFeed[i], line[i], pacedFeedOf(motion, i));
    }
    const i = count - 1;
    this.#last = { tick: firstTick + i, line: line[i] };
  }

  finish(): Measures {
    return this.#meter.finish();
  }

  /** A dwell has no setpoints. Its start is sampled, until the rates have died away. */
  #restUntil(end: number): void {
    if (!this.#last) return;
    const { tick: start, line } = this.#last;
    const last = Math.min(end - 1, start + this.#meter.settling);
    for (let tick = start + 1; tick <= last; tick++) this.#meter.sample(tick, this.#point, 0, line);
  }
}

/** The `pacedFeed` of a row's sample. */
export const pacedFeedOf = ({ programmedFeed, jobFeed }: Setpoints, row: number): number =>
  programmedFeed[row] < jobFeed[row] ? programmedFeed[row] : Infinity;

export function measureSetpoints(
  motions: Iterable<Motion>,
  job: Job,
  machine: Machine,
  options?: MeterOptions,
): Measures {
  const meter = new SetpointMeter(job, machine, options);
  for (const motion of motions) meter.add(motion);
  return meter.finish();
}
