import { G, M, nameOf } from './characters.js';
import { ALWAYS, G_CODES, M_CODES, MOTION, whyUnsupported } from './codes.js';
import type { Cursor } from './cursor.js';
import { EQUALITY } from './operators.js';

const lowestBit = (set: number): number => 31 - Math.clz32(set & -set);

/** The words of one line. One block is filled again for each line, and tracks which of its words have been used. */
export class Block {
  /** The set of letters on the line, but for G and M. */
  letters = 0;
  /** The set of modal groups that have a code on the line. */
  groups = 0;

  private unused = 0;
  private readonly values = new Float64Array(26);
  private readonly codes = new Float64Array(32);

  constructor(private readonly cursor: Cursor) {}

  clear(): void {
    this.letters = this.groups = this.unused = 0;
  }

  addWord(letter: number, value: number): void {
    if (this.has(letter)) this.cursor.refuse(`the line has two ${nameOf(letter)} words. Remove one.`);
    this.letters |= 1 << letter;
    this.unused |= 1 << letter;
    this.values[letter] = value;
  }

  addCode(letter: number, value: number): void {
    if (letter === G && (value === 0 || value === 1) && !(this.groups & MOTION)) this.setCode(MOTION, value);
    else this.addAnyCode(letter, value);
  }

  private addAnyCode(letter: number, value: number): void {
    const code = Math.round(value * 10) / 10 + 0;
    const isExact = Math.abs(value - code) <= EQUALITY;
    const group = (letter === M ? M_CODES : G_CODES).get(code);
    if (!group || !isExact) this.cursor.refuse(whyUnsupported(nameOf(letter) + value));

    const other = this.code(group);
    // The safety lines of CAM programs cancel a cycle beside a G0.
    if (other !== undefined && code === 80) return;
    if (other !== undefined && other !== code && other !== 80 && group !== ALWAYS) {
      const name = nameOf(letter);
      this.cursor.refuse(`${name}${other} and ${name}${code} cannot share a line. Remove one, or split the line.`);
    }
    this.setCode(group, code);
  }

  private setCode(group: number, code: number): void {
    this.groups |= group;
    this.codes[lowestBit(group)] = code;
  }

  has(letter: number): boolean {
    return (this.letters & (1 << letter)) !== 0;
  }

  /** The line's code from a modal group. */
  code(group: number): number | undefined {
    return this.groups & group ? this.codes[lowestBit(group)] : undefined;
  }

  /** Uses a word that the line is known to have. */
  use(letter: number): number {
    this.unused &= ~(1 << letter);
    return this.values[letter];
  }

  optional(letter: number): number | undefined {
    return this.has(letter) ? this.use(letter) : undefined;
  }

  /** Lets a word pass unused if it is zero. */
  allowZero(letter: number): void {
    if (this.values[letter] === 0) this.use(letter);
  }

  /** Uses a word that `code` cannot do without. */
  required(letter: number, code: string): number {
    return this.optional(letter) ?? this.cursor.refuse(`${code} has no ${nameOf(letter)} word. Add one.`);
  }

  /** Uses a word that cannot be negative. */
  amount(letter: number): number {
    const value = this.use(letter);
    if (value < 0) this.cursor.refuse(`${nameOf(letter)}${value} is negative. Give it as zero or more.`);
    return value;
  }

  /** Uses a word that counts or numbers something, if the line has it. */
  whole(letter: number, least: number, most = Number.MAX_SAFE_INTEGER): number | undefined {
    if (!this.has(letter)) return undefined;
    const value = this.use(letter);
    const whole = Math.round(value);
    if (Math.abs(value - whole) <= EQUALITY && whole >= least && whole <= most) return whole;
    const range = most === Number.MAX_SAFE_INTEGER ? `of ${least} or more` : `from ${least} to ${most}`;
    return this.cursor.refuse(`${nameOf(letter)}${value} is out of range. Give a whole number ${range}.`);
  }

  /** A word that nothing has used means something that was not understood. */
  refuseUnused(): void {
    if (this.unused === 0) return;
    const letter = lowestBit(this.unused);
    const word = nameOf(letter) + this.values[letter];
    this.cursor.refuse(`no code on this line uses ${word}. Remove it, or add the code that it belongs to.`);
  }
}
