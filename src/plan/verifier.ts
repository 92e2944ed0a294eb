import { ROTARY_AXIS } from '../machine/machine.js';
import { withRoom } from './columns.js';
import type { PathGrid } from './grid.js';
import { HISTORY, LimitChecker, type LimitExcess } from './limit-checker.js';
import { type PlanLimits, SPEED_NOISE } from './limits.js';
import { CellProver } from './proof.js';
import { LAW_ROW, PathState, writeRow } from './time-law.js';
import { TrajectorySampler } from './trajectory.js';
import type { VelocityProfile } from './velocity-profile.js';

export interface LimitViolation extends LimitExcess {
  readonly tick: number;
}

/** What rounding may add to a length, in mm, and as a share of the arc by which A has turned. */
const LENGTH_NOISE = 1e-10;
const TURN_NOISE = 16 * Number.EPSILON;

/**
 * Turns a velocity profile into a time law, and steps through it tick by tick as the machine will. The profile keeps the
 * limits at the grid's nodes; this finds the setpoints between them that do not.
 */
export class TrajectoryVerifier {
  /** The last tick that has been found good. */
  tick = 0;
  /** A row for each cell, then one that stands still. Those from `#rows` on are stale, but for that one's start time. */
  law: Float64Array = new Float64Array(0);
  #rows = 0;
  #startsAtRest = true;
  readonly #states = [new PathState(), new PathState()];
  readonly #grid: PathGrid;
  readonly #profile: VelocityProfile;
  readonly #limits: PlanLimits;
  readonly #sampler: TrajectorySampler;
  readonly #checker: LimitChecker;
  readonly #prover: CellProver;

  constructor(grid: PathGrid, profile: VelocityProfile, limits: PlanLimits) {
    this.#grid = grid;
    this.#profile = profile;
    this.#limits = limits;
    this.#sampler = new TrajectorySampler(grid.motorCount);
    this.#prover = new CellProver(limits);
    this.#checker = new LimitChecker(limits.machine, 1 + SPEED_NOISE, 0, this.#sampler.arcLength);
  }

  /** Stands at rest on the grid's first node at time 0. */
  begin(): void {
    this.law = withRoom(this.law, LAW_ROW);
    this.law[0] = this.tick = this.#rows = 0;
    this.#startsAtRest = true;
    this.#sampler.path.restart(this.#grid);
  }

  /** The time at which a node is passed, once the verifier has come that far. */
  timeOf(node: number): number {
    return this.law[LAW_ROW * node];
  }

  /** The cell that the machine is in at a time that has been verified. */
  cellAt(time: number): number {
    let cell = Math.min(this.#rows - 1, this.#grid.count - 2);
    while (cell > 0 && this.timeOf(cell) > time) cell--;
    return Math.max(0, cell);
  }

  /** Goes back to before a cell's control value mattered. */
  rewind(cell: number): void {
    this.#rows = Math.min(this.#rows, Math.max(0, cell - 1));
    this.tick = Math.min(this.tick, Math.floor(this.timeOf(this.#rows)));
  }

  /** Goes on to the rest at the grid's end, or to a violation. Of violations in a row it returns the worst. */
  run(): LimitViolation | undefined {
    const { pieces, starts, count } = this.#grid;
    const { period } = this.#limits.machine;
    const turns = this.#grid.motorCount > ROTARY_AXIS;
    const mmPerDegree = turns ? Math.sqrt(this.#limits.metric[ROTARY_AXIS]) : 0;
    const sampler = this.#sampler;
    const checker = this.#checker;
    const { point, path, arcLength } = sampler;
    this.law = withRoom(this.law, LAW_ROW * (count + 1));
    const { law } = this;
    this.#extendLaw(this.tick);
    sampler.follow({ pieces, starts, law }, this.cellAt(this.tick - HISTORY));
    this.#recall(this.tick);

    let violation: LimitViolation | undefined;
    // Once the first of these ticks has passed, those up to the second are proven.
    let skipFrom = -1;
    let skipTo = -1;
    for (let tick = this.tick + 1; ; tick++) {
      const entersCell = law[LAW_ROW * this.#rows] <= tick;
      if (entersCell) this.#extendLaw(tick);
      const s = arcLength[0];
      const x = point[0];
      const y = point[1];
      const z = point[2];
      const angle = turns ? point[ROTARY_AXIS] : 0;
      const feedBefore = pieces[path.index].feed;
      sampler.moveTo(tick);
      if (entersCell) {
        skipFrom = Math.max(tick, Math.ceil(this.timeOf(this.#rows - 1)) + HISTORY - 1);
        skipTo = this.#provenUntil(path.index);
      }

      // A curve of length Δs between two points that lie c apart stays within √(Δs² − c²)/2 of their chord.
      let step = arcLength[0] - s - LENGTH_NOISE;
      let chordSquared = (point[0] - x) ** 2 + (point[1] - y) ** 2 + (point[2] - z) ** 2;
      if (turns) {
        step = Math.max(0, step - TURN_NOISE * (Math.abs(mmPerDegree * angle) + Math.abs(s)));
        chordSquared += (mmPerDegree * (point[ROTARY_AXIS] - angle)) ** 2;
      }
      const slack = step * step - chordSquared;
      const { feed, budget } = pieces[path.index];
      const longest = Math.min(feedBefore, feed) * period * (1 + SPEED_NOISE);
      const sinceRest = this.#rows === count ? tick - Math.ceil(this.timeOf(count - 1)) : -1;
      let utilisation = 0;
      let order = 1;
      if (!checker.add(point)) ({ utilisation, order } = checker);
      else if (step > longest || slack > 4 * budget.tick * budget.tick)
        utilisation = Math.max(step / longest, Math.sqrt(Math.sqrt(Math.max(0, slack)) / (2 * budget.tick)));
      else if (sinceRest === 2 || (tick === 1 && this.#startsAtRest)) {
        // One tick of rest lies between two motions, so one third difference sees both. Each may take half the limit.
        utilisation = 2 * checker.utilisationOf(3);
        order = 3;
      }
      if (Number.isNaN(utilisation)) throw new Error('the path has a point that is not finite');

      if (violation && utilisation <= violation.utilisation) return violation;
      if (utilisation > 1) violation = { tick, utilisation, order, motor: checker.motor };
      else if (sinceRest < 2) {
        if (tick === skipFrom && skipTo > tick + HISTORY) {
          tick = skipTo;
          this.#recall(tick);
        }
        this.tick = tick;
      }
      if (sinceRest >= 2) return violation;
    }
  }

  /** Forgets the time before the tick `origin` and the cells before `first`, which starts at the arc length `s`. */
  advance(origin: number, first: number, s: number): void {
    const { law } = this;
    law.copyWithin(0, LAW_ROW * first, LAW_ROW * (this.#rows + 1));
    this.#rows -= first;
    this.tick -= origin;
    this.#startsAtRest = false;
    for (let at = 0; at <= LAW_ROW * this.#rows; at += LAW_ROW) {
      law[at] -= origin;
      law[at + 1] -= s;
    }
    this.#sampler.path.restart(this.#grid);
  }

  /** Writes the rows of the law as far as a time. */
  #extendLaw(time: number): void {
    const { law } = this;
    const { s, count } = this.#grid;
    let from = this.#states[0];
    let to = this.#states[1];
    if (law[LAW_ROW * this.#rows] <= time) this.#profile.stateAt(this.#rows, to);
    for (; law[LAW_ROW * this.#rows] <= time; this.#rows++) {
      const at = LAW_ROW * this.#rows;
      if (this.#rows === count - 1) {
        law.fill(0, at + 2, at + LAW_ROW)[at + 1] = s[count - 1];
        law[at + LAW_ROW] = Infinity;
        continue;
      }
      const spare = from;
      from = to;
      to = spare;
      this.#profile.stateAt(this.#rows + 1, to);
      writeRow(law, this.#rows, from, to);
    }
  }

  /** Shows the checker the setpoints up to a tick. */
  #recall(tick: number): void {
    const sampler = this.#sampler;
    sampler.moveTo(tick - HISTORY + 1);
    this.#checker.restAt(sampler.point);
    for (let earlier = tick - HISTORY + 2; earlier <= tick; earlier++) {
      sampler.moveTo(earlier);
      this.#checker.remember(sampler.point);
    }
  }

  /** The last tick of the cells that are proven, from the newest row on and within one piece. It extends the law that far. */
  #provenUntil(index: number): number {
    const { pieces, starts, s, count } = this.#grid;
    const end = index + 1 < starts.length ? starts[index + 1] : Infinity;
    let row = this.#rows - 1;
    for (; row < count - 1 && s[row + 1] <= end; row++) {
      this.#extendLaw(this.timeOf(row));
      if (!this.#prover.proves(pieces[index], this.law, row)) break;
    }
    return Math.ceil(this.timeOf(row)) - 1;
  }
}
