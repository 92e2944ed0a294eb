import { Rejection } from './codes.js';
import { blankPoints } from './hardware.js';
import { interpret, RESET_MODES } from './interpreter.js';
import { LONGEST_LINE } from './program.js';
import { readWords, tidy } from './words.js';

/** The first of these lines that a fresh Grbl answers with an error, found without running any. */
export function firstRejected<Line extends { readonly text: string }>(
  lines: Iterable<Line>,
  hasRotary = false,
): Line | undefined {
  const points = blankPoints();
  let modes = RESET_MODES;
  for (const line of lines) {
    const text = tidy(line.text);
    if (text.length > LONGEST_LINE) return line;
    try {
      const order = interpret(readWords(text, hasRotary), modes, points);
      if (order.store) points[order.store.code] = order.store.point;
      modes = order.modes;
    } catch (error) {
      if (error instanceof Rejection) return line;
      throw error;
    }
  }
  return undefined;
}
