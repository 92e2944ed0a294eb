import type { Job } from '../job.js';
import { G, M, nameOf } from './characters.js';
import type { Cursor } from './cursor.js';
import { refusePlaceholder } from './unexpected.js';

/** The M codes that show a file to be a 3D printer's: heaters, fans, motors, the extruder, limits and the display. */
const PRINTER_CODES = new Set([
  17, 18, 82, 83, 84, 92, 104, 105, 106, 107, 109, 115, 116, 117, 140, 141, 142, 190, 191, 201, 203, 204, 205, 207, 208,
  220, 221, 300, 413, 420, 486, 555, 572, 593, 862, 900, 907,
]);

/** Marlin's progress report. LinuxCNC gives the number another meaning, but no P word. */
const PROGRESS = 73;

/** Firmware retraction, bed levelling and the like: in a slicer's file they make no move that the file describes. */
const PRINTER_G_CODES = new Set([10, 11, 27, 29, 32, 39, 80, 380, 392]);

/** A Klipper macro, such as PRINT_START. */
const MACRO = /^[a-z]{2,}_\w+(\s|$)/i;

/** One that only its company tells from a damaged line, such as PAUSE. */
const PLAIN_MACRO = /^[a-z]{4,}(\s|$)/i;

/** Recognises a slicer's file, and leaves out the parts that only a 3D printer can follow. */
export class Printer {
  unrunnable: Job['unrunnable'];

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

  /** Whether the code that was just read makes the rest of its line the printer's own. */
  claimsCode(letter: number, code: number): boolean {
    const isPrinters =
      letter === M
        ? PRINTER_CODES.has(Math.floor(code)) ||
          (this.isSlicerFile && code > 9 && code !== 30) ||
          (code === PROGRESS && /^[pq]/i.test(this.cursor.rest()))
        : letter === G && this.isSlicerFile && PRINTER_G_CODES.has(Math.floor(code));
    if (isPrinters) this.leaveOut(this.cursor.rest(), nameOf(letter) + code);
    return isPrinters;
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
