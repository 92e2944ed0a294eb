import type { Kinematics } from '../../machine/kinematics.js';
import type { Machine } from '../../machine/machine.js';

/** As much of a machine as measuring needs, and as a recording keeps. */
export type MeteredMachine = Kinematics &
  Pick<Machine, 'name' | 'tolerance' | 'period'> &
  Partial<Pick<Machine, 'tool'>>;

/**
 * Motion at one instant, in mm and seconds. Rates are finite differences over the meter's window, which ends here.
 * A meter reuses one sample, so an observer copies what it keeps.
 */
export interface Sample {
  time: number;
  x: number;
  y: number;
  z: number;
  /** A's angle as its arc at the profile's radius: a fourth coordinate, which is 0 on a machine without A. */
  arc: number;
  feed: number;
  /** What the job asks for here: Infinity in a rapid, 0 where it rests, and NaN without a job. */
  programmedFeed: number;
  /** The lower feed that the plan takes in a raster's row that is slowed. Infinity elsewhere, and where it is unknown. */
  pacedFeed: number;
  /** `feed / programmedFeed − 1`. NaN unless the whole window lies in moves of one programmed feed. */
  feedError: number;
  /** Each motor's place and its rates, in mm of belt or screw, or in degrees. */
  readonly motors: Float64Array;
  readonly velocity: Float64Array;
  readonly acceleration: Float64Array;
  readonly jerk: Float64Array;
  /** The farthest that motion and path have been apart since the sample before. On a flexible frame it is the tool's. */
  deviation: number;
  /** On a flexible frame: where the tool is, and the way to there from the nearest point of the path. */
  tool?: Float64Array;
  toolError?: Float64Array;
  /** The source line; 0 without a job. */
  line: number;
  /** Whether the job's move here leaves no mark, as with the beam off. */
  isDark?: boolean;
}

export interface Observer {
  add(sample: Readonly<Sample>): void;
}

/** The share of its limit that the most loaded motor uses. */
export function loadOf(values: Float64Array, limits: readonly number[]): number {
  let load = 0;
  for (let motor = 0; motor < values.length; motor++) load = Math.max(load, Math.abs(values[motor]) / limits[motor]);
  return load;
}
