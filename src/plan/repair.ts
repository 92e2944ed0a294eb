import type { Limits } from './limits.js';
import type { Fault } from './rehearsal.js';
import type { Speeds } from './speeds.js';

/** A repair cuts by the fault's excess, plus this much for each repair so far, up to the largest cut. */
const LEAST_CUT = 0.003;
const LARGEST_CUT = 0.3;
/** Most faults of acceleration and jerk come from a change of speed, so the speed itself takes only a part of the cut. */
const SPEED_PART = 0.2;

/**
 * Eases the cells `low` to `high`, which caused a fault. Each repair of a cell is harsher than the one before, so
 * that at worst the cells come down to a crawl, at which no limit can be passed.
 */
export function repair({ load, order }: Fault, low: number, high: number, speeds: Speeds, { crawl }: Limits): void {
  const { square, share, repairs } = speeds;
  for (let i = low; i <= high; i++) {
    const cut = Math.min(LARGEST_CUT, load - 1 + LEAST_CUT * (1 + repairs[i]++));
    if (order > 1) share[i] = Math.max(0.01, share[i] / (1 + cut));
    square[i] = Math.max(Math.min(square[i], crawl * crawl), square[i] / (1 + (order > 1 ? SPEED_PART : 2) * cut));
  }
}
