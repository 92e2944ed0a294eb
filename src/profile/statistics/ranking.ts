/** How many of the worst places a profile lists. */
const LISTED = 5;

/** Keeps the few largest items of a stream, largest first. Of two that are `alike`, only the larger stays. */
export class Ranking<Item> {
  items: Item[] = [];
  /** What an item must exceed to get in. */
  threshold = 0;
  readonly #sizeOf: (item: Item) => number;
  readonly #alike: (a: Item, b: Item) => boolean;

  constructor(sizeOf: (item: Item) => number, alike: (a: Item, b: Item) => boolean = () => false) {
    this.#sizeOf = sizeOf;
    this.#alike = alike;
  }

  offer(item: Item): void {
    const sizeOf = this.#sizeOf;
    const size = sizeOf(item);
    if (size <= this.threshold) return;
    if (this.items.some((other) => this.#alike(item, other) && sizeOf(other) >= size)) return;
    const others = this.items.filter((other) => !this.#alike(item, other));
    this.items = [...others, item].sort((a, b) => sizeOf(b) - sizeOf(a)).slice(0, LISTED);
    this.threshold = this.items.length === LISTED ? sizeOf(this.items[LISTED - 1]) : 0;
  }
}
