import { withRoom } from './columns.js';
import { Slab, VelocityConstraints } from './constraints.js';
import type { PathGrid } from './grid.js';
import type { LimitExcess } from './limit-checker.js';
import type { PlanLimits } from './limits.js';
import type { PathState } from './time-law.js';

/** Neighbouring control values differ by at most this factor, within which a cell's quartic always moves forward. */
const MAX_RATIO = 6;
/** A cut is u·c₀ + w·c₁ ≤ bound. Each cell keeps its newest few; one that is dropped is found again if it matters. */
enum Cut {
  u,
  w,
  bound,
  size,
}
const CUTS_KEPT = 4;
/** A cut goes this share deeper than it must, and deeper still once a cell has had very many, so that the search ends. */
const CUT_MARGIN = { least: 3e-4, after: 1000, growth: 1e-4, most: 0.5 };
/** Bounds that cross by less than this share do so by rounding. */
const CROSSING_NOISE = 1e-9;

/** What sets a bound is named by the index of a slab, the complement of a cut's, or one of these. */
enum BoundSource {
  upper = 2 ** 29,
  ratio,
}

/** A repair cuts by the excess, plus this much for each repair of the cell so far, up to the largest cut. */
const REPAIR = { least: 0.008, largest: 0.5 };

/**
 * Time-optimal path parameterisation with a jerk limit, by reachability analysis (Pham and Pham 2018, with one more
 * order).
 *
 * A forward pass gives each cell the highest control value that its slabs allow. Where they allow none, eliminating that
 * value from the two inequalities that clash leaves one on the two values before: a cut, which is a face of their
 * controllable set. The pass steps back and obeys it. So only the faces that matter are ever computed.
 */
export class VelocityProfile {
  /** The control values of the squared speed, one for each cell. */
  #v2: Float64Array = new Float64Array(0);
  #cuts: Float64Array = new Float64Array(0);
  #cutCounts: Int32Array = new Int32Array(0);
  /** How often each cell has been repaired. */
  repairs: Int32Array = new Int32Array(0);
  /** The inequalities x·c₀ + y·c₁ ± c₂ ≤ bound that bound the next value from above and from below, as (x, y, bound). */
  readonly #clash = new Float64Array(6);
  readonly #constraints: VelocityConstraints;
  readonly #grid: PathGrid;
  readonly #period: number;

  constructor(grid: PathGrid, limits: PlanLimits) {
    this.#grid = grid;
    this.#period = limits.machine.period;
    this.#constraints = new VelocityConstraints(grid, limits);
  }

  /**
   * Plans afresh from the cell `open` to a stop at the grid's end. Returns the first cell that changed, or -1 if one
   * before `fixed` would have to.
   */
  reset(open: number, fixed: number): number {
    const { count } = this.#grid;
    this.#v2 = withRoom(this.#v2, count);
    this.#cuts = withRoom(this.#cuts, CUTS_KEPT * Cut.size * count);
    this.#cutCounts = withRoom(this.#cutCounts, count).fill(0, open, count);
    this.repairs = withRoom(this.repairs, count).fill(0, open, count);
    this.#constraints.build(open);
    if (open === 0) this.#v2[0] = 0;
    return Math.min(open, this.#solve(open, count, fixed));
  }

  /**
   * Slows the cells `low` to `high`, in which the setpoints used `utilisation` times a limit of some order. Each repair
   * of a cell is harsher than the last, down to a crawl, at which no limit can be passed. Returns as `reset` does.
   */
  repair(low: number, high: number, { utilisation, motor, order }: LimitExcess, fixed: number): number {
    const constraints = this.#constraints;
    const last = this.#grid.count - 2;
    let first = low;
    for (let cell = Math.max(0, low - 1); cell <= Math.min(high + 1, last - 1); cell++) {
      const earlier = this.repairs[cell]++;
      const cut = Math.min(REPAIR.largest, utilisation - 1 + REPAIR.least * (1 + earlier));
      // The slab on a node's acceleration belongs to the cell before it.
      if (order > 1 && cell <= high && (order === 2 || cell >= low))
        constraints.tighten(cell, motor, order, 1 / (1 + cut));
      // Narrower slabs do not help where the excess lies between the nodes, or beside a rest. A lower speed always does.
      const isBesideRest = (low === 0 && cell === 1) || (high === last && cell === last - 1);
      const share = order === 1 ? 2 : isBesideRest ? 1 : Math.min(1, Math.max(0, earlier - 2) / 8);
      if (share > 0) first = Math.min(first, constraints.lower(cell, this.#v2[cell] / (1 + share * cut), fixed));
    }
    return this.#solve(Math.max(0, first - 1), high + 2, fixed);
  }

  /** Writes the state at a node. */
  stateAt(node: number, state: PathState): void {
    const { weight, slope } = this.#constraints;
    const before = node > 0 ? this.#v2[node - 1] : 0;
    const change = node > 0 && node < this.#grid.count - 1 ? this.#v2[node] - before : 0;
    state.s = this.#grid.s[node];
    state.v = Math.sqrt(before + weight[node] * change) * this.#period;
    state.a = slope[node] * change * this.#period * this.#period;
  }

  /** The first cell of the braking that ends the profile. */
  finalBraking(): number {
    let cell = this.#grid.count - 2;
    while (cell > 0 && this.#v2[cell - 1] > this.#v2[cell]) cell--;
    return cell;
  }

  /** Forgets the cells before `first`. */
  advance(first: number): void {
    const { count } = this.#grid;
    this.#constraints.advance(first);
    for (const column of [this.#v2, this.#cutCounts, this.repairs]) column.copyWithin(0, first, count);
    this.#cuts.copyWithin(0, CUTS_KEPT * Cut.size * first, CUTS_KEPT * Cut.size * count);
  }

  /** The forward pass from the cell `from`. Beyond the cell `through`, it ends once it finds the values it found before. */
  #solve(from: number, through: number, fixed: number): number {
    const v2 = this.#v2;
    const cells = this.#grid.count - 1;
    const earliest = Math.max(1, fixed);
    let changed = cells - 1;
    let unchanged = 0;
    for (let cell = Math.max(earliest, from); cell < cells; ) {
      const old = v2[cell];
      if (this.#choose(cell)) {
        unchanged = v2[cell] === old ? unchanged + 1 : 0;
        if (unchanged === 0) changed = Math.min(changed, cell);
        if (cell > through && unchanged >= 2) break;
        cell++;
      } else {
        through = Math.max(through, cell);
        if (cell === earliest) return -1;
        this.#addCut(--cell);
      }
    }
    return changed;
  }

  /** Gives a cell the highest value that follows from the two before it. If there is none, leaves the reason in `#clash`. */
  #choose(cell: number): boolean {
    const { slabs, slabEnds, stride, upper } = this.#constraints;
    const v2 = this.#v2;
    const cuts = this.#cuts;
    const c0 = cell > 1 ? v2[cell - 2] : 0;
    const c1 = v2[cell - 1];
    const isBesideRest = cell === this.#grid.count - 2 || (cell === 1 && c1 === 0);
    let high = upper[cell];
    let highSource = BoundSource.upper;
    const floor = isBesideRest ? 0 : c1 / MAX_RATIO;
    let low = floor;
    let lowSource = isBesideRest ? BoundSource.upper : BoundSource.ratio;
    if (!isBesideRest && MAX_RATIO * c1 < high) {
      high = MAX_RATIO * c1;
      highSource = BoundSource.ratio;
    }
    const slowness = c1 > 0 ? 1 / Math.sqrt(c1) : 0;
    for (let at = (cell - 1) * stride, end = at + slabEnds[cell - 1]; at < end; at += Slab.size) {
      const centre = slabs[at + Slab.x] * c0 + slabs[at + Slab.y] * c1;
      const width = Math.max(slabs[at + Slab.width], slabs[at + Slab.jerk] * slowness);
      if (centre + width < high) {
        high = centre + width;
        highSource = at;
      }
      if (centre - width > low) {
        low = centre - width;
        lowSource = at;
      }
    }
    const firstCut = CUTS_KEPT * Cut.size * cell;
    for (
      let at = firstCut, end = at + Cut.size * Math.min(CUTS_KEPT, this.#cutCounts[cell]);
      at < end;
      at += Cut.size
    ) {
      const room = cuts[at + Cut.bound] - cuts[at + Cut.u] * c1;
      if (cuts[at + Cut.w] > 0) {
        if (room >= high) continue;
        high = room;
        highSource = ~at;
      } else if (-room > low) {
        low = -room;
        lowSource = ~at;
      }
    }
    if (low <= high + CROSSING_NOISE * c1) {
      v2[cell] = Math.max(high, floor);
      return true;
    }
    this.#noteClash(0, highSource, 1, upper[cell], slowness);
    this.#noteClash(3, lowSource, -1, 0, slowness);
    return false;
  }

  /** Writes the inequality behind a bound from above (`sign` 1) or below (-1) into `#clash`. `limit` is the plain bound. */
  #noteClash(at: number, source: number, sign: number, limit: number, slowness: number): void {
    const { slabs } = this.#constraints;
    const clash = this.#clash;
    clash[at] = clash[at + 1] = clash[at + 2] = 0;
    if (source === BoundSource.upper) clash[at + 2] = limit;
    else if (source === BoundSource.ratio) clash[at + 1] = sign > 0 ? -MAX_RATIO : 1 / MAX_RATIO;
    else if (source < 0) {
      clash[at + 1] = this.#cuts[~source + Cut.u];
      clash[at + 2] = this.#cuts[~source + Cut.bound];
    } else {
      // 1/√c₁ is convex, so its tangent at the present value errs on the safe side.
      const width = slabs[source + Slab.jerk] * slowness;
      const isFixed = width <= slabs[source + Slab.width];
      clash[at] = -sign * slabs[source + Slab.x];
      clash[at + 1] = (isFixed ? 0 : (width * slowness * slowness) / 2) - sign * slabs[source + Slab.y];
      clash[at + 2] = isFixed ? slabs[source + Slab.width] : 1.5 * width;
    }
  }

  /** Adds the sum of the two inequalities that clashed to a cell's cuts, scaled so that w is 1 or -1. */
  #addCut(cell: number): void {
    const clash = this.#clash;
    const count = this.#cutCounts[cell]++;
    const at = Cut.size * (CUTS_KEPT * cell + (count % CUTS_KEPT));
    const u = clash[0] + clash[3];
    const w = clash[1] + clash[4];
    const scale = 1 / Math.max(Math.abs(w), 1e-9 * Math.abs(u));
    const { least, after, growth, most } = CUT_MARGIN;
    const margin = Math.min(most, least + growth * Math.max(0, count - after));
    this.#cuts[at + Cut.u] = u * scale;
    this.#cuts[at + Cut.w] = w < 0 ? -1 : 1;
    this.#cuts[at + Cut.bound] = (clash[2] + clash[5]) * scale * (1 - margin);
  }
}
