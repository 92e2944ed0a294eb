import { axesOf, type Machine } from './machine.js';

/** The share of the tolerance that is kept for the controller's lines, and the most that coarse steps raise it to. */
const LINK_SHARE = { least: 1 / 8, most: 1 / 4 };

/** Lines that follow a bend closer than this share of a step are so short that their rounding to steps shakes the machine. */
export const LEAST_STEPS = 1 / 8;

/** The seconds that the slowest motor takes to stop from its top speed. */
export function brakingTime(machine: Machine): number {
  return Math.max(...axesOf(machine).map((axis) => axis.maxVelocity / axis.maxAcceleration));
}

/**
 * The part of the tolerance that is kept back for the controller's straight lines: they may stray this far from the
 * setpoints. A line of duration dt that straddles a bend strays by a·dt²/16, so at 0.03 mm this allows 2,400 mm/s² at
 * 200 lines a second. It does not grow with the machine's limits, or raising one would narrow every corner.
 */
export function linkTolerance({ axes: [x, y], link, period, tolerance }: Machine): number {
  // A line to each setpoint follows them exactly.
  if (link.linesPerSecond * period >= 1 - 1e-9) return 0;
  const bySteps = LEAST_STEPS / Math.min(x.stepsPerMm, y.stepsPerMm);
  return Math.min(Math.max(LINK_SHARE.least * tolerance, bySteps), LINK_SHARE.most * tolerance);
}
