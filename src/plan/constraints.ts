// The limits as linear inequalities on the squared speed.
//
// The squared speed v²(s) is a quadratic B-spline with a knot at each node and a control value c for each cell. So at a
// node, v² and the acceleration a = ½·dv²/ds are linear in the two control values beside it, and so is a motor's
// acceleration r″v² + r′a. Its jerk is the change of that over a cell, divided by the cell's time h/√c.
import { withRoom } from './columns.js';
import type { PathGrid } from './grid.js';
import type { PlanLimits } from './limits.js';

/**
 * A slab bounds a control value c₂, given the two before it: |c₂ − x·c₀ − y·c₁| ≤ max(width, jerk/√c₁).
 * These are the places of its numbers, and of the motor whose limit it stands for. An enum is compiled to literals.
 */
export enum Slab {
  x,
  y,
  width,
  jerk,
  motor,
  size,
}

/** Under constant jerk from rest, v² = 1.5·a·s. A zero this far into the first cell gives the spline that slope. */
const REST_OFFSET = 0.25;
/** Braking into a corner takes back some of the jerk of its growing curvature, but not beyond this factor. */
const JERK_CAP_FACTOR = 2;
/**
 * Between the nodes, acceleration and jerk peak above what the nodes show, the more so the further the path turns from one
 * node to the next. Aiming lower by these shares spares most repairs. The turn is in radians, and counts up to `MAX_TURN`.
 */
const ACCELERATION_MARGIN = { least: 0.001, bySquaredTurn: 0.35 };
const JERK_MARGIN = { least: 0.04, byTurn: 0.35 };
const MAX_TURN = 0.3;
/** Setpoints see no detail that lasts less than this share of a period. */
const UNSEEN = 1 / 32;

export class VelocityConstraints {
  /** For each cell, a bound on its control value: the maximum-velocity curve, less what cannot be reached or left. */
  upper: Float64Array = new Float64Array(0);
  /** For each node, v² = c₀ + weight·(c₁ − c₀) and a = slope·(c₁ − c₀). */
  weight: Float64Array = new Float64Array(0);
  slope: Float64Array = new Float64Array(0);
  /** The slabs of cell `i` start at `i · stride`, and end `slabEnds[i]` further on. They bound the control value of cell `i + 1`. */
  slabs: Float64Array = new Float64Array(0);
  slabEnds: Int32Array = new Int32Array(0);
  readonly stride: number;
  /** For each node and motor, the acceleration is before·c₀ + after·c₁. */
  #before: Float64Array = new Float64Array(0);
  #after: Float64Array = new Float64Array(0);
  /** For each node, the angle by which the path turns between the middles of its two cells, up to `MAX_TURN`. */
  #turn: Float64Array = new Float64Array(0);
  readonly #grid: PathGrid;
  readonly #limits: PlanLimits;

  constructor(grid: PathGrid, limits: PlanLimits) {
    this.#grid = grid;
    this.#limits = limits;
    this.stride = 2 * grid.motorCount * Slab.size;
  }

  /** Sets up the cells from `first` on, for a stop at the grid's end. If `first` is 0, the motion starts from rest. */
  build(first: number): void {
    const { count, motorCount } = this.#grid;
    const cells = count - 1;
    this.upper = withRoom(this.upper, count);
    this.weight = withRoom(this.weight, count);
    this.slope = withRoom(this.slope, count);
    this.#turn = withRoom(this.#turn, count);
    this.slabEnds = withRoom(this.slabEnds, count);
    this.slabs = withRoom(this.slabs, this.stride * count);
    this.#before = withRoom(this.#before, motorCount * count);
    this.#after = withRoom(this.#after, motorCount * count);

    for (let node = first; node <= cells; node++) this.#weigh(node, first === 0);
    for (let cell = first; cell < cells; cell++) this.upper[cell] = this.#maxV2In(cell);
    if (first === 0) this.#rest(0, 1);
    this.#rest(cells - 1, -1);
    for (let cell = Math.max(1, first); cell < cells; cell++) this.#limitRise(cell - 1, 1);
    for (let cell = cells - 1; cell > first; cell--) this.#limitRise(cell, -1);
    for (let cell = first; cell < cells - 1; cell++) this.#writeSlabs(cell);
  }

  /** Narrows a cell's slabs on a motor's acceleration (order 2) or jerk (order 3) by a factor. */
  tighten(cell: number, motor: number, order: number, factor: number): void {
    const { slabs } = this;
    for (let at = cell * this.stride; at < cell * this.stride + this.slabEnds[cell]; at += Slab.size) {
      if (slabs[at + Slab.motor] !== motor || slabs[at + Slab.jerk] > 0 !== (order === 3)) continue;
      slabs[at + Slab.width] = Math.max(factor * slabs[at + Slab.width], this.#steadyCrawlIn(at));
      slabs[at + Slab.jerk] *= factor;
    }
  }

  /** Lowers the bound of a cell, and of those from which it could then not be reached, back to the cell `first`. */
  lower(cell: number, v2: number, first: number): number {
    // A feed may be slower than a crawl, and the speed must be able to fall well below that too.
    const least = Math.min(this.#limits.crawl ** 2, this.#feedV2In(cell) / 16);
    this.upper[cell] = Math.min(this.upper[cell], Math.max(v2, least));
    let lowest = cell;
    while (lowest > first && this.#limitRise(lowest, -1)) lowest--;
    return lowest;
  }

  /** Forgets the cells before `first`. */
  advance(first: number): void {
    const { count, motorCount } = this.#grid;
    for (const column of [this.upper, this.weight, this.slope, this.#turn, this.slabEnds])
      column.copyWithin(0, first, count);
    for (const column of [this.#before, this.#after]) column.copyWithin(0, motorCount * first, motorCount * count);
    this.slabs.copyWithin(0, this.stride * first, this.stride * count);
  }

  #weigh(node: number, startsAtRest: boolean): void {
    const { s, count, motorCount, tangent, curvature } = this.#grid;
    const isEnd = node === 0 || node === count - 1;
    const behind = isEnd ? 0 : (s[node] - s[node - 1]) * (node === 1 && startsAtRest ? 1 - REST_OFFSET : 0.5);
    const ahead = isEnd ? 0 : (s[node + 1] - s[node]) * (node === count - 2 ? 1 - REST_OFFSET : 0.5);
    const spacing = behind + ahead;
    const weight = spacing > 0 ? behind / spacing : 0.5;
    const slope = isEnd ? 0 : 0.5 / Math.max(spacing, 1e-15);
    this.weight[node] = weight;
    this.slope[node] = slope;
    const { metric } = this.#limits;
    let bendSquared = 0;
    for (let motor = 0, at = motorCount * node; motor < motorCount; motor++, at++) {
      const bend = isEnd ? 0 : curvature[at];
      this.#before[at] = bend * (1 - weight) - tangent[at] * slope;
      this.#after[at] = bend * weight + tangent[at] * slope;
      bendSquared += metric[motor] * bend * bend;
    }
    this.#turn[node] = Math.min(MAX_TURN, Math.sqrt(bendSquared) * spacing);
  }

  /** A cell beside a slower one takes its feed too, so that no period runs part of the slower move too fast. */
  #feedV2In(cell: number): number {
    const { count, feedV2 } = this.#grid;
    return Math.min(feedV2[cell], feedV2[cell + 1], feedV2[Math.min(cell + 2, count - 1)]);
  }

  #maxV2In(cell: number): number {
    const { motorCount, curvature, maxV2 } = this.#grid;
    const { jerk, crawl } = this.#limits;
    const feed = this.#feedV2In(cell);
    const start = maxV2[cell] * this.#accelerationAim(cell);
    const end = maxV2[cell + 1] * this.#accelerationAim(cell + 1);
    let v2 = Math.min(feed, start === end ? start : 2 / (1 / start + 1 / end));
    // At a steady speed, the jerk is r‴v³.
    let change = 0;
    for (let motor = 0, at = motorCount * cell; motor < motorCount; motor++, at++)
      change = Math.max(change, Math.abs(curvature[at + motorCount] - curvature[at]) / jerk[motor]);
    if (change > 0) {
      const rate = change / (JERK_CAP_FACTOR * Math.sqrt(v2) * this.#timeIn(cell, v2));
      if (rate * rate * v2 * v2 * v2 > 1) v2 = 1 / Math.cbrt(rate * rate);
    }
    return Math.min(feed, Math.max(v2 || 0, crawl * crawl));
  }

  #accelerationAim(node: number): number {
    const turn = this.#turn[node];
    return turn > 0 ? 1 - ACCELERATION_MARGIN.least - ACCELERATION_MARGIN.bySquaredTurn * turn * turn : 1;
  }

  #jerkAim(cell: number): number {
    return 1 - JERK_MARGIN.least - JERK_MARGIN.byTurn * Math.max(this.#turn[cell], this.#turn[cell + 1]);
  }

  #timeIn(cell: number, v2: number): number {
    const { s } = this.#grid;
    return Math.max((s[cell + 1] - s[cell]) / Math.sqrt(v2), UNSEEN * this.#limits.machine.period);
  }

  /** Makes a cell the one that starts or ends at rest. It takes 3h/v, which bounds its neighbour in `direction`. */
  #rest(cell: number, direction: number): void {
    const { s, motorCount } = this.#grid;
    const { jerk, crawl } = this.#limits;
    const node = direction > 0 ? cell + 1 : cell;
    const coefficients = direction > 0 ? this.#after : this.#before;
    const weight = direction > 0 ? this.weight[node] : 1 - this.weight[node];
    let most = Infinity;
    for (let motor = 0; motor < motorCount; motor++)
      most = Math.min(most, jerk[motor] / Math.abs(coefficients[motorCount * node + motor]));
    const v2 = Math.cbrt((3 * most * (s[cell + 1] - s[cell])) ** 2 / weight);
    this.upper[cell] = 0;
    this.upper[cell + direction] = Math.min(this.upper[cell + direction], Math.max(v2 || 0, crawl * crawl));
  }

  /**
   * Lowers the bound of the next cell in `direction` to what full acceleration and jerk reach from this one, taking each
   * minimum of the speed as level. Returns whether that changed it.
   */
  #limitRise(cell: number, direction: number): boolean {
    const { upper } = this;
    const here = upper[cell];
    const old = upper[cell + direction];
    if (old <= here) return false;
    const { motorCount } = this.#grid;
    const { acceleration, jerk, crawl } = this.#limits;
    const near = direction > 0 ? this.#before : this.#after;
    const far = direction > 0 ? this.#after : this.#before;
    const exit = motorCount * (direction > 0 ? cell + 1 : cell);
    const entry = exit - direction * motorCount;
    const isMoving = here > 0 && cell - direction >= 0;
    const behind = isMoving ? Math.min(here, upper[cell - direction]) : 0;
    const time = isMoving ? this.#jerkAim(cell) * this.#timeIn(cell, here) : Infinity;
    const aim = this.#accelerationAim(direction > 0 ? cell + 1 : cell);
    let reached = old;
    for (let motor = 0; motor < motorCount; motor++) {
      const gain = far[exit + motor];
      if (gain === 0) continue;
      const sign = gain > 0 ? 1 : -1;
      const entering = sign * (near[entry + motor] * behind + far[entry + motor] * here);
      const room =
        Math.min(aim * acceleration[motor], entering + jerk[motor] * time) - sign * near[exit + motor] * here;
      if (room < reached * sign * gain) reached = room / (sign * gain);
    }
    upper[cell + direction] = Math.max(here, Math.min(old, crawl * crawl), reached);
    return upper[cell + direction] < old;
  }

  #writeSlabs(cell: number): void {
    const { s, motorCount } = this.#grid;
    const { acceleration, jerk, machine } = this.#limits;
    const before = this.#before;
    const after = this.#after;
    const jerkAim = this.upper[cell] > 0 ? this.#jerkAim(cell) : 0;
    const length = Math.max(s[cell + 1] - s[cell], 1e-30);
    const aim = this.#accelerationAim(cell + 1);
    const start = cell * this.stride;
    let at = start;
    for (let motor = 0, entry = motorCount * cell; motor < motorCount; motor++, entry++) {
      const exit = entry + motorCount;
      const x = before[entry];
      const y = after[entry] - before[exit];
      const z = after[exit];
      if (x === 0 && y === 0 && z === 0) continue;
      if (z !== 0 || before[exit] !== 0) {
        this.#writeSlab(at, motor, 0, -before[exit], z, aim * acceleration[motor], 0);
        at += Slab.size;
      }
      if (jerkAim === 0) continue;
      const maxJerk = jerkAim * jerk[motor];
      this.#writeSlab(at, motor, x, y, z, maxJerk * UNSEEN * machine.period, maxJerk * length);
      at += Slab.size;
    }
    this.slabEnds[cell] = at - start;
  }

  /** Writes |z·c₂ − x·c₀ − y·c₁| ≤ max(width, jerk/√c₁), but never so narrow as to forbid a steady crawl. */
  #writeSlab(at: number, motor: number, x: number, y: number, z: number, width: number, jerk: number): void {
    const { slabs } = this;
    const least = 1e-6 * (Math.abs(x) + Math.abs(y));
    const scale = 1 / (Math.abs(z) < least ? least : z);
    slabs[at + Slab.x] = x * scale;
    slabs[at + Slab.y] = y * scale;
    slabs[at + Slab.jerk] = jerk * Math.abs(scale);
    slabs[at + Slab.motor] = motor;
    slabs[at + Slab.width] = Math.max(width * Math.abs(scale), this.#steadyCrawlIn(at));
  }

  /** The least width at which a slab allows a steady crawl. */
  #steadyCrawlIn(at: number): number {
    const { slabs } = this;
    const { crawl } = this.#limits;
    return Math.abs(1 - slabs[at + Slab.x] - slabs[at + Slab.y]) * crawl * crawl;
  }
}
