import { CR, LF } from '../../../job/gcode/characters.js';
import { asciiView, decodeBytes, sourceOf } from '../../../job/text.js';

/** In bytes. An SVG file may be one line. */
const LONGEST_SHOWN = 400;

/** The lines of a file, counted from 1 as its reader counts them. Only those asked for become text. */
export class Lines {
  readonly #bytes: Uint8Array;
  readonly #starts = [0];

  constructor(file: Uint8Array) {
    const bytes = textOf(file);
    for (let at = 0; at < bytes.length - 1; at++) {
      if (bytes[at] === LF || (bytes[at] === CR && bytes[at + 1] !== LF)) this.#starts.push(at + 1);
    }
    this.#bytes = bytes;
  }

  get count(): number {
    return this.#bytes.length && this.#starts.length;
  }

  at(line: number): string {
    const [start, end = this.#bytes.length] = this.#starts.slice(line - 1, line + 1);
    return decodeBytes(this.#bytes.subarray(start, Math.min(end, start + LONGEST_SHOWN))).trimEnd();
  }
}

/** A file that is no text has no lines. The server says why. */
function textOf(file: Uint8Array): Uint8Array {
  try {
    const view = asciiView(sourceOf('', file));
    return view.read(0, view.size);
  } catch {
    return new Uint8Array();
  }
}
