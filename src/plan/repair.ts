import type { PathGrid } from './grid.js';
import type { Limits } from './limits.js';
import type { VelocityProfile } from './velocity-profile.js';
import type { Fault } from './verifier.js';

/** A repair cuts by the fault's excess, plus this much for each repair so far, up to the largest cut. */
const LEAST_CUT = 0.003;
const LARGEST_CUT = 0.3;
/** The part of a cut that the speed takes when turning is the cause. Small steps end nearest to the limit. */
const SPEED_PART = 0.2;
/** Speed and acceleration both take this much of a cut whatever its cause, so that every repair gains ground. */
const LEAST_PART = 0.05;

/**
 * Eases the cells `low` to `high`, which caused a fault: their acceleration where that was the cause, and their speed
 * where turning was. Each repair of a cell is harsher than the one before, so that at worst the cells come down to a
 * crawl, at which no limit can be passed.
 */
export function repair(
  fault: Fault,
  low: number,
  high: number,
  speeds: VelocityProfile,
  grid: PathGrid,
  { crawl }: Limits,
): void {
  const { utilisation, order, tangential } = fault;
  const { v2, accelerationShare, repairs } = speeds;
  const centripetal = LEAST_PART + 1 - tangential;
  for (let i = low; i <= high; i++) {
    const cut = Math.min(LARGEST_CUT, utilisation - 1 + LEAST_CUT * (1 + repairs[i]++));
    if (order > 1) accelerationShare[i] = Math.max(0.01, accelerationShare[i] / (1 + (LEAST_PART + tangential) * cut));
    let eased = v2[i] / (1 + (order > 1 ? SPEED_PART * centripetal : 2) * cut);
    // A node that dared more than its steady speed is the likely cause of a jerk, and takes the whole cut.
    if (order === 3) eased = Math.min(eased, Math.max(grid.steadyAt(i), v2[i] / (1 + centripetal * cut)));
    v2[i] = Math.max(Math.min(v2[i], crawl * crawl), eased);
  }
}
