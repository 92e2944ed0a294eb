import type { Job } from '../../job/job.js';
import type { Machine } from '../../machine/machine.js';
import type { Vec3 } from '../../math/vector.js';
import type { Motion, Setpoints } from '../../runtime/setpoints.js';
import { type Measures, Meter, type MeterOptions } from './meter.js';

/** Measures a job's setpoints as they stream by. */
export class SetpointMeter {
  readonly #meter: Meter;
  #last?: { readonly tick: number; readonly point: Vec3; readonly line: number };

  constructor(job: Job, machine: Machine, options: MeterOptions = {}) {
    this.#meter = new Meter(job, machine, options);
  }

  add(motion: Motion): void {
    if (motion.kind !== 'setpoints' || motion.count === 0) return;
    const { firstTick, count, x, y, z, feed, jobFeed, line } = motion;
    this.#restUntil(firstTick);
    for (let i = 0; i < count; i++) {
      this.#meter.visit(x[i], y[i], z[i]);
      this.#meter.sample(
        firstTick + i,
        x[i],
        y[i],
        z[i],
        feed[i] === 0 ? 0 : jobFeed[i],
        line[i],
        pacedFeedOf(motion, i),
      );
    }
    const i = count - 1;
    this.#last = { tick: firstTick + i, point: [x[i], y[i], z[i]], line: line[i] };
  }

  finish(): Measures {
    return this.#meter.finish();
  }

  /** A dwell has no setpoints. Its start is sampled, until the rates have died away. */
  #restUntil(end: number): void {
    if (!this.#last) return;
    const { tick: start, point, line } = this.#last;
    const last = Math.min(end - 1, start + this.#meter.settling);
    for (let tick = start + 1; tick <= last; tick++) this.#meter.sample(tick, ...point, 0, line);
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
