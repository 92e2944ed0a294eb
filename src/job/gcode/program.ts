import type { Block } from './block.js';
import type { WorkLimiter } from './budget.js';
import { COLON, DOLLAR, isDigit, LF, letterOf, N, O, PERCENT, POINT, QUESTION, SLASH } from './characters.js';
import type { Cursor } from './cursor.js';
import { Flow } from './flow.js';
import { Parameters, type SystemParameters } from './parameters.js';
import type { Printer } from './printer.js';
import type { Remarks } from './remarks.js';
import type { SystemCommands } from './system-commands.js';
import { refuseUnexpected } from './unexpected.js';
import { Values } from './values.js';
import { Words } from './words.js';

/** In bytes, with some blanks around it. */
const LONGEST_SWITCH = 32;

/** The lines of a file in the order in which they run. */
export class Program {
  /** How far into the file the reading has come, in bytes. */
  furthest = 0;

  private readonly words: Words;
  readonly flow: Flow;
  private hasBegun = false;
  private isTape = false;

  constructor(
    private readonly cursor: Cursor,
    private readonly budget: WorkLimiter,
    printer: Printer,
    system: SystemParameters,
    private readonly commands: SystemCommands,
    private readonly remarks: Remarks,
    private readonly blockDelete: boolean | undefined,
    private readonly onShaping: (isOn: boolean) => void,
  ) {
    const parameters = new Parameters(cursor, system);
    const values = new Values(cursor, parameters, printer);
    this.words = new Words(cursor, values, parameters, printer, budget);
    this.flow = new Flow(cursor, values, parameters, () => this.findOWord());
  }

  /** Fills `block` from the next line that has words, or returns false at the program's end. */
  next(block: Block): boolean {
    const { cursor } = this;
    for (let first = this.findCode(true); first !== undefined; first = this.findCode(true)) {
      if (first === PERCENT) {
        if (this.readTapeMark()) return false;
      } else if (letterOf(first) === O || first === COLON) {
        cursor.at++;
        this.readOWord();
      } else if (first === DOLLAR || first === QUESTION) {
        this.commands.read();
        cursor.endLine();
      } else {
        this.words.read(block);
        this.commands.follow(block);
        this.remarks.read(block);
        cursor.endLine();
        this.hasBegun = true;
        return true;
      }
    }
    this.flow.checkClosed();
    if (this.isTape) cursor.warn('the file opens with "%" but has no end. Check that it was not cut short.');
    return false;
  }

  /** Warns of code that follows the end of the program, other than subroutines. */
  checkTail(): void {
    const { cursor } = this;
    if (cursor.offset < this.furthest) return;
    while (cursor.startLine()) {
      const text = cursor.rest().trim();
      if (/^(n\d+\s*)?o/i.test(text)) return;
      if (/^(n\d+\s*)?([gm]\s*\d.*)?[xyz]\s*[-+.\d[#]/i.test(text)) {
        cursor.warn('this line and those after it follow the end of the program, and are not run.');
        return;
      }
      cursor.endLine();
    }
  }

  /** Goes to the code of the next line that has any, and gives its first byte. Only lines that are run may switch shaping. */
  private findCode(isRun = false): number | undefined {
    const { cursor } = this;
    for (let start = cursor.offset; cursor.startLine(); start = cursor.offset) {
      this.budget.startLine(start < this.furthest);
      if (start >= this.furthest) this.furthest = start + 1;
      const first = this.readPrefix();
      if (first !== LF) return first;
      if (isRun) {
        this.readShapingSwitch();
        this.remarks.read();
      }
      cursor.endLine();
    }
    return undefined;
  }

  /** The switch is a comment on a line of its own, so that other senders pass over it. */
  private readShapingSwitch(): void {
    const { bytes, lineStart, at } = this.cursor;
    if (at - lineStart > LONGEST_SWITCH) return;
    const setting = /^\s*\(phstep shaping (on|off)\)/i.exec(String.fromCharCode(...bytes.subarray(lineStart, at)))?.[1];
    if (setting) this.onShaping(setting.toLowerCase() === 'on');
  }

  private findOWord(): boolean {
    for (let first = this.findCode(); first !== undefined; first = this.findCode()) {
      if (letterOf(first) === O) {
        this.cursor.at++;
        return true;
      }
      this.cursor.endLine();
    }
    return false;
  }

  /** Passes a block delete mark and a line number, in either order, and gives the byte after them. */
  private readPrefix(): number {
    const { cursor } = this;
    for (;;) {
      const first = cursor.peekCode();
      if (first === SLASH) {
        if (this.blockDelete) return LF;
        if (this.blockDelete === undefined)
          cursor.warn('lines that begin with "/" are run. --block-delete skips them.');
        cursor.at++;
      } else if (letterOf(first) === N) {
        const start = cursor.at++;
        if (!isDigit(cursor.peek())) {
          cursor.at = start;
          return first;
        }
        while (isDigit(cursor.bytes[cursor.at]) || cursor.bytes[cursor.at] === POINT) cursor.at++;
      } else return first;
    }
  }

  /** Reads a `%` line, and says whether it ends the program. */
  private readTapeMark(): boolean {
    const { cursor } = this;
    const { line } = cursor;
    const start = cursor.at++;
    if (cursor.peekCode() !== LF) {
      cursor.at = start;
      refuseUnexpected(cursor, '"%" alone on its line');
    }
    cursor.endLine();
    if (!this.hasBegun) this.isTape = true;
    else if (this.isTape) this.checkTail();
    else if (this.findCode() !== undefined) {
      cursor.refuse('this "%" may or may not end the program, since none opens it. Remove it.', line);
    }
    return this.hasBegun;
  }

  private readOWord(): void {
    if (!this.flow.follow() && this.hasBegun) {
      this.cursor.refuse(
        'a second program begins before the first has ended. End that one with M2, or split the file.',
      );
    }
  }
}
