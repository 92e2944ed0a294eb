import { Refusal } from '../../machine/refusal.js';

/** What is wrong with a drawing: the warnings so far, and the means to refuse it. */
export class Findings {
  readonly #places = new Map<string, { line: number | undefined; count: number }>();

  constructor(readonly file: string) {}

  /** Each text is kept once, with its first line and a count. */
  warn(line: number | undefined, text: string): void {
    const place = this.#places.get(text);
    if (place) place.count++;
    else this.#places.set(text, { line, count: 1 });
  }

  refusal(line: number | undefined, reason: string): Refusal {
    return new Refusal(this.file, line, reason);
  }

  get warnings(): string[] {
    return [...this.#places].map(
      ([text, { line, count }]) => this.refusal(line, count > 1 ? `${text} (${count} times)` : text).message,
    );
  }
}
