import type { Limits } from './limits.js';
import type { Fault } from './rehearsal.js';
import type { Speeds } from './speeds.js';

const E = (k: string, d: number): number => Number(process.env[k] ?? d);
const [BASE, GS, GV, MAXG] = [E('BASE', 0.003), E('GS', 1), E('GV', 0.2), E('MAXG', 0.3)];
export const stats = { n: [0, 0, 0, 0] };

/**
 * Eases the cells `low` to `high`, which caused a fault. Each repair of a cell is harsher than the one before, so
 * that at worst the cells come down to a crawl, at which no limit can be passed.
 */
export function repair({ load, order }: Fault, low: number, high: number, speeds: Speeds, { crawl }: Limits): void {
  const { square, share, repairs } = speeds;
  stats.n[order]++;
  for (let i = low; i <= high; i++) {
    const cut = Math.min(MAXG, load - 1 + BASE * (1 + repairs[i]++));
    if (order > 1) share[i] = Math.max(0.01, share[i] / (1 + GS * cut));
    square[i] = Math.max(Math.min(square[i], crawl * crawl), square[i] / (1 + (order > 1 ? GV : 2) * cut));
  }
}
