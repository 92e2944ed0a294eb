import type { Block } from './block.js';
import type { WorkLimiter } from './budget.js';
import { DOLLAR, E, EQUALS, G, HASH, isLetter, LF, letterOf, M, N, O, S, STAR, W } from './characters.js';
import { NON_MODAL, SPINDLE } from './codes.js';
import type { Cursor } from './cursor.js';
import type { Key, Parameters } from './parameters.js';
import { readPlainWords } from './plain-words.js';
import type { Printer } from './printer.js';
import { refuseUnexpected } from './unexpected.js';
import type { Values } from './values.js';

/** Reads the words of an ordinary line into a block. */
export class Words {
  private assignments: [Key, number][] = [];

  constructor(
    private readonly cursor: Cursor,
    private readonly values: Values,
    private readonly parameters: Parameters,
    private readonly printer: Printer,
    private readonly budget: WorkLimiter,
  ) {}

  read(block: Block): void {
    const { cursor } = this;
    block.clear();
    readPlainWords(cursor, this.values.numbers, block);
    for (let byte = cursor.peekCode(); byte !== LF; byte = cursor.peekCode()) {
      if (isLetter(byte)) {
        if (!this.readWord(letterOf(byte), block)) break;
      } else if (byte === HASH) this.readAssignment();
      else if (byte === STAR) this.readChecksum();
      else if (byte === DOLLAR && (block.groups & SPINDLE || block.has(S))) this.readSpindle();
      else refuseUnexpected(cursor, 'a letter');
    }
    // Every value on a line is read before any of its parameters changes.
    if (this.assignments.length > 0) {
      this.budget.spendIfRepeated(this.assignments.length - 1);
      for (const [key, value] of this.assignments) this.parameters.set(key, value);
      this.assignments = [];
    }
  }

  /** Returns false where the rest of the line is a 3D printer's own. */
  private readWord(letter: number, block: Block): boolean {
    const { cursor, values, printer } = this;
    const isFirst = (block.letters | block.groups) === 0;
    if (isFirst && isLetter(cursor.bytes[cursor.at + 1]) && printer.claimsLine()) return false;
    cursor.at++;

    if (letter === G || letter === M) {
      const code = values.read(true);
      if (isFirst && code > 9 && printer.claimsCode(letter, code)) return false;
      if (letter === M && code > 9 && printer.passesCode(code, isFirst)) return true;
      if (letter === M && code === 49)
        cursor.warn('M49 does not lock the feed override here. Leave the override at 100%.');
      block.addCode(letter, code);
    } else if (letter >= W && block.code(NON_MODAL) === 28 && this.isBare()) {
      // A printer homes the axes that G28 names with no value. Prusa's W only turns levelling off.
      printer.notice('G28 with a bare axis');
      if (letter > W) block.addWord(letter, 0);
    } else {
      const value = values.read();
      if (letter === E) printer.notice('an E word');
      if (letter === N || letter === O) this.refuseLabel(letter);
      block.addWord(letter, value);
    }
    return true;
  }

  private isBare(): boolean {
    const next = this.cursor.peekCode();
    return next === LF || isLetter(next);
  }

  private refuseLabel(letter: number): never {
    this.cursor.refuse(`${letter === N ? 'a line number' : 'an O-word'} must come first on its line. Split the line.`);
  }

  /** LinuxCNC names the first spindle `$0`, and all of them `$-1`. */
  private readSpindle(): void {
    this.cursor.at++;
    const spindle = this.values.readWhole('a spindle');
    if (spindle !== 0 && spindle !== -1)
      this.cursor.refuse(`there is no spindle $${spindle}: phstep drives one. Use $0.`);
  }

  private readAssignment(): void {
    this.cursor.at++;
    const key = this.values.readKey();
    this.values.expect(EQUALS);
    this.assignments.push([key, this.values.read()]);
  }

  /** RepRap's checksum is the exclusive or of the bytes before the star. */
  private readChecksum(): void {
    const { cursor } = this;
    const sum = cursor.bytes.subarray(cursor.lineStart, cursor.at++).reduce((all, byte) => all ^ byte, 0);
    const stated = this.values.read(true);
    if (cursor.peekCode() !== LF) refuseUnexpected(cursor, 'the end of the line after a checksum');
    if (stated !== sum) {
      cursor.refuse(
        `the checksum is ${stated}, but the line gives ${sum}. Export the job again, or remove *${stated}.`,
      );
    }
  }
}
