import type { Piece } from '../path/piece.js';
import { PathGrid } from './grid.js';
import type { Limits } from './limits.js';
import { repair } from './repair.js';
import type { TrajectorySegment } from './trajectory.js';
import { VelocityProfile } from './velocity-profile.js';
import { TrajectoryVerifier } from './verifier.js';

/** The nodes that are planned at a time. Where braking needs more, the window grows up to `MOST_GROWTH`-fold. */
const WINDOW = 4096;
const MOST_GROWTH = 64;
/** Far more than it takes to bring a cell down to a crawl. */
const MOST_REPAIRS = 2000;

/**
 * Plans the speed along a path of any length, a window at a time.
 *
 * Each window is planned to a stop at its end, and only its early part is handed on. The rest is planned again once
 * more of the path is known. Should that ever need a change in what has been handed on, the machine takes the stop.
 */
export class Planner {
  /** The tick that the next segment starts at. */
  tick = 1;
  readonly #limits: Limits;
  readonly #grid: PathGrid;
  readonly #speeds: VelocityProfile;
  readonly #verifier: TrajectoryVerifier;
  readonly #leastWindow: number;
  #window: number;
  /** The nodes before `#fixed` are spoken for, and those from `#open` on are still to be planned. */
  #fixed = 0;
  #open = 0;
  /** While the machine is in motion: checked targets that bring it to rest, and the node where they end. */
  #escape: { readonly targets: Float64Array; readonly node: number } | undefined;

  constructor(limits: Limits, window: number = WINDOW) {
    this.#window = this.#leastWindow = window;
    this.#limits = limits;
    this.#grid = new PathGrid(this.#limits);
    this.#speeds = new VelocityProfile(this.#grid, this.#limits);
    this.#verifier = new TrajectoryVerifier(this.#grid, this.#speeds, this.#limits);
  }

  *add(piece: Piece): Generator<TrajectorySegment> {
    const grid = this.#grid;
    grid.add(piece);
    while (!grid.cut(this.#window)) {
      yield* this.#plan();
      yield* this.#handOn();
    }
    if (!piece.stops) return;
    yield* this.#plan();
    yield this.#segmentOf(this.#targetsUntil(this.#verifier.ticks));
    grid.clear();
    this.#rest();
  }

  *#plan(): Generator<TrajectorySegment> {
    if (this.#solve() || !this.#escape) return;
    yield this.#segmentOf(this.#escape.targets);
    this.#stopAt(this.#escape.node);
    if (this.#grid.count > 1) this.#solve();
  }

  /** Finds speeds that keep every limit, unless that would take a change to a fixed node. */
  #solve(): boolean {
    const speeds = this.#speeds;
    const verifier = this.#verifier;
    if (this.#open === 0) verifier.begin();
    for (let changed = speeds.reset(this.#open); changed >= this.#fixed; ) {
      verifier.rewind(changed);
      const fault = verifier.run();
      if (!fault) return true;
      const low = verifier.cellAt(fault.tick - this.#limits.taps + 1 - fault.order);
      const high = Math.min(verifier.cellAt(fault.tick) + 1, this.#grid.count - 1);
      if (speeds.repairs[low] > MOST_REPAIRS) throw new Error('the plan found no speed that keeps the limits');
      repair(fault, low, high, speeds, this.#grid, this.#limits);
      changed = speeds.settle(low, high);
    }
    return false;
  }

  /** Hands on the part of the window that what follows is unlikely to change. */
  *#handOn(): Generator<TrajectorySegment> {
    const grid = this.#grid;
    const verifier = this.#verifier;
    const { v2 } = this.#speeds;
    const { times, history } = verifier;
    const { acceleration, machine } = this.#limits;
    const last = grid.count - 1;

    let braking = last;
    while (braking > 0 && v2[braking - 1] > v2[braking] && v2[braking] < 0.99 * grid.maxV2[braking]) braking--;
    const open = verifier.cellAt(times[braking] - 2 * history);
    const stoppingTicks = Math.sqrt(v2[open]) / Math.min(...acceleration) / machine.period;
    const fixed = verifier.cellAt(times[open] - 2 * stoppingTicks - 8 * history);
    const tick = Math.floor(times[fixed]);

    if (fixed > last / 4 && tick > history) {
      const targets = this.#targetsUntil(tick);
      yield this.#segmentOf(targets);
      const first = verifier.cellAt(tick - history);
      const origin = grid.s[first];
      this.#speeds.advance(first);
      grid.advance(first, origin);
      verifier.advance(tick, first, origin);
      this.#fixed = fixed - first + 1;
      this.#open = open - first + 1;
    } else if (this.#window < MOST_GROWTH * this.#leastWindow) {
      this.#window *= 2;
      this.#open = this.#escape ? Math.max(this.#fixed, open) : 0;
    } else {
      yield this.#segmentOf(this.#targetsUntil(verifier.ticks));
      this.#stopAt(last);
      return;
    }
    if (this.#fixed > 0) this.#escape = { targets: this.#targetsUntil(verifier.ticks), node: grid.count - 1 };
  }

  #stopAt(node: number): void {
    this.#grid.advance(node, this.#grid.s[node]);
    this.#rest();
  }

  #rest(): void {
    this.#fixed = this.#open = 0;
    this.#escape = undefined;
    this.#window = this.#leastWindow;
  }

  #targetsUntil(tick: number): Float64Array {
    return this.#verifier.targets.slice(this.#verifier.history, tick);
  }

  #segmentOf(targets: Float64Array): TrajectorySegment {
    const { pieces, starts } = this.#grid;
    const { machine } = this.#limits;
    const firstTick = this.tick;
    const from = this.#verifier.targets[this.#verifier.history - 1];
    this.tick += targets.length;
    return { kind: 'trajectory', machine, firstTick, targets, from, pieces: pieces.slice(), starts: starts.slice() };
  }
}
