import { Refusal } from '../../machine/refusal.js';
import { LIMITS, spell } from '../limits.js';
import { decodeBytes, type Source } from '../text.js';
import { CLOSE_COMMENT, CR, isLineEnd, LF, letterOf, M, OPEN_COMMENT, SEMICOLON, SPACE, T, TAB } from './characters.js';
import { firstCloseOf, matchAt, WIDE_OPENERS } from './comments.js';
import { Windows } from './windows.js';

/** The start of a line, to come back to. */
export interface Mark {
  readonly offset: number;
  readonly line: number;
}

/** What editors leave unseen: no-break spaces, the byte order mark of a joined file, page ends and DOS's end of file. */
const INVISIBLES = [[0xc2, 0xa0], [0xa0], [0xef, 0xbb, 0xbf], [0x0c], [0x1a]];
/** The full-width space, in UTF-8, Shift-JIS and GBK. */
const WIDE_SPACES = [
  [0xe3, 0x80, 0x80],
  [0x81, 0x40],
  [0xa1, 0xa1],
];

/** Text that a controller would run: nothing but words, up to the next comment. */
const WORDS_ALONE = /^\s*([a-z]\s*[-+]?[\d.]+\s*)+(\(|$)/i;

/** A place in a G-code file. Refusals and warnings cite its line. */
export class Cursor {
  readonly windows: Windows;
  /** The bytes of the window that holds the current line. */
  bytes: Uint8Array = new Uint8Array(0);
  /** The index in `bytes` of the next byte to read. */
  at = 0;
  lineStart = 0;
  /** The current line, counted from 1. */
  line = 0;
  /** The latest line with a comment that begins with M or T, as a message and a tool's description do. */
  remarkLine = 0;
  readonly warnings: string[] = [];

  private readonly warned = new Set<string>();
  private windowOffset = 0;
  private windowEnd = 0;

  /** `text` is an `asciiView`. */
  constructor(private readonly text: Source) {
    this.windows = new Windows(text);
  }

  /** The place in the file, in bytes. */
  get offset(): number {
    return this.windowOffset + this.at;
  }

  /** Begins the next line, or returns false at the end of the file. */
  startLine(): boolean {
    if (this.at >= this.windowEnd && !this.load(this.offset)) return false;
    this.lineStart = this.at;
    this.line++;
    return true;
  }

  /** Passes the rest of the line and its end. */
  endLine(): void {
    const length = this.lineLength();
    if (length > LIMITS.lineLength) this.refuseLongLine();
    const end = this.lineStart + length;
    this.at = this.bytes[end] === CR && this.bytes[end + 1] === LF ? end + 2 : end + 1;
  }

  lineLength(): number {
    let end = this.at;
    while (!isLineEnd(this.bytes[end])) end++;
    return end - this.lineStart;
  }

  /** The start of the current line. */
  markThisLine(): Mark {
    return { offset: this.windowOffset + this.lineStart, line: this.line };
  }

  /** The start of the next line, once the current one has been ended. */
  markNextLine(): Mark {
    return { offset: this.offset, line: this.line + 1 };
  }

  /** Makes the marked line the next to begin. */
  seek({ offset, line }: Mark): void {
    this.line = line - 1;
    this.at = offset - this.windowOffset;
    if (this.at < 0) this.load(offset);
  }

  /** Passes blanks, and gives the byte after them without taking it. */
  peek(): number {
    let byte = this.bytes[this.at];
    while (byte === SPACE || byte === TAB) byte = this.bytes[++this.at];
    return byte;
  }

  /** Takes the next byte if it is this one. */
  take(byte: number): boolean {
    if (this.peek() !== byte) return false;
    this.at++;
    return true;
  }

  /** Like `peek`, but passes comments too. Gives LF where the line holds no more code. */
  peekCode(): number {
    for (;;) {
      const byte = this.peek();
      if (byte === LF || byte === CR || byte === SEMICOLON) return LF;
      if (byte === OPEN_COMMENT) this.skipComment();
      else if (byte > SPACE && byte < 0x80) return byte;
      else if (matchAt(this.bytes, this.at, WIDE_OPENERS)) this.skipOddComment();
      else if (!this.skipInvisible()) return byte;
    }
  }

  /** The rest of the line as text, up to a `;`. For messages and rare lines. */
  rest(): string {
    let end = this.at;
    while (!isLineEnd(this.bytes[end]) && this.bytes[end] !== SEMICOLON) end++;
    return decodeBytes(this.bytes.subarray(this.at, end));
  }

  /** The whole line as text. */
  lineText(): string {
    return decodeBytes(this.bytes.subarray(this.lineStart, this.lineStart + this.lineLength()));
  }

  /** The file's text from here on, up to `length` bytes of it. */
  ahead(length: number): string {
    return decodeBytes(this.text.read(this.offset, length));
  }

  refuse(reason: string, line = this.line): never {
    throw new Refusal(this.text.name, line, reason);
  }

  /** Gives each warning once, at the first line that earns it. */
  warn(text: string): void {
    if (this.warned.has(text)) return;
    this.warned.add(text);
    this.warnings.push(`${this.text.name}:${this.line}: ${text}`);
  }

  /** Parentheses nest. A comment that they leave open is passed by the rules of `skipOddComment`. */
  private skipComment(): void {
    let { at } = this;
    let depth = 0;
    let first = at + 1;
    while (this.bytes[first] === SPACE) first++;
    if (letterOf(this.bytes[first]) === M || letterOf(this.bytes[first]) === T) this.remarkLine = this.line;
    do {
      const byte = this.bytes[at++];
      if (byte === OPEN_COMMENT) depth++;
      else if (byte === CLOSE_COMMENT) depth--;
      else if (isLineEnd(byte)) {
        this.skipOddComment();
        return;
      }
    } while (depth > 0);
    this.at = at;
  }

  /** A full-width parenthesis may open or close it. Otherwise it ends with its line, as on Grbl. */
  private skipOddComment(): void {
    const close = firstCloseOf(this.bytes, this.at);
    const isNested = close !== undefined && this.bytes.subarray(this.at + 1, close).includes(OPEN_COMMENT);
    this.at = close ?? this.at;
    if (close !== undefined && !isNested) return;
    // Grbl, whose comments do not nest, would run these words.
    if (isNested && WORDS_ALONE.test(this.rest())) {
      this.refuse('a comment is not closed, so the words after its ")" may or may not be code. Give each "(" its ")".');
    }
    this.warn('a comment is not closed, and ends with its line. Check that it hides no code.');
    this.at = this.lineStart + this.lineLength();
  }

  private skipInvisible(): boolean {
    const length = matchAt(this.bytes, this.at, INVISIBLES) || matchAt(this.bytes, this.at, WIDE_SPACES);
    this.at += length;
    return length > 0;
  }

  private load(offset: number): boolean {
    if (offset >= this.text.size) return false;
    const window = this.windows.at(offset);
    if (window.length === 0) this.refuseLongLine(this.line + 1);
    this.bytes = window.bytes;
    this.windowOffset = window.offset;
    this.windowEnd = window.length;
    this.at = offset - window.offset;
    return true;
  }

  private refuseLongLine(line = this.line): never {
    this.refuse(`the line is longer than ${spell(LIMITS.lineLength)} characters. Check that this is G-code.`, line);
  }
}
