import { Ranking } from '../statistics/ranking.js';

/** The machine all but stopped where the plan has it moving. */
export interface Underrun {
  readonly time: number;
  readonly line: number;
  /** Seconds. */
  readonly lost: number;
  /** Who left the controller waiting. Only a recording can tell the host and the planner from the link. */
  readonly cause: 'host' | 'planner' | 'link';
}

export interface Underruns {
  readonly count: number;
  /** Seconds, in all. */
  readonly lost: number;
  /** The median time from one to the next, if there are three or more. */
  readonly interval?: number;
  readonly longest: readonly Underrun[];
}

/** A loss of fewer seconds than this is within what two planners differ by at a corner. */
export const SHORTEST_UNDERRUN = 0.03;
const INTERVALS_KEPT = 1000;

export class UnderrunTally {
  readonly #longest = new Ranking<Underrun>(({ lost }) => lost);
  readonly #intervals: number[] = [];
  #latest?: number;
  #count = 0;
  #lost = 0;

  add(underrun: Underrun): void {
    if (underrun.lost < SHORTEST_UNDERRUN) return;
    if (this.#latest !== undefined) this.#intervals[(this.#count - 1) % INTERVALS_KEPT] = underrun.time - this.#latest;
    this.#latest = underrun.time;
    this.#count++;
    this.#lost += underrun.lost;
    this.#longest.offer(underrun);
  }

  finish(): Underruns {
    const intervals = this.#intervals.toSorted((a, b) => a - b);
    const interval = intervals.length > 1 ? intervals[intervals.length >> 1] : undefined;
    return { count: this.#count, lost: this.#lost, interval, longest: this.#longest.items };
  }
}
