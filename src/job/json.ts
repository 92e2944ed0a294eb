import { Refusal } from '../machine/refusal.js';
import { lineAt } from './drawing/findings.js';

/** What other languages allow and JSON does not. The parser tells neither the place nor the cause of most. */
const SLIPS: readonly [pattern: RegExp, advice: string][] = [
  [/^[ \t]*(\/[/*]|#|```)/m, 'Remove this comment or code fence.'],
  [/,\s*[\]}]/, 'Remove the comma before the closing bracket.'],
  [/\b(NaN|Infinity)\s*[,\]]/, 'Give a finite number in place of NaN or Infinity.'],
];

/** Refuses text that is not JSON. `form` says what to write, where no usual slip is found. */
export function parseJson(text: string, file: string, form: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const slip = SLIPS.find(([pattern]) => pattern.test(text));
    const position = slip ? text.search(slip[0]) : Number(/at position (\d+)/.exec(String(error))?.[1] ?? 0);
    throw new Refusal(file, lineAt(text, position), `this is not valid JSON. ${slip?.[1] ?? form}`);
  }
}
