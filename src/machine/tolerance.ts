import { CONTROLLERS } from './controllers.js';
import type { Machine } from './machine.js';

/** Beyond this share, a slower link costs less time than a tighter path. */
const LARGEST_LINK_SHARE = 0.25;

/** Grbl goes no faster than it can stop within 14 lines, so at top speed a line must last 1/28 of the braking time. */
const LINES_PER_BRAKING = 28;

/** The seconds that the slowest axis takes to stop from its top speed. */
export function brakingTime({ axes }: Machine): number {
  return Math.max(...axes.map((axis) => axis.maxVelocity / axis.maxAcceleration));
}

/**
 * The part of the tolerance that is kept back for the controller's straight lines: they may stray this far from the
 * setpoints. A chord that lasts dt cuts inside a bend by a·dt²/8, and a line that straddles the bend strays half as far.
 */
export function linkTolerance(machine: Machine): number {
  const { axes, controller, link, period, tolerance } = machine;
  const [first, second] = axes.map((axis) => axis.maxAcceleration).sort((a, b) => b - a);
  const looksFarAhead = CONTROLLERS[controller].longLookAhead;
  const lineTime = Math.max(1 / link.linesPerSecond, looksFarAhead ? 0 : brakingTime(machine) / LINES_PER_BRAKING);
  const ticks = Math.ceil(lineTime / period - 1e-9);
  // A line to each setpoint follows them exactly.
  if (ticks === 1) return 0;
  return Math.min((Math.hypot(first, second) * (ticks * period) ** 2) / 16, LARGEST_LINK_SHARE * tolerance);
}
