import type { MachineEvent } from '../job/job.js';

/**
 * A run of consecutive setpoints, one column to each quantity. Setpoint `i` is due at `(firstTick + i) · period`.
 * A job's first setpoint is its start position at tick 0.
 */
export interface Setpoints {
  readonly kind: 'setpoints';
  readonly firstTick: number;
  readonly count: number;
  /** The tightest tolerance that the job asks of this run, where G64 sets one. Without it the profile's holds. */
  readonly tolerance?: number;
  /** Machine coordinates in mm. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly z: Float64Array;
  /** The planned speed in mm/s over the period that ends here. It is exactly 0 where the machine rests. */
  readonly feed: Float64Array;
  /** The feed that `power` goes with, in mm/s: `jobFeed`, or less where a laser's short mark or gap is slowed. */
  readonly programmedFeed: Float64Array;
  /** The job's `S` value. */
  readonly power: Float64Array;
  /** The source line. */
  readonly line: Float64Array;
  /** The feed that the job asks for in mm/s; Infinity in a rapid. */
  readonly jobFeed: Float64Array;
}

/**
 * What a controller is given, in order. The machine is at rest at each event and at the end. A dwell has no setpoints:
 * the next `firstTick` skips its length.
 */
export type Motion = Setpoints | MachineEvent;

export const COLUMNS = ['x', 'y', 'z', 'feed', 'programmedFeed', 'power', 'line', 'jobFeed'] as const;

/** Room for `count` setpoints, all in the one array that `allocate` makes. */
export function setpointsIn(
  allocate: (length: number) => Float64Array,
  firstTick: number,
  count: number,
  tolerance?: number,
): Setpoints {
  const all = allocate(COLUMNS.length * count);
  const [x, y, z, feed, programmedFeed, power, line, jobFeed] = COLUMNS.map((_, i) =>
    all.subarray(i * count, (i + 1) * count),
  );
  return { kind: 'setpoints', firstTick, count, tolerance, x, y, z, feed, programmedFeed, power, line, jobFeed };
}

export function emptySetpoints(firstTick: number, count: number, tolerance?: number): Setpoints {
  return setpointsIn((length) => new Float64Array(length), firstTick, count, tolerance);
}
