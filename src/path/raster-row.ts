// How fast a controller can burn a row of pixels. A pixel is a stretch of one power, however long.
import type { Move, Setup } from '../job/job.js';
import { CONTROLLERS } from '../machine/controllers.js';
import { limitsAlong } from '../machine/kinematics.js';
import { type Machine, turnScaleOf } from '../machine/machine.js';
import type { Vec4 } from '../math/vector4.js';

export interface Pixel {
  readonly moves: Move[];
  /** In mm. */
  length: number;
  /** The job's feed in mm/s, and its `S` value: 0 in a rapid. */
  readonly feed: number;
  readonly power: number;
}

/** What a machine allows in one direction, in mm and seconds. */
export interface RowLimits {
  readonly topSpeed: number;
  readonly acceleration: number;
  /** Half a step. A pixel that is shorter gets no more time than this does. */
  readonly leastLength: number;
  /** Pixels a second, and what allows no more. */
  readonly rate: number;
  readonly rateCause: 'baud' | 'pixels_per_second' | 'firmware';
  /** The lines within which the controller must be able to stop. Infinity where it does not plan for itself. */
  readonly plannerBlocks: number;
}

export interface RowPace {
  /** In mm/s. */
  readonly speed: number;
  readonly cause: RowLimits['rateCause'] | 'planner_blocks';
}

/** A line such as `X-.1S450` takes this many bytes for its power and its end, and this many for each axis. */
const [POWER_BYTES, AXIS_BYTES] = [5, 4];
const BITS_PER_BYTE = 10;
/** A controller that follows setpoints evens out a burst of pixels over this many seconds. */
const BURST_TIME = 0.0015;
/** The share of a row's time that is given up for a steady speed. */
const STEADINESS_COST = 0.01;

/** The profile, held to the pixels a second that the connected controller says it can take. */
export function withPixelRate(machine: Machine, { pixelRate }: Setup): Machine {
  if (!pixelRate) return machine;
  const pixelsPerSecond = Math.min(pixelRate, machine.link.pixelsPerSecond ?? Infinity);
  return { ...machine, link: { ...machine.link, pixelsPerSecond } };
}

export function rowLimitsOf(machine: Machine, direction: Vec4): RowLimits {
  const { axes, controller, link } = machine;
  const { protocol, pixelRate, usualPlannerBlocks } = CONTROLLERS[controller];
  const [x, y, z, w] = direction;
  const { maxVelocity, maxAcceleration } = limitsAlong(machine, [x, y, z, w && w / turnScaleOf(machine)]);
  const takesLines = protocol === 'gcode';
  const bytes = POWER_BYTES + AXIS_BYTES * direction.filter((share) => share !== 0).length;
  const linkRate = takesLines ? link.baud / BITS_PER_BYTE / bytes : Infinity;
  const processorRate = link.pixelsPerSecond ?? pixelRate;
  return {
    topSpeed: maxVelocity,
    acceleration: maxAcceleration,
    leastLength: 0.5 / Math.max(axes[0].stepsPerMm, axes[1].stepsPerMm),
    rate: Math.min(linkRate, processorRate),
    rateCause: linkRate < processorRate ? 'baud' : takesLines ? 'pixels_per_second' : 'firmware',
    plannerBlocks: takesLines ? (link.plannerBlocks ?? usualPlannerBlocks) : Infinity,
  };
}

/** The length that pixels need for the controller to keep up at `speed`. */
export function sustainedLength({ acceleration, rate, plannerBlocks }: RowLimits, speed: number): number {
  return Math.max(speed / rate, speed ** 2 / (2 * acceleration * (plannerBlocks - 1)));
}

/**
 * The one speed for a row, or nothing if the controller keeps up with the job's feed.
 *
 * A controller that follows setpoints cannot slow down by itself, so the row's densest part sets the speed. One that
 * plans for itself slows where it must, and dims the beam alike. It gets the lowest speed that costs the row little
 * time: in an even row that is just within its limit, and a row with one dense patch is not held back by that patch.
 */
export function paceOf(row: readonly Pixel[], limits: RowLimits): RowPace | undefined {
  const { topSpeed, acceleration, leastLength, rate, rateCause, plannerBlocks } = limits;
  const plansItself = plannerBlocks < Infinity;
  const window = plansItself ? plannerBlocks : Math.max(1, Math.floor(rate * BURST_TIME));
  if (row.length < window) return undefined;
  const byRate = (length: number): number => length * rate;
  const byBraking = (length: number): number => Math.sqrt(2 * acceleration * (plannerBlocks - 1) * length);

  const asked = row.map(({ feed }) => Math.min(feed, topSpeed));
  const allowed = meanLengths(row, window, leastLength).map((length, i) =>
    Math.min(asked[i], byRate(length), byBraking(length)),
  );
  const timeAt = (speeds: readonly number[], cap = Infinity): number =>
    row.reduce((time, { length }, i) => time + length / Math.min(speeds[i], cap), 0);

  if (!plansItself) {
    const speed = allowed.reduce((least, speed, i) => (speed < asked[i] ? Math.min(least, speed) : least), Infinity);
    return speed < Infinity ? { speed, cause: rateCause } : undefined;
  }
  const fastest = timeAt(allowed);
  if (fastest < (1 + STEADINESS_COST) * timeAt(asked)) return undefined;
  let [tooSlow, speed] = [0, topSpeed];
  while (speed - tooSlow > 1e-3 * speed) {
    const middle = (tooSlow + speed) / 2;
    if (timeAt(allowed, middle) > (1 + STEADINESS_COST) * fastest) tooSlow = middle;
    else speed = middle;
  }
  const length = sustainedLength(limits, speed);
  return { speed, cause: byBraking(length) < byRate(length) ? 'planner_blocks' : rateCause };
}

/** For each pixel, the mean length of `window` pixels from it on, or of the row's last ones. */
function meanLengths(row: readonly Pixel[], window: number, least: number): number[] {
  const starts = [0];
  for (const { length } of row) starts.push(starts[starts.length - 1] + length);
  return row.map((_, i) => {
    const first = Math.min(i, row.length - window);
    return Math.max(least, (starts[first + window] - starts[first]) / window);
  });
}

/** Joins neighbours into one pixel of the same energy, as far as that changes no power by more than `tolerance` of itself. */
export function joinSimilar(row: readonly Pixel[], tolerance: number): Pixel[] {
  const joined: Pixel[] = [];
  for (let next = 0; next < row.length; ) {
    const { moves, feed } = row[next];
    let { length, power } = row[next];
    let [weakest, strongest] = [power, power];
    for (next++; next < row.length && row[next].feed === feed; next++) {
      const pixel = row[next];
      const mean = (power * length + pixel.power * pixel.length) / (length + pixel.length);
      weakest = Math.min(weakest, pixel.power);
      strongest = Math.max(strongest, pixel.power);
      if (!(mean <= weakest * (1 + tolerance) && mean >= strongest * (1 - tolerance))) break;
      moves.push(...pixel.moves);
      length += pixel.length;
      power = mean;
    }
    joined.push({ moves, length, feed, power });
  }
  return joined;
}
