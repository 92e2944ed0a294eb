import type Flatbush from 'flatbush';
import type { Vec3 } from '../math/vector.js';
import { boxIndex } from './box-index.js';

/** A point at which an item can be entered. */
export interface EntryPoint {
  readonly item: number;
  readonly point: Vec3;
}

/** Items that are taken out one by one, each by the entry nearest to some point. */
export class NearestQueue<E extends EntryPoint> {
  readonly #taken = new Set<number>();
  #entries: readonly E[];
  #index: Flatbush | undefined;
  /** How many entries of taken items the searches have had to pass over since the tree was built. */
  #waste = 0;

  constructor(entries: readonly E[]) {
    this.#entries = entries;
  }

  /** Takes an item out, and says whether it was still there. */
  take(item: number): boolean {
    return !this.#taken.has(item) && Boolean(this.#taken.add(item));
  }

  takeNearest([x, y]: Vec3, reach = Number.POSITIVE_INFINITY): E | undefined {
    // The tree cannot lose entries. It is built anew once passing over them has cost as much as that does.
    if (this.#waste > 8 * this.#entries.length) {
      this.#entries = this.#entries.filter(({ item }) => !this.#taken.has(item));
      this.#index = undefined;
      this.#waste = 0;
    }
    const entries = this.#entries;
    if (entries.length === 0) return undefined;
    this.#index ??= boxIndex(entries.length, (k) => [entries[k].point, entries[k].point]);
    const [nearest] = this.#index.neighbors(x, y, 1, reach, (k) => {
      const isTaken = this.#taken.has(entries[k].item);
      if (isTaken) this.#waste++;
      return !isTaken;
    });
    if (nearest === undefined) return undefined;
    this.take(entries[nearest].item);
    return entries[nearest];
  }
}
