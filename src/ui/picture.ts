import type { Series } from '../profile/trace/series.js';
import type { Toolpath } from '../profile/trace/toolpath.js';

/** When the tool comes to each source line, in order. */
export interface Visits {
  readonly time: number[];
  readonly line: number[];
}

/** What the page draws of a job. A sketch shows the path as programmed, and has no times. */
export interface Picture {
  readonly toolpath: Toolpath;
  readonly series?: Series;
  readonly visits?: Visits;
}

type Tables = Record<string, Record<string, number[]>>;
type PictureContents = [table: string, column: string, length: number][];

const WORD = Float64Array.BYTES_PER_ELEMENT;
const startOfNumbers = (headerLength: number): number => WORD * Math.ceil(1 + headerLength / WORD);

/** The length of a header, the header as JSON, then the columns as doubles: a long job would take long to parse. */
export function packPicture(picture: Picture): Uint8Array<ArrayBuffer> {
  const tables = picture as unknown as Tables;
  const contents: PictureContents = Object.entries(tables).flatMap(([table, columns]) =>
    Object.entries(columns).map(([column, { length }]): PictureContents[number] => [table, column, length]),
  );
  const header = new TextEncoder().encode(JSON.stringify(contents));
  let offset = startOfNumbers(header.length);
  const bytes = new Uint8Array(contents.reduce((size, [, , length]) => size + WORD * length, offset));
  new Float64Array(bytes.buffer)[0] = header.length;
  bytes.set(header, WORD);
  for (const [table, column, length] of contents) {
    new Float64Array(bytes.buffer, offset, length).set(tables[table][column]);
    offset += WORD * length;
  }
  return bytes;
}

export function unpackPicture(buffer: ArrayBuffer): Picture {
  const [headerLength] = new Float64Array(buffer, 0, 1);
  const contents: PictureContents = JSON.parse(new TextDecoder().decode(new Uint8Array(buffer, WORD, headerLength)));
  const tables: Tables = {};
  let offset = startOfNumbers(headerLength);
  for (const [table, column, length] of contents) {
    const packed = new Float64Array(buffer, offset, length);
    // Several times as fast as Array.from.
    const values = new Array<number>(length);
    for (let row = 0; row < length; row++) values[row] = packed[row];
    tables[table] = { ...tables[table], [column]: values };
    offset += WORD * length;
  }
  return tables as unknown as Picture;
}
