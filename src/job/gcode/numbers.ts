import { COMMA, E, isDigit, letterOf, POINT, SPACE, TAB, ZERO } from './characters.js';
import type { Cursor } from './cursor.js';
import type { Printer } from './printer.js';

/** Each is exact, so a number of up to 15 digits is rounded only once, in its division. */
export const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/** Only an E word can have a point. */
const EXPONENT = /^(e)([-+]?)(\d{1,3})(?![\d.,])/i;
/** What stands before the digits of a word: a blank where words are spaced, and its letter. */
const WORD_START = /(\s?)([a-z])\s*[-+]?\s*$/i;

const textOf = (bytes: Uint8Array, start: number, end: number): string =>
  String.fromCharCode(...bytes.subarray(start, end));

/** Reads the numbers of one file, which has decimal points or decimal commas but not both. */
export class Numbers {
  private pointLine = 0;
  private commaLine = 0;

  constructor(
    private readonly cursor: Cursor,
    private readonly printer: Printer,
  ) {}

  /** Reads a number with no sign, or gives NaN where there is none. A G or M code has a point in any locale. */
  read(isCode: boolean): number {
    const { cursor } = this;
    const { bytes } = cursor;
    let { at } = cursor;
    let mantissa = 0;
    let digits = 0;
    let wholeDigits = -1;

    for (; ; at++) {
      const byte = bytes[at];
      if (isDigit(byte)) {
        mantissa = mantissa * 10 + (byte - ZERO);
        digits++;
      } else if (wholeDigits < 0 && (byte === POINT || (byte === COMMA && !isCode && isDigit(bytes[at + 1])))) {
        wholeDigits = digits;
        if (byte === COMMA) this.noteComma();
        else if (!isCode) this.notePoint();
      } else if (byte === SPACE || byte === TAB) {
        if (isDigit(bytes[at + 1]) || bytes[at + 1] === POINT) {
          cursor.warn('a number has a space inside it, and is read as one number. Check that no letter is missing.');
        }
      } else break;
    }

    const start = cursor.at;
    cursor.at = at;
    if (digits === 0) return Number.NaN;
    if (digits > 100) cursor.refuse('a number has more than 100 digits. Check that this is G-code.');
    if (wholeDigits < 0) wholeDigits = digits;
    const isBeforeE = letterOf(bytes[at]) === E && !isCode && bytes[at - 1] > SPACE;
    const decimals = digits - wholeDigits - (isBeforeE ? this.readExponent(start, wholeDigits) : 0);
    if (decimals >= 0 && decimals < POWERS_OF_TEN.length) return mantissa / POWERS_OF_TEN[decimals];
    const value = Number(`${BigInt(mantissa)}e${-decimals}`);
    return value < 1e100 ? value : cursor.refuse('a number is too large. Check its exponent.');
  }

  notePoint(): void {
    this.pointLine = this.cursor.line;
    if (this.commaLine) this.refuseMixture();
  }

  private noteComma(): void {
    if (this.commaLine) return;
    this.commaLine = this.cursor.line;
    if (this.pointLine) this.refuseMixture();
    this.cursor.warn(
      'commas in numbers are read as decimal points. Set the program that wrote this file to use points.',
    );
  }

  private refuseMixture(): never {
    const cause = `a number has a comma, but line ${this.pointLine} has a decimal point`;
    this.cursor.refuse(`${cause}. Use points throughout the file.`, this.commaLine);
  }

  /**
   * Takes the exponent at the cursor, if the E there begins one. `X1E-5` may also be X1 and a slicer's E word. `start`
   * is where the number's digits begin, and `wholeDigits` how many stand before its point.
   */
  private readExponent(start: number, wholeDigits: number): number {
    const { cursor } = this;
    const [found, e, sign, digits] = EXPONENT.exec(textOf(cursor.bytes, cursor.at, cursor.at + 8)) ?? [];
    if (!found) return 0;
    const before = textOf(cursor.bytes, Math.max(cursor.lineStart, start - 8), start);
    const [, blank, letter] = WORD_START.exec(before) ?? [];
    // No E word stands in an expression, has a plus or a leading zero, or is the only letter in lower case.
    const isCertain = !letter || sign === '+' || /^0\d/.test(digits) || (e === 'e' && letter < 'a');
    const isScientific = wholeDigits === 1;
    if (!isCertain && !(isScientific && blank)) {
      if (this.printer.isPrinterFile()) return 0;
      if (!isScientific || !sign) {
        cursor.refuse(
          `${found} may be an exponent or an E word. Write the number in full, or put a space before the word.`,
        );
      }
    }
    cursor.at += found.length;
    return Number(sign + digits);
  }
}
