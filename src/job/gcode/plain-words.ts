import type { Block } from './block.js';
import { A, F, G, I, J, K, R, S, setOf, X, Y, Z } from './characters.js';
import type { Cursor } from './cursor.js';
import { type Numbers, POWERS_OF_TEN } from './numbers.js';

const PLAIN_LETTERS = setOf(G, X, Y, Z, A, I, J, K, R, F, S);

/**
 * Reads words such as `G1 X-1.25` for as long as they are plain, and leaves the cursor before the first that needs more
 * care. Nearly all the time of a long file goes here, so bytes are compared as literals, which the compiler folds.
 */
export function readPlainWords(cursor: Cursor, numbers: Numbers, block: Block): void {
  const { bytes } = cursor;
  let start = cursor.at;
  let hasPoints = false;
  for (;;) {
    const letter = bytes[start] - 0x41;
    if (letter < 0 || letter > 25 || !(PLAIN_LETTERS & (1 << letter))) break;
    const isNegative = bytes[start + 1] === 0x2d;
    const first = isNegative ? start + 2 : start + 1;
    let at = first;
    let point = 0;
    let mantissa = 0;
    let byte = bytes[at];
    for (; ; byte = bytes[++at]) {
      if (byte >= 0x30 && byte <= 0x39) mantissa = mantissa * 10 + (byte - 0x30);
      else if (byte === 0x2e && point === 0) point = at + 1;
      else break;
    }
    const digits = point ? at - first - 1 : at - first;
    const decimals = point ? at - point : 0;
    if (byte === 0x20) byte = bytes[++at];
    // Only a line end or a letter shows that the number is over, and an E may begin an exponent.
    const isOver = byte === 0x0a || byte === 0x0d || (byte > 0x45 && byte <= 0x5a) || byte === 0x41;
    if (!isOver || digits === 0 || digits > 15) break;

    const value = (isNegative ? 0 - mantissa : mantissa) / POWERS_OF_TEN[decimals];
    if (letter !== G) {
      block.addWord(letter, value);
      hasPoints ||= point > 0;
    } else if (value <= 3) block.addCode(letter, value);
    else break;
    start = at;
  }
  cursor.at = start;
  if (hasPoints) numbers.notePoint();
}
