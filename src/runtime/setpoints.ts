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
  /** A column for each of the machine's axes. The first three are `x`, `y` and `z`, and a fourth is A in degrees. */
  readonly axes: readonly Float64Array[];
  /** The arc length from the job's start, in mm. */
  readonly s: Float64Array;
  /** The planned speed in mm/s over the period that ends here. It is exactly 0 where the machine rests. */
  readonly feed: Float64Array;
  /** The feed that `power` goes with, in mm/s: `jobFeed`, or less where a raster's row is slowed. */
  readonly programmedFeed: Float64Array;
  /** The job's `S` value. */
  readonly power: Float64Array;
  /** The source line. */
  readonly line: Float64Array;
  /** The feed that the job asks for in mm/s; Infinity in a rapid. */
  readonly jobFeed: Float64Array;
  /** In order. The first states the power with which the run's first period begins. A run that stands still has none. */
  readonly powerEdges: readonly PowerEdge[];
  /**
   * On a flexible frame, the same ticks before input shaping. The positions and `feed` above are then the motors', and
   * the other columns go with the tool, which runs a few ticks behind these.
   */
  readonly unshaped?: Setpoints;
}

/** A place between two setpoints from which on the power, or the feed that it goes with, is another. */
export interface PowerEdge {
  /** 12.25 is a quarter of the way from the setpoint of tick 12 to the next. */
  readonly tick: number;
  readonly power: number;
  readonly programmedFeed: number;
}

/**
 * What a controller is given, in order. The machine is at rest at each event and at the end. A dwell has no setpoints:
 * the next `firstTick` skips its length.
 */
export type Motion = Setpoints | MachineEvent;

/** The columns beside those of the axes. */
const COLUMNS = ['s', 'feed', 'programmedFeed', 'power', 'line', 'jobFeed'] as const;

export const columnsOf = (run: Setpoints): Float64Array[] => [...run.axes, ...COLUMNS.map((name) => run[name])];

/** Room for `count` setpoints, all in the one array that `allocate` makes. */
export function emptySetpoints(
  axisCount: number,
  count: number,
  allocate = (length: number): Float64Array => new Float64Array(length),
): Setpoints {
  const all = allocate((COLUMNS.length + axisCount) * count);
  const [s, feed, programmedFeed, power, line, jobFeed, ...axes] = Array.from(
    { length: COLUMNS.length + axisCount },
    (_, i) => all.subarray(i * count, (i + 1) * count),
  );
  const [x, y, z] = axes;
  const columns = { x, y, z, axes, s, feed, programmedFeed, power, line, jobFeed };
  return { kind: 'setpoints', firstTick: 0, count, tolerance: undefined, ...columns, powerEdges: [] };
}
