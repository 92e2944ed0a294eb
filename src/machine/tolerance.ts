import { CONTROLLERS } from './controllers.js';
import type { Machine } from './machine.js';

/** Beyond this share, a slower link costs less time than a tighter path. */
const LARGEST_LINK_SHARE = 0.25;

/** Grbl goes no faster than it can stop within 14 lines, so a line must last 1/28 of the time that it takes to stop. */
const LINES_PER_BRAKING = 28;

/** Lines that follow a bend closer than this share of a step are so short that their rounding to steps shakes the machine. */
const LEAST_STEPS = 1 / 8;

/** The seconds that the slowest axis takes to stop from its top speed. */
export function brakingTime({ axes }: Machine): number {
  return Math.max(...axes.map((axis) => axis.maxVelocity / axis.maxAcceleration));
}

/** The highest acceleration in a bend at a feed. Round a circle it turns, so the jerk limit holds it to √(jerk·speed). */
export function bendAcceleration({ axes: [x, y] }: Machine, feed = Infinity): number {
  const speed = Math.min(feed, Math.max(x.maxVelocity, y.maxVelocity));
  return Math.hypot(...[x, y].map((axis) => Math.min(axis.maxAcceleration, Math.sqrt(axis.maxJerk * speed))));
}

/**
 * The part of the tolerance that is kept back for the controller's straight lines: they may stray this far from the
 * setpoints. A chord that lasts dt cuts inside a bend by a·dt²/8, and a line that straddles the bend strays half as far.
 * It counts only what a move at `feed` can use, so that a limit beyond that takes nothing from the path.
 */
export function linkTolerance(machine: Machine, feed = Number.MAX_VALUE): number {
  const { axes, controller, link, period, tolerance } = machine;
  const [x, y] = axes;
  const speed = Math.min(feed, Math.max(x.maxVelocity, y.maxVelocity));
  // A rapid is straight, so its lines are long where it is fast.
  const mustSeeStop = feed < Infinity && !CONTROLLERS[controller].longLookAhead;
  const stoppingTime = mustSeeStop ? speed / Math.min(x.maxAcceleration, y.maxAcceleration) : 0;
  const ticks = Math.ceil(Math.max(1 / link.linesPerSecond, stoppingTime / LINES_PER_BRAKING) / period - 1e-9);
  // A line to each setpoint follows them exactly.
  if (ticks === 1) return 0;
  const stray = (bendAcceleration(machine, feed) * (ticks * period) ** 2) / 16;
  return Math.min(Math.max(stray, LEAST_STEPS / Math.min(x.stepsPerMm, y.stepsPerMm)), LARGEST_LINK_SHARE * tolerance);
}
