import type { Piece } from '../path/piece.js';
import { PathGrid } from './grid.js';
import { HISTORY } from './limit-checker.js';
import type { PlanLimits } from './limits.js';
import { LAW_ROW } from './time-law.js';
import { standingSegment, type TrajectorySegment } from './trajectory.js';
import { VelocityProfile } from './velocity-profile.js';
import { TrajectoryVerifier } from './verifier.js';

/** The cells that are planned at a time. Where braking needs more, the window grows up to `MAX_GROWTH`-fold. */
const WINDOW = 2048;
const MAX_GROWTH = 128;
/** A window is also full at this many mm for each of its cells, so that arc lengths keep their precision. */
const MM_PER_CELL = 0.5;
/** Far more than it takes to bring a cell down to a crawl. */
const MAX_REPAIRS = 2000;
/** The cells that lie at least between what is handed on, what is planned again, and the final braking. */
const MARGIN_CELLS = 8;

/**
 * The look-ahead: plans the speed along a path of any length, a window at a time.
 *
 * Each window is planned to a stop at its end, and only its early part is handed on. The rest is planned again once
 * more of the path is known. Should that ever need a change in what has been handed on, the machine takes the stop.
 */
export class Planner {
  /** The tick that the next segment starts at. */
  tick = 1;
  readonly #limits: PlanLimits;
  readonly #grid: PathGrid;
  readonly #profile: VelocityProfile;
  readonly #verifier: TrajectoryVerifier;
  readonly #minWindow: number;
  #window: number;
  /** The arc length from the job's start to the grid's first node. */
  #distance = 0;
  /** The latest piece, which is cut into cells once the one after it is known. */
  #waiting: Piece | undefined;
  /** The cells before `#fixed` have been handed on, and those from `#open` on are still to be planned. */
  #fixed = 0;
  #open = 0;
  /** While the machine is in motion: a verified way to rest, and the arc length at which it ends. */
  #escape: { readonly segment: TrajectorySegment; readonly length: number } | undefined;

  constructor(limits: PlanLimits, window: number = WINDOW) {
    this.#window = this.#minWindow = window;
    this.#limits = limits;
    this.#grid = new PathGrid(limits);
    this.#profile = new VelocityProfile(this.#grid, limits);
    this.#verifier = new TrajectoryVerifier(this.#grid, this.#profile, limits);
  }

  /** Takes the next piece of the path, and returns the segments that are settled by now. */
  add(piece: Piece): TrajectorySegment[] {
    const grid = this.#grid;
    const settled: TrajectorySegment[] = [];
    if (this.#waiting) grid.add(this.#waiting, piece);
    this.#waiting = piece.stops ? undefined : piece;
    if (piece.stops) {
      grid.add(piece);
      if (!this.#plan(settled)) this.#plan(settled);
      this.#rest(this.#wayToRest(), grid.s[grid.count - 1], settled);
    } else if (this.#isFull() && this.#plan(settled)) this.#handOn(settled);
    return settled;
  }

  /** Stands still at the end of a piece, which must be where the machine rests. */
  stand(piece: Piece, ticks: number): TrajectorySegment {
    this.tick += ticks;
    return standingSegment(this.#limits.machine, piece, this.#distance, this.tick - ticks, ticks);
  }

  /** A planner that goes on from this one's rest, with other limits. */
  withLimits(limits: PlanLimits): Planner {
    const next = new Planner(limits, this.#minWindow);
    next.tick = this.tick;
    next.#distance = this.#distance;
    return next;
  }

  #isFull(): boolean {
    const { count, s } = this.#grid;
    return count > this.#window || (count > MARGIN_CELLS && s[count - 1] > MM_PER_CELL * this.#window);
  }

  /** Plans the window. If it has to take the way to rest, it returns false and leaves what lies beyond in the grid. */
  #plan(settled: TrajectorySegment[]): boolean {
    if (this.#solve()) return true;
    if (!this.#escape) throw new Error('the plan found no speed that keeps the limits');
    const { segment, length } = this.#escape;
    const beyond = this.#grid.pieces.slice(segment.pieces.length);
    this.#rest(segment, length, settled);
    for (const [i, piece] of beyond.entries()) this.#grid.add(piece, beyond[i + 1] ?? this.#waiting);
    return false;
  }

  /** Finds speeds that keep every limit, unless that would take a change to a fixed cell. */
  #solve(): boolean {
    const profile = this.#profile;
    const verifier = this.#verifier;
    if (this.#open === 0) verifier.begin();
    for (let changed = profile.reset(this.#open, this.#fixed); changed >= 0; ) {
      verifier.rewind(changed);
      const violation = verifier.run();
      if (!violation) return true;
      const low = verifier.cellAt(violation.tick - violation.order);
      const high = verifier.cellAt(violation.tick);
      if (high < this.#fixed || profile.repairs[low] > MAX_REPAIRS) return false;
      changed = profile.repair(low, high, violation, this.#fixed);
    }
    return false;
  }

  /** Hands on the part of the window that what follows is unlikely to change. */
  #handOn(settled: TrajectorySegment[]): void {
    const grid = this.#grid;
    const verifier = this.#verifier;
    const end = grid.count - 1;
    const braking = this.#profile.finalBraking();
    const margin = (2 * this.#limits.jerkTime) / this.#limits.machine.period + HISTORY;
    const cellBefore = (cell: number, ticks: number): number =>
      Math.max(0, Math.min(cell - MARGIN_CELLS, verifier.cellAt(verifier.timeOf(cell) - ticks)));
    const open = cellBefore(braking, margin);
    const fixed = cellBefore(open, margin + verifier.timeOf(end) - verifier.timeOf(braking));
    // A cell's law depends on the control value of the next.
    const tick = Math.floor(verifier.timeOf(Math.max(0, fixed - 1)));
    const first = verifier.cellAt(tick - HISTORY);

    if (first > end / 4 && tick > HISTORY) {
      settled.push(this.#take(this.#segmentUntil(tick)));
      const s = grid.s[first];
      this.#profile.advance(first);
      grid.advance(first);
      verifier.advance(tick, first, s);
      this.#distance += s;
      this.#fixed = fixed - first;
      this.#open = open - first;
    } else if (this.#window < MAX_GROWTH * this.#minWindow) {
      this.#window *= 2;
      this.#open = this.#escape ? Math.max(this.#fixed + 1, open) : 0;
    } else {
      this.#rest(this.#wayToRest(), grid.s[end], settled);
    }
    if (this.#fixed > 0) this.#escape = { segment: this.#wayToRest(), length: grid.s[grid.count - 1] };
  }

  /** All that is planned and not handed on, with one tick at rest. */
  #wayToRest(): TrajectorySegment {
    return this.#segmentUntil(Math.ceil(this.#verifier.timeOf(this.#grid.count - 1)) + 1);
  }

  #segmentUntil(ticks: number): TrajectorySegment {
    const { pieces, starts, count } = this.#grid;
    const verifier = this.#verifier;
    const rows = ticks >= verifier.timeOf(count - 1) ? count : verifier.cellAt(ticks) + 1;
    return {
      kind: 'trajectory',
      machine: this.#limits.machine,
      firstTick: this.tick,
      ticks,
      law: verifier.law.slice(0, LAW_ROW * rows),
      distance: this.#distance,
      pieces: pieces.slice(),
      starts: starts.slice(),
    };
  }

  #take(segment: TrajectorySegment): TrajectorySegment {
    this.tick += segment.ticks;
    return segment;
  }

  /** Hands on a segment that ends at rest after `length`, and starts afresh. */
  #rest(segment: TrajectorySegment, length: number, settled: TrajectorySegment[]): void {
    settled.push(this.#take(segment));
    this.#distance += length;
    this.#grid.clear();
    this.#fixed = this.#open = 0;
    this.#escape = undefined;
    this.#window = this.#minWindow;
  }
}
