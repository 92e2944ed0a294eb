import { LIMITS } from '../limits.js';
import {
  CLOSE_BRACKET,
  CLOSE_NAME,
  HASH,
  isDigit,
  isLetter,
  isLineEnd,
  MINUS,
  OPEN_BRACKET,
  OPEN_NAME,
  PLUS,
  SLASH,
} from './characters.js';
import type { Cursor } from './cursor.js';
import { Numbers } from './numbers.js';
import { atan, type BinaryOperator, EQUALITY, FUNCTIONS, OPERATORS } from './operators.js';
import type { Key, Parameters } from './parameters.js';
import type { Printer } from './printer.js';
import { refuseUnexpected } from './unexpected.js';

const lowerCase = (byte: number): number => (isLetter(byte) ? byte | 0x20 : byte);

const OPERATORS_BY_INITIAL = Array.from({ length: 256 }, (_, byte) =>
  OPERATORS.filter(({ symbol }) => symbol.charCodeAt(0) === byte),
);

/** Reads and evaluates what may follow a letter: a number, a parameter, a function, or an expression in brackets. */
export class Values {
  readonly numbers: Numbers;
  private depth = 0;

  constructor(
    private readonly cursor: Cursor,
    private readonly parameters: Parameters,
    printer: Printer,
  ) {
    this.numbers = new Numbers(cursor, printer);
  }

  read(isCode = false): number {
    const { cursor } = this;
    let byte = cursor.peek();
    const sign = byte === MINUS ? -1 : 1;
    if (byte === MINUS || byte === PLUS) {
      cursor.at++;
      byte = cursor.peek();
    }
    // Adding zero turns −0 into 0.
    return sign * (isDigit(byte) ? this.numbers.read(isCode) : this.readOther(byte)) + 0;
  }

  /** Reads `[expression]`. */
  readBracket(): number {
    this.expect(OPEN_BRACKET);
    const value = this.readOperations(0);
    this.expect(CLOSE_BRACKET);
    return value;
  }

  /** Reads what follows `#`. */
  readKey(): Key {
    return this.cursor.peek() === OPEN_NAME ? this.readName() : this.readWhole('a parameter');
  }

  /** Reads a value that numbers something. */
  readWhole(what: string): number {
    const value = this.read(true);
    const whole = Math.round(value);
    if (Math.abs(value - whole) > EQUALITY) this.cursor.refuse(`${value} cannot number ${what}. Use a whole number.`);
    return whole;
  }

  /** Reads `<name>`, in which blanks and letter case do not count. */
  readName(): string {
    const { cursor } = this;
    let name = '';
    for (cursor.at++; !cursor.take(CLOSE_NAME); cursor.at++) {
      if (isLineEnd(cursor.peek())) cursor.refuse('a name is not closed. Give each "<" its ">".');
      name += String.fromCharCode(lowerCase(cursor.peek()));
    }
    return name;
  }

  /** Reads a run of letters, in lower case. */
  readKeyword(): string {
    const { cursor } = this;
    let keyword = '';
    while (isLetter(cursor.peek())) keyword += String.fromCharCode(lowerCase(cursor.bytes[cursor.at++]));
    return keyword;
  }

  expect(byte: number): void {
    if (!this.cursor.take(byte)) refuseUnexpected(this.cursor, `"${String.fromCharCode(byte)}"`);
  }

  private readOther(byte: number): number {
    const { cursor } = this;
    const start = cursor.at;
    if (++this.depth > LIMITS.nesting) {
      cursor.refuse(`an expression is nested more than ${LIMITS.nesting} deep. Split it with parameters.`);
    }
    let value: number;
    if (byte === OPEN_BRACKET) value = this.readBracket();
    else if (cursor.take(HASH)) value = this.parameters.get(this.readKey());
    else if (byte === MINUS || byte === PLUS) value = this.depth > 1 ? this.read() : Number.NaN;
    else value = isLetter(byte) ? this.readFunction() : this.numbers.read(false);
    this.depth--;

    if (!Number.isNaN(value)) return value;
    cursor.at = start;
    return refuseUnexpected(cursor, 'a number');
  }

  /** Gives NaN where the letters name no function. */
  private readFunction(): number {
    const name = this.readKeyword();
    if (name === 'exists') {
      this.expect(OPEN_BRACKET);
      this.expect(HASH);
      const value = this.parameters.find(this.readKey());
      this.expect(CLOSE_BRACKET);
      return Number(value !== undefined);
    }
    if (name === 'atan') {
      const y = this.readBracket();
      this.expect(SLASH);
      return atan(y, this.readBracket());
    }
    const apply = FUNCTIONS.get(name);
    if (!apply) return Number.NaN;
    const argument = this.readBracket();
    const value = apply(argument);
    return Number.isFinite(value) ? value : this.refuseResult(`${name}[${argument}]`);
  }

  /** Precedence climbing: reads a value, and every operation after it that ranks above `rank`. */
  private readOperations(rank: number): number {
    let left = this.read();
    for (let operator = this.peekOperator(); operator && operator.rank > rank; operator = this.peekOperator()) {
      this.cursor.at += operator.symbol.length;
      const right = this.readOperations(operator.rank);
      const value = operator.apply(left, right);
      left = Number.isFinite(value) ? value : this.refuseResult(`${left} ${operator.symbol} ${right}`);
    }
    return left;
  }

  private peekOperator(): BinaryOperator | undefined {
    const candidates = OPERATORS_BY_INITIAL[lowerCase(this.cursor.peek())];
    const { bytes, at } = this.cursor;
    for (const operator of candidates) {
      const { symbol } = operator;
      let matched = 1;
      while (matched < symbol.length && lowerCase(bytes[at + matched]) === symbol.charCodeAt(matched)) matched++;
      if (matched === symbol.length) return operator;
    }
    return undefined;
  }

  private refuseResult(calculation: string): never {
    this.cursor.refuse(`${calculation.toUpperCase()} has no finite value. Correct the expression.`);
  }
}
