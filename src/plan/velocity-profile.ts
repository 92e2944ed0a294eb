import { withRoom } from './columns.js';
import { type PathGrid, SHAPE_SIZE } from './grid.js';
import type { Limits } from './limits.js';

/**
 * The fastest speeds along a grid within the acceleration limits. Within a cell the acceleration is constant, so
 * the squared speed is linear in arc length. Between two resets, speeds only ever fall.
 */
export class VelocityProfile {
  /** The squared speed at each node. */
  v2: Float64Array = new Float64Array(0);
  /** The share of its spare acceleration that each cell may use. */
  accelerationShare: Float64Array = new Float64Array(0);
  /** How often each cell has been repaired. */
  repairs: Float64Array = new Float64Array(0);
  readonly #grid: PathGrid;
  readonly #limits: Limits;

  constructor(grid: PathGrid, limits: Limits) {
    this.#grid = grid;
    this.#limits = limits;
  }

  /** Plans afresh from the node `first` to a stop at the grid's end. Returns the first node that changed. */
  reset(first: number): number {
    const { count, maxV2 } = this.#grid;
    this.v2 = withRoom(this.v2, count);
    this.accelerationShare = withRoom(this.accelerationShare, count).fill(1, first, count);
    this.repairs = withRoom(this.repairs, count).fill(0, first, count);
    this.v2.set(maxV2.subarray(first, count), first);
    this.v2[count - 1] = 0;
    if (first === 0) this.v2[0] = 0;
    this.#widenSlowFeeds(first);
    return this.settle(first, count - 1);
  }

  /** Spreads a change of the nodes `low` to `high` to their neighbours. Returns the first node that changed. */
  settle(low: number, high: number): number {
    const { v2 } = this;
    const last = this.#grid.count - 1;
    let first = high;
    while (first > 0 && (this.#reach(first, first - 1) || first > low)) first--;
    let end = Math.max(0, first - 1);
    while (end < last && (this.#reach(end, end + 1) || end < high)) end++;
    const changed = first;
    for (let i = Math.max(1, changed - 1); i <= Math.min(end + 1, last - 1); i++) {
      if (v2[i] > v2[i - 1] && v2[i] >= v2[i + 1]) first = Math.min(first, this.#flatten(i));
    }
    return first;
  }

  /** Forgets the nodes before `first`. */
  advance(first: number): void {
    for (const column of [this.v2, this.accelerationShare, this.repairs]) column.copyWithin(0, first, this.#grid.count);
  }

  /** Lowers the speed at `to` to what can be reached from its neighbour `from`. Returns whether that changed it. */
  #reach(from: number, to: number): boolean {
    const { v2 } = this;
    if (v2[to] <= v2[from]) return false;
    const { s, shape } = this.#grid;
    const { acceleration } = this.#limits;
    const length = s[to] - s[from];
    // In the cell's middle an axis accelerates by r′·gain/(2·length) + r″·(v2 + gain/2).
    let gain = Infinity;
    for (let axis = 0; axis < 3; axis++) {
      const tangent = (shape[SHAPE_SIZE * from + axis] + shape[SHAPE_SIZE * to + axis]) / 2;
      const bend = (shape[SHAPE_SIZE * from + 3 + axis] + shape[SHAPE_SIZE * to + 3 + axis]) / 2;
      const slope = tangent + bend * length;
      const spare = acceleration[axis] - (slope * length > 0 ? bend : -bend) * v2[from];
      if (slope !== 0) gain = Math.min(gain, Math.abs((2 * length) / slope) * spare);
    }
    const reached = v2[from] + Math.max(0, gain) * this.accelerationShare[Math.min(from, to)];
    if (!(reached < v2[to])) return false;
    v2[to] = reached;
    return true;
  }

  /**
   * Cuts a peak down until it lasts as long as the moving average, which would otherwise see the acceleration step
   * by twice its limit. Returns the first node that changed.
   */
  #flatten(peak: number): number {
    const { v2 } = this;
    const { s, count } = this.#grid;
    const time = this.#limits.taps * this.#limits.machine.period;
    let [low, high, level] = [peak, peak, v2[peak]];
    for (;;) {
      const before = low > 0 ? v2[low - 1] : 0;
      const after = high < count - 1 ? v2[high + 1] : 0;
      const lasting = Math.max(((s[high] - s[low]) / time) ** 2, this.#limits.crawl ** 2);
      if (lasting >= Math.min(level, Math.max(before, after))) {
        level = Math.min(level, lasting);
        break;
      }
      level = Math.min(level, before > after ? v2[--low] : v2[++high]);
    }
    let first = count;
    for (let i = high; i >= low; i--) {
      if (v2[i] <= level) continue;
      v2[i] = level;
      first = i;
    }
    return first;
  }

  /** The moving average would carry a higher feed into a slower move, so the slower feed starts early and ends late. */
  #widenSlowFeeds(first: number): void {
    const { v2 } = this;
    const { s, count, pieces, starts } = this.#grid;
    const time = (this.#limits.taps / 2 + 1) * this.#limits.machine.period;
    for (let joint = 1, node = 0; joint < pieces.length; joint++) {
      if (pieces[joint - 1].feed === pieces[joint].feed) continue;
      const feed = Math.min(pieces[joint - 1].feed, pieces[joint].feed);
      const [from, to] = [starts[joint] - feed * time, starts[joint] + feed * time];
      while (node < count - 1 && s[node] < from) node++;
      while (node > 0 && s[node] > from) node--;
      for (let i = Math.max(first, node); i < count && (i === 0 || s[i - 1] < to); i++) {
        v2[i] = Math.min(v2[i], feed * feed);
      }
    }
  }
}
