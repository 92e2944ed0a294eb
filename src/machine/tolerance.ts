import type { Machine } from './machine.js';

/** Beyond this share, a slower link costs less time than a tighter path. */
const LARGEST_LINK_SHARE = 0.25;

/**
 * The part of the tolerance that is kept back for the controller's straight lines: they may stray this far from the
 * setpoints. A chord that lasts dt cuts inside a bend by a·dt²/8, and a line that straddles the bend strays half as far.
 */
export function linkTolerance({ axes, link, period, tolerance }: Machine): number {
  const [first, second] = axes.map((axis) => axis.maxAcceleration).sort((a, b) => b - a);
  const ticks = Math.ceil(1 / (link.linesPerSecond * period) - 1e-9);
  // A line to each setpoint follows them exactly.
  if (ticks === 1) return 0;
  return Math.min((Math.hypot(first, second) * (ticks * period) ** 2) / 16, LARGEST_LINK_SHARE * tolerance);
}
