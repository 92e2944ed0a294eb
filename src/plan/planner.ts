import type { Piece } from '../path/piece.js';
import type { Limits } from './limits.js';
import { Rehearsal } from './rehearsal.js';
import { repair } from './repair.js';
import { Speeds } from './speeds.js';
import type { Stretch } from './stretch.js';
import { Track } from './track.js';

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
  /** The tick that the next stretch starts at. */
  tick = 1;
  readonly #limits: Limits;
  readonly #track: Track;
  readonly #speeds: Speeds;
  readonly #rehearsal: Rehearsal;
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
    this.#track = new Track(this.#limits);
    this.#speeds = new Speeds(this.#track, this.#limits);
    this.#rehearsal = new Rehearsal(this.#track, this.#speeds, this.#limits);
  }

  *add(piece: Piece): Generator<Stretch> {
    const track = this.#track;
    track.add(piece);
    while (!track.cut(this.#window)) {
      yield* this.#plan();
      yield* this.#handOn();
    }
    if (!piece.stops) return;
    yield* this.#plan();
    yield this.#stretchOf(this.#targetsUntil(this.#rehearsal.ticks));
    track.clear();
    this.#rest();
  }

  *#plan(): Generator<Stretch> {
    if (this.#solve() || !this.#escape) return;
    yield this.#stretchOf(this.#escape.targets);
    this.#stopAt(this.#escape.node);
    if (this.#track.count > 1) this.#solve();
  }

  /** Finds speeds that keep every limit, unless that would take a change to a fixed node. */
  #solve(): boolean {
    const speeds = this.#speeds;
    const rehearsal = this.#rehearsal;
    if (this.#open === 0) rehearsal.begin();
    for (let changed = speeds.reset(this.#open); changed >= this.#fixed; ) {
      rehearsal.rewind(changed);
      const fault = rehearsal.run();
      if (!fault) return true;
      const low = rehearsal.cellAt(fault.tick - this.#limits.taps + 1 - fault.order);
      const high = Math.min(rehearsal.cellAt(fault.tick) + 1, this.#track.count - 1);
      if (speeds.repairs[low] > MOST_REPAIRS) throw new Error('the plan found no speed that keeps the limits');
      repair(fault, low, high, speeds, this.#track, this.#limits);
      changed = speeds.settle(low, high);
    }
    return false;
  }

  /** Hands on the part of the window that what follows is unlikely to change. */
  *#handOn(): Generator<Stretch> {
    const track = this.#track;
    const rehearsal = this.#rehearsal;
    const { square } = this.#speeds;
    const { times, history } = rehearsal;
    const { acceleration, machine } = this.#limits;
    const last = track.count - 1;

    let braking = last;
    while (braking > 0 && square[braking - 1] > square[braking] && square[braking] < 0.99 * track.ceiling[braking])
      braking--;
    const open = rehearsal.cellAt(times[braking] - 2 * history);
    const stoppingTicks = Math.sqrt(square[open]) / Math.min(...acceleration) / machine.period;
    const fixed = rehearsal.cellAt(times[open] - 2 * stoppingTicks - 8 * history);
    const tick = Math.floor(times[fixed]);

    if (fixed > last / 4 && tick > history) {
      const targets = this.#targetsUntil(tick);
      yield this.#stretchOf(targets);
      const first = rehearsal.cellAt(tick - history);
      const origin = track.s[first];
      this.#speeds.advance(first);
      track.advance(first, origin);
      rehearsal.advance(tick, first, origin);
      this.#fixed = fixed - first + 1;
      this.#open = open - first + 1;
    } else if (this.#window < MOST_GROWTH * this.#leastWindow) {
      this.#window *= 2;
      this.#open = this.#escape ? Math.max(this.#fixed, open) : 0;
    } else {
      yield this.#stretchOf(this.#targetsUntil(rehearsal.ticks));
      this.#stopAt(last);
      return;
    }
    if (this.#fixed > 0) this.#escape = { targets: this.#targetsUntil(rehearsal.ticks), node: track.count - 1 };
  }

  #stopAt(node: number): void {
    this.#track.advance(node, this.#track.s[node]);
    this.#rest();
  }

  #rest(): void {
    this.#fixed = this.#open = 0;
    this.#escape = undefined;
    this.#window = this.#leastWindow;
  }

  #targetsUntil(tick: number): Float64Array {
    return this.#rehearsal.targets.slice(this.#rehearsal.history, tick);
  }

  #stretchOf(targets: Float64Array): Stretch {
    const { pieces, starts } = this.#track;
    const { machine } = this.#limits;
    const firstTick = this.tick;
    const from = this.#rehearsal.targets[this.#rehearsal.history - 1];
    this.tick += targets.length;
    return { kind: 'stretch', machine, firstTick, targets, from, pieces: pieces.slice(), starts: starts.slice() };
  }
}
