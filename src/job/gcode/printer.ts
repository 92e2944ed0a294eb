import type { Job } from '../job.js';
import { G, M, nameOf } from './characters.js';
import type { Cursor } from './cursor.js';
import { refusePlaceholder } from './unexpected.js';

/** The M codes that show a file to be a 3D printer's: heaters, fans, the extruder, levelling, and scales of motion. */
const PRINTER_CODES = new Set([
  82, 83, 92, 104, 105, 106, 107, 109, 116, 140, 141, 142, 190, 191, 207, 208, 220, 221, 420, 486, 555, 572, 862, 900,
]);

/**
 * Marlin's codes that posts for its lasers and routers write too, and that change no path: motor power, timers, reports,
 * the display, the beeper, and limits that the profile gives here.
 */
const MARLIN_CODES = new Set([
  17, 18, 31, 75, 76, 77, 84, 85, 114, 115, 117, 118, 119, 201, 203, 204, 205, 300, 400, 413, 593, 906, 907,
]);

/** These take the rest of their line as text. */
const MESSAGE_CODES = [117, 118];

/** Marlin's progress report. LinuxCNC gives the number another meaning, but no P word. */
const PROGRESS = 73;

/** The words of one of the `MARLIN_CODES`, such as the `X Y S30` of `M84`. */
const PARAMETERS = /^([ \t]*(?![gm])[a-z][ \t]*[-+]?[\d.]*)*/i;

/** A line that only a slicer writes: a heater's or the extruder's code, or an E word that can be no exponent. */
const SLICERS_LINE =
  /^[ \t]*(N\d+ *)?(M(82|83|104|109|140|190)\b|G(0?[0-3]|92)(?!\d)[^;(\r\n]{0,80}?( E-?[\d.]|E-?\d*\.)|G92E)/im;

/** A slicer has written such a line within this many bytes of its first code. */
const LOOK_AHEAD = 2 ** 16;

/** Firmware retraction, bed levelling and the like: in a slicer's file they make no move that the file describes. */
const PRINTER_G_CODES = new Set([10, 11, 27, 29, 32, 39, 80, 380, 392]);

/** A Klipper macro, such as PRINT_START. */
const MACRO = /^[a-z]{2,}_\w+(\s|$)/i;

/** One that counts only in a slicer's file, since elsewhere it may be a damaged line, such as PAUSE. */
const PLAIN_MACRO = /^[a-z]{4,}(\s|$)/i;

/** Recognises a slicer's file, and leaves out the parts that only a 3D printer can follow. */
export class Printer {
  unrunnable: Job['unrunnable'];
  private hasSignAhead: boolean | undefined;

  constructor(private readonly cursor: Cursor) {}

  get isSlicerFile(): boolean {
    return this.unrunnable !== undefined;
  }

  /** `sign` is what gives the file away. */
  notice(sign: string): void {
    if (this.unrunnable) return;
    const { cursor } = this;
    const cause = `${sign} marks this as a 3D printer's file`;
    const reason = `${cause}, and phstep drives no extruder or heater. Inspect or simulate it, or post it again for Grbl.`;
    this.unrunnable = { line: cursor.line, reason };
    cursor.warn(`${cause}: E words and printer codes are left out, and it cannot be run.`);
  }

  /** Whether this is a printer's file, by what has been read or by what soon follows. */
  isPrinterFile(): boolean {
    if (this.isSlicerFile) return true;
    this.hasSignAhead ??= SLICERS_LINE.test(this.cursor.ahead(LOOK_AHEAD));
    return this.hasSignAhead;
  }

  /** Whether the code that was just read makes the rest of its line the printer's own. */
  claimsCode(letter: number, code: number): boolean {
    const isPrinters =
      letter === M
        ? PRINTER_CODES.has(Math.floor(code)) ||
          (this.isSlicerFile && code > 9 && code !== 30) ||
          (this.isMarlins(code) && this.isPrinterFile())
        : letter === G && this.isSlicerFile && PRINTER_G_CODES.has(Math.floor(code));
    if (isPrinters) this.leaveOut(this.cursor.rest(), nameOf(letter) + code);
    return isPrinters;
  }

  /**
   * In a job that is no printer's, passes the words of the M code that was just read, if it is one that changes no path.
   * After other words on its line it may have none, since they could be a move's.
   */
  passesCode(code: number, isFirst: boolean): boolean {
    if (!this.isMarlins(code)) return false;
    const { cursor } = this;
    const length = PARAMETERS.exec(cursor.rest())?.[0].length ?? 0;
    if (MESSAGE_CODES.includes(code)) cursor.at = cursor.lineStart + cursor.lineLength();
    else if (isFirst) cursor.at += length;
    else if (length > 0)
      cursor.refuse(`the words after M${code} may be its own or a move's. Give it a line of its own.`);
    cursor.warn(`M${code} is one of Marlin's codes, and is left out. The path does not depend on it.`);
    return true;
  }

  private isMarlins(code: number): boolean {
    return MARLIN_CODES.has(code) || (code === PROGRESS && /^[pq]/i.test(this.cursor.rest()));
  }

  /** Whether the line at the cursor calls a printer's macro. */
  claimsLine(): boolean {
    const text = this.cursor.rest();
    const isMacro = MACRO.test(text) || (this.isSlicerFile && PLAIN_MACRO.test(text));
    if (isMacro) this.leaveOut(text, 'a macro');
    return isMacro;
  }

  private leaveOut(text: string, sign: string): void {
    refusePlaceholder(this.cursor, text.match(/\b[a-z]\w*=?[[{]\S*/i)?.[0] ?? '');
    this.notice(sign);
  }
}
