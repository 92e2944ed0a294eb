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

  /** For what concerns the options, and so has no line and no count. */
  warnOnce(text: string): void {
    this.#places.set(text, { line: undefined, count: 1 });
  }

  refusal(line: number | undefined, reason: string): Refusal {
    return new Refusal(this.file, line, reason);
  }

  /** The refusal of a drawing with no outline. Where something was left out, that is the cause to name. */
  nothingToTrace(): Refusal {
    const [text, place] = [...this.#places].find(([warning]) => warning.includes('left out')) ?? [];
    return this.refusal(
      place?.line,
      `there is nothing to trace: ${text ?? 'no outline is visible. Check the layers.'}`,
    );
  }

  get warnings(): string[] {
    return [...this.#places].map(
      ([text, { line, count }]) => this.refusal(line, count > 1 ? `${text} (${count} times)` : text).message,
    );
  }
}

/** The line, counted from 1, that holds the character at `position`. */
export function lineAt(text: string, position: number): number {
  const ends = /\r\n?|\n/g;
  let line = 1;
  while (ends.test(text) && ends.lastIndex <= position) line++;
  return line;
}
