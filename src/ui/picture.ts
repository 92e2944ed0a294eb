import type { Burn } from '../profile/trace/burn.js';
import type { Cylinder } from '../profile/trace/cylinder.js';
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
  readonly burn?: Burn;
  readonly cylinder?: Cylinder;
}

const WORD = Float64Array.BYTES_PER_ELEMENT;
const inWords = (bytes: number): number => WORD * Math.ceil(bytes / WORD);

/**
 * The length of a header, the header, and then every array as doubles or bytes: a long job would take long to parse. The
 * header is the picture as JSON, with each array's place in its stead.
 */
export function packPicture(picture: Picture): Uint8Array<ArrayBuffer> {
  const columns: [offset: number, bytes: Uint8Array][] = [];
  let size = 0;
  const json = JSON.stringify(picture, (_, value) => {
    const isBytes = value instanceof Uint8Array;
    if (!isBytes && !Array.isArray(value)) return value;
    const [offset, bytes] = [size, isBytes ? value : new Uint8Array(new Float64Array(value).buffer)];
    columns.push([offset, bytes]);
    size += inWords(bytes.length);
    return { offset, length: value.length, isBytes };
  });
  const header = new TextEncoder().encode(json);
  const start = WORD + inWords(header.length);
  const packed = new Uint8Array(start + size);
  new Float64Array(packed.buffer)[0] = header.length;
  packed.set(header, WORD);
  for (const [offset, bytes] of columns) packed.set(bytes, start + offset);
  return packed;
}

export function unpackPicture(buffer: ArrayBuffer): Picture {
  const [headerLength] = new Float64Array(buffer, 0, 1);
  const start = WORD + inWords(headerLength);
  return JSON.parse(new TextDecoder().decode(new Uint8Array(buffer, WORD, headerLength)), (_, value) => {
    if (value?.isBytes === undefined) return value;
    const { offset, length, isBytes } = value;
    if (isBytes) return new Uint8Array(buffer, start + offset, length);
    // Several times as fast as Array.from.
    const [packed, values] = [new Float64Array(buffer, start + offset, length), new Array<number>(length)];
    for (let row = 0; row < length; row++) values[row] = packed[row];
    return values;
  });
}
