import type { Machine } from './machine.js';

/** Beyond this share, a slower link costs less time than a tighter path. */
const LARGEST_LINK_SHARE = 0.25;

/**
 * The part of the tolerance that is kept back for the controller's straight lines: they may stray this far from the
 * setpoints. A chord that lasts dt strays by a·dt²/8.
 */
export function linkTolerance({ axes, link, tolerance }: Machine): number {
  const [first, second] = axes.map((axis) => axis.maxAcceleration).sort((a, b) => b - a);
  return Math.min(Math.hypot(first, second) / link.linesPerSecond ** 2 / 8, LARGEST_LINK_SHARE * tolerance);
}
