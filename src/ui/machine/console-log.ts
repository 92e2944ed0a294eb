import type { ConsoleLine } from './state.js';

/** Enough for the settings of any controller. The log goes to each page with each status. */
const MOST_LINES = 300;
const LONGEST_LINE = 400;

/** The log with more lines at its end, and without the oldest. */
export function logged(
  log: readonly ConsoleLine[],
  kind: ConsoleLine['kind'],
  texts: readonly string[],
): ConsoleLine[] {
  const first = (log.at(-1)?.id ?? 0) + 1;
  const lines = texts.map((text, index) => ({ id: first + index, kind, text: text.slice(0, LONGEST_LINE) }));
  return [...log, ...lines].slice(-MOST_LINES);
}
