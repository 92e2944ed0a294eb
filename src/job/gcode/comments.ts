// Comments that are not closed by a plain ")". Cursor passes the ordinary ones itself.
import { CLOSE_COMMENT, isLineEnd } from './characters.js';

/** The full-width parentheses of Japanese and Chinese keyboards, in UTF-8, Shift-JIS and GBK. */
export const WIDE_OPENERS = [
  [0xef, 0xbc, 0x88],
  [0x81, 0x69],
  [0xa3, 0xa8],
];
const CLOSERS = [[CLOSE_COMMENT], [0xef, 0xbc, 0x89], [0x81, 0x6a], [0xa3, 0xa9]];

/** The length of the sequence that stands at `at`, or 0 if none does. */
export const matchAt = (bytes: Uint8Array, at: number, sequences: readonly number[][]): number =>
  sequences.find((sequence) => sequence.every((byte, i) => bytes[at + i] === byte))?.length ?? 0;

/** The index after the line's first closing parenthesis of any width, from `start` on. */
export function firstCloseOf(bytes: Uint8Array, start: number): number | undefined {
  for (let at = start; !isLineEnd(bytes[at]); at++) {
    const length = matchAt(bytes, at, CLOSERS);
    if (length > 0) return at + length;
  }
  return undefined;
}
