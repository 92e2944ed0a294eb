import { asciiView, decodeBytes, type Source } from '../job/text.js';

const BLOCK_SIZE = 2 ** 16;
/** No row that is of any use is longer, so the rest of one that is gets dropped. */
const LONGEST_ROW = 2 ** 22;

/** The lines of a text file of any size, with a character to each byte. `onProgress` hears the share that is read. */
export function* rowsOf(source: Source, onProgress?: (share: number) => void): Generator<string> {
  const view = asciiView(source);
  let unfinished = '';
  for (let offset = 0; offset < view.size; offset += BLOCK_SIZE) {
    const block = Buffer.from(view.read(offset, BLOCK_SIZE)).toString('latin1');
    // A carriage return at the block's end may be the first half of a pair.
    const rows = (unfinished + block).split(/\r\n|\n|\r(?!$)/);
    unfinished = (rows.pop() ?? '').slice(0, LONGEST_ROW);
    yield* rows;
    onProgress?.(offset / view.size);
  }
  if (unfinished !== '') yield unfinished.replace(/\r$/, '');
}

/** A row as its author wrote it. */
export const decodeRow = (row: string): string =>
  /[^\0-\x7f]/.test(row) ? decodeBytes(Buffer.from(row, 'latin1')) : row;

/** The text of some source lines, by their numbers. */
export type Quotes = ReadonlyMap<number, string>;

const LONGEST_QUOTE = 48;

export function quotesOf(source: Source, lines: ReadonlySet<number>): Quotes {
  const quotes = new Map<number, string>();
  const last = Math.max(0, ...lines);
  let line = 0;
  for (const row of rowsOf(source)) {
    if (++line > last) break;
    if (!lines.has(line)) continue;
    const characters = [
      ...decodeRow(row)
        .trim()
        .replace(/\s+/g, ' ')
        .slice(0, 4 * LONGEST_QUOTE),
    ];
    quotes.set(
      line,
      characters.length > LONGEST_QUOTE ? `${characters.slice(0, LONGEST_QUOTE - 1).join('')}…` : characters.join(''),
    );
  }
  return quotes;
}
