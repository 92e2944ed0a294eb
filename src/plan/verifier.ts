import { ArcLengthSampler } from '../path/arc-length-sampler.js';
import { withRoom } from './columns.js';
import type { PathGrid } from './grid.js';
import { LimitChecker } from './limit-checker.js';
import type { Limits } from './limits.js';
import type { VelocityProfile } from './velocity-profile.js';

/** A setpoint that passes a limit. */
export interface Fault {
  readonly tick: number;
  /** The share of the limit, so above 1. */
  readonly utilisation: number;
  /** 1 for a speed, 2 for an acceleration, 3 for a jerk. */
  readonly order: number;
  /** The share of it, from 0 to 1, that comes from the change of speed. The rest comes from turning. */
  readonly tangential: number;
}

/** Ticks at rest after a stop, so that no finite difference sees both the move before it and the one after. */
const IDLE_TICKS = 2;
/** What rounding may add to a feed, as a share of it. */
const FEED_ROUNDING = 1e-6;
const LENGTH_ROUNDING = 1e-10;

/**
 * Steps through a speed profile tick by tick, as the machine will, and finds the first setpoint that passes a limit.
 *
 * The profile's acceleration jumps. A moving average of its arc length turns each jump into a ramp, which limits the
 * jerk and leaves the path exact.
 */
export class TrajectoryVerifier {
  /** The ticks before this one have been found good. The first `history` of them only precede the grid. */
  ticks = 0;
  readonly history: number;
  /** The arc length at each tick, after the moving average. */
  targets: Float64Array = new Float64Array(0);
  /** The tick, with its fraction, at which the profile passes each node. */
  times: Float64Array = new Float64Array(0);
  #raw: Float64Array = new Float64Array(0);
  #points: Float64Array = new Float64Array(0);
  /** The last node whose time is known. */
  #timed = 0;
  readonly #grid: PathGrid;
  readonly #speeds: VelocityProfile;
  readonly #limits: Limits;
  readonly #sampler: ArcLengthSampler;
  readonly #checker: LimitChecker;

  constructor(grid: PathGrid, speeds: VelocityProfile, limits: Limits) {
    this.#grid = grid;
    this.#speeds = speeds;
    this.#limits = limits;
    this.#sampler = new ArcLengthSampler(grid);
    this.#checker = new LimitChecker(limits.machine, 1);
    this.history = limits.taps + 3;
  }

  /** Stands at rest on the grid's first node. */
  begin(): void {
    const sampler = this.#sampler;
    this.ticks = this.history;
    this.#makeRoom(this.ticks);
    this.#raw.fill(this.#grid.s[0], 0, this.ticks);
    this.targets.fill(this.#grid.s[0], 0, this.ticks);
    sampler.restart(this.#grid);
    sampler.moveTo(this.targets, 0);
    for (let tick = this.ticks - 3; tick < this.ticks; tick++)
      this.#points.set([sampler.x, sampler.y, sampler.z], 3 * tick);
    this.times[0] = this.ticks - 1;
    this.#timed = 0;
  }

  /** Goes back to before the speed at `node` mattered. */
  rewind(node: number): void {
    this.#timed = Math.min(this.#timed, Math.max(0, node - 1));
    this.ticks = Math.min(this.ticks, Math.floor(this.times[this.#timed]) + 1);
  }

  /** The cell that the profile is in at a tick that has been rehearsed. */
  cellAt(tick: number): number {
    let cell = this.#timed;
    while (cell > 0 && this.times[cell] > tick) cell--;
    return cell;
  }

  /** Goes on to the stop at the grid's end, or to a fault. Of faults in a row it returns the worst. */
  run(): Fault | undefined {
    const { s, count, pieces } = this.#grid;
    const { v2 } = this.#speeds;
    const { taps, machine } = this.#limits;
    const { period } = machine;
    const sampler = this.#sampler;
    const checker = this.#checker;
    const last = count - 1;
    this.#makeRoom(this.ticks);
    const { times } = this;
    let raw = this.#raw;
    let targets = this.targets;
    let points = this.#points;

    let fault: Fault | undefined;
    let sum = 0;
    for (let tick = this.ticks - taps; tick < this.ticks; tick++) sum += raw[tick];
    let cell = this.cellAt(this.ticks - 1) - 1;
    let cellEnd = -1;
    let speed = 0;
    let gain = 0;
    sampler.moveTo(targets, this.ticks - 1);

    for (let tick = this.ticks; ; tick++) {
      while (cellEnd <= tick && cell < last) {
        if (++cell === last) break;
        speed = Math.sqrt(v2[cell]) * period;
        const next = Math.sqrt(v2[cell + 1]) * period;
        const length = s[cell + 1] - s[cell];
        const duration = length > 0 ? (2 * length) / (speed + next) : 0;
        if (!(duration < Infinity)) throw new Error('the plan came to a standstill');
        gain = (next - speed) / (2 * duration);
        cellEnd = times[cell + 1] = times[cell] + duration;
        this.#timed = cell + 1;
      }
      const sinceEnd = cell === last ? tick - Math.ceil(times[last]) - (taps - 1) : -1;
      if (sinceEnd > IDLE_TICKS) return fault;
      if (tick === raw.length) {
        this.#makeRoom(tick + 1);
        [raw, targets, points] = [this.#raw, this.targets, this.#points];
      }

      const elapsed = tick - times[cell];
      raw[tick] = cell === last ? s[last] : s[cell] + elapsed * (speed + elapsed * gain);
      sum += raw[tick] - raw[tick - taps];
      targets[tick] = sinceEnd >= 0 ? s[last] : Math.max(targets[tick - 1], Math.min(s[last], sum / taps));
      const feedBefore = pieces[sampler.index].feed;
      sampler.moveTo(targets, tick);
      const at = 3 * tick;
      points[at] = sampler.x;
      points[at + 1] = sampler.y;
      points[at + 2] = sampler.z;

      // A curve of length Δs between two points that lie c apart stays within √(Δs² − c²)/2 of their chord.
      const step = targets[tick] - targets[tick - 1] - LENGTH_ROUNDING;
      const dx = points[at] - points[at - 3];
      const dy = points[at + 1] - points[at - 2];
      const dz = points[at + 2] - points[at - 1];
      const slack = step * step - (dx * dx + dy * dy + dz * dz);
      const { feed, budget } = pieces[sampler.index];
      const sag = budget.tick;
      const longest = Math.min(feedBefore, feed) * period * (1 + FEED_ROUNDING);
      const passes = checker.passes(points, at);
      if (passes && step <= longest && slack <= 4 * sag * sag) {
        if (fault) return fault;
        this.ticks = tick + 1;
        continue;
      }
      const utilisation = passes
        ? Math.max(step / longest, Math.sqrt(Math.sqrt(Math.max(0, slack)) / (2 * sag)))
        : checker.utilisation;
      if (Number.isNaN(utilisation)) throw new Error('the path has a point that is not finite');
      if (fault && utilisation <= fault.utilisation) return fault;
      const order = passes ? 1 : checker.order;
      fault = {
        tick,
        utilisation,
        order,
        tangential: order > 1 ? this.#tangentialShareAt(tick, order, checker.axis) : 0,
      };
    }
  }

  /** Forgets all but the history of `tick`, and the nodes before `node`. Lengths then count from `origin`. */
  advance(tick: number, node: number, origin: number): void {
    const gone = tick - this.history;
    this.#points.copyWithin(0, 3 * gone, 3 * this.ticks);
    this.ticks -= gone;
    this.#timed -= node;
    for (let i = 0; i < this.ticks; i++) {
      this.#raw[i] = this.#raw[gone + i] - origin;
      this.targets[i] = this.targets[gone + i] - origin;
    }
    for (let i = 0; i <= this.#timed; i++) this.times[i] = this.times[node + i] - gone;
    this.#sampler.restart(this.#grid);
  }

  #tangentialShareAt(tick: number, order: number, axis: number): number {
    const at = 3 * tick + axis;
    const tangent = differenceOf(this.#points, at, 3, 1) / differenceOf(this.targets, tick, 1, 1);
    const share = (tangent * differenceOf(this.targets, tick, 1, order)) / differenceOf(this.#points, at, 3, order);
    return share > 0 ? Math.min(1, share) : Number.isNaN(share) ? 1 : 0;
  }

  #makeRoom(ticks: number): void {
    this.times = withRoom(this.times, this.#grid.count);
    this.#raw = withRoom(this.#raw, ticks);
    this.targets = withRoom(this.targets, ticks);
    this.#points = withRoom(this.#points, 3 * ticks);
  }
}

/** The backward difference of some order at `at`, of values that lie `stride` apart. */
function differenceOf(values: Float64Array, at: number, stride: number, order: number): number {
  if (order === 0) return values[at];
  return differenceOf(values, at, stride, order - 1) - differenceOf(values, at - stride, stride, order - 1);
}
