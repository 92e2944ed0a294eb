import { Refusal } from '../../machine/refusal.js';
import { LIMITS } from '../limits.js';
import type { Source } from '../text.js';
import { isLineEnd, LF } from './characters.js';

/** A run of whole lines. Each ends in CR or LF, so a scan along a line needs no other check for its end. */
export interface Window {
  /** The place of its first byte in the file. */
  readonly offset: number;
  /** The bytes up to the end of its last line; zero where the first line is too long to fit. */
  readonly length: number;
  readonly bytes: Uint8Array;
}

const WINDOW_SIZE = 1 << 18;

/** For a line that outgrows a window, as a thumbnail in a comment can: room for the longest, its end and a byte more. */
const WIDE_SIZE = LIMITS.lineLength + 3;

/** Enough that loops and calls seldom need a part of the file again. */
const KEPT = 16;

/** A file, read a window at a time, of which the latest few are kept. */
export class Windows {
  /** How often a part of the file has been read again. */
  rereads = 0;

  /** The one that has gone unused the longest comes first. */
  private readonly kept: Window[] = [];
  private furthest = 0;

  constructor(private readonly text: Source) {}

  /** A window that holds the line which starts at `offset`. */
  at(offset: number): Window {
    const index = this.kept.findIndex((window) => offset >= window.offset && offset < window.offset + window.length);
    const window = index < 0 ? this.load(offset) : this.kept.splice(index, 1)[0];
    this.kept.push(window);
    return window;
  }

  private load(offset: number, most = WINDOW_SIZE): Window {
    const { text } = this;
    const size = Math.min(most, text.size - offset);
    const chunk = text.read(offset, size);
    if (chunk.length < size) throw new Refusal(text.name, undefined, 'the file shrank while it was read. Start again.');
    const spare = this.kept.length === KEPT ? this.kept.shift() : undefined;
    const bytes = spare && most === WINDOW_SIZE ? spare.bytes : new Uint8Array(Math.min(most, text.size) + 2);
    bytes.set(chunk);
    bytes[size] = LF;

    // The file's last line ends at the added LF. Elsewhere a last CR is left for the next window, as an LF may follow.
    let last = offset + size === text.size ? size : size - 2;
    if (last === size && isLineEnd(bytes[last - 1])) last--;
    while (last >= 0 && !isLineEnd(bytes[last])) last--;
    if (last < 0 && most === WINDOW_SIZE) return this.load(offset, WIDE_SIZE);

    if (offset < this.furthest) this.rereads++;
    else this.furthest = offset + 1;
    return { offset, length: last + 1, bytes };
  }
}
