import { COMMA, E, isDigit, isLetter, letterOf, MINUS, PLUS, POINT, SPACE, TAB, ZERO } from './characters.js';
import type { Cursor } from './cursor.js';

/** Each is exact, so a number of up to 15 digits is rounded only once, in its division. */
export const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/** Reads the numbers of one file, which has decimal points or decimal commas but not both. */
export class Numbers {
  private pointLine = 0;
  private commaLine = 0;

  constructor(private readonly cursor: Cursor) {}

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
      } else {
        if (letterOf(byte) === E && !isCode && digits > 0 && bytes[at - 1] > SPACE) this.refuseExponent(at + 1);
        break;
      }
    }

    cursor.at = at;
    if (digits === 0) return Number.NaN;
    if (digits > 100) cursor.refuse('a number has more than 100 digits. Check that this is G-code.');
    const decimals = wholeDigits < 0 ? 0 : digits - wholeDigits;
    return mantissa / (decimals < POWERS_OF_TEN.length ? POWERS_OF_TEN[decimals] : 10 ** decimals);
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

  /** `1E-5` may be a tiny number, or 1 and a slicer's E word. Only the word can have a point. */
  private refuseExponent(start: number): void {
    const { bytes } = this.cursor;
    let at = bytes[start] === MINUS || bytes[start] === PLUS ? start + 1 : start;
    if (isLetter(bytes[at])) return;
    while (isDigit(bytes[at])) at++;
    if (bytes[at] === POINT) return;
    this.cursor.refuse('G-code numbers have no exponent. Write the number in full, or put a space before an E word.');
  }
}
