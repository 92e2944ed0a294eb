/** A list whose items keep their index while its start is forgotten and its end is rewritten. */
export class SlidingWindow<Item> {
  #items: Item[] = [];
  #first = 0;

  /** The index that the next item gets. */
  get length(): number {
    return this.#first + this.#items.length;
  }

  get last(): Item {
    return this.#items[this.#items.length - 1];
  }

  /** Beyond either end, the item at that end. */
  at(index: number): Item {
    return this.#items[Math.max(0, Math.min(index - this.#first, this.#items.length - 1))];
  }

  push(item: Item): void {
    this.#items.push(item);
  }

  cutTo(length: number): void {
    if (length < this.length) this.#items.length = length - this.#first;
  }

  /** Waits until half can go, so that the copying costs little for each item. */
  forgetBefore(index: number): void {
    const count = Math.min(index, this.length - 1) - this.#first;
    if (count < this.#items.length / 2) return;
    this.#items = this.#items.slice(count);
    this.#first += count;
  }
}
