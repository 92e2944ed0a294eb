import type { Machine } from '../../machine/machine.js';
import { faultOfSetting, fixedSettingOf, type SettingLine } from '../needs.js';
import type { Block } from './block.js';
import { I, J, K, setOf, X, Y, Z } from './characters.js';
import { COOLANT, NON_MODAL, SPINDLE, STOP, TOOL_CHANGE } from './codes.js';
import type { Cursor } from './cursor.js';

const QUERY = /^(\?|\$(\$|#|G|I\+?|N|\d+)?)$/;
const SETTING = /^\$(\d+)=([-+]?(?:\d+\.?\d*|\.\d+))$/;

const ADVICE: readonly [commands: RegExp, advice: string][] = [
  [/^\$X$/, 'a job may not clear an alarm. Remove the line, and use "phstep unlock"'],
  [/^\$H[A-Z]+$/, 'a job homes all axes or none. Write $H, or remove the line and use "phstep send"'],
  [/^\$J=/, 'a job cannot jog. Write the move with G1'],
];

/** The lines that begin with `$` or `?`, which speak to Grbl itself. None is sent: `run` sees to what they ask for. */
export class SystemCommands {
  /** The line of the `$H` at the job's head. */
  homingLine: number | undefined;
  readonly settings = new Map<number, SettingLine>();
  /** Whether the job has only set modes so far. */
  isAtHead = true;

  constructor(
    private readonly cursor: Cursor,
    private readonly machine: Machine,
  ) {}

  /** Reads the command at the cursor. */
  read(): void {
    const { cursor } = this;
    const text = cursor
      .rest()
      .replace(/\([^)]*\)?|\s|\p{Cc}/gu, '')
      .toUpperCase();
    const [, number, value] = SETTING.exec(text) ?? [];
    if (number) this.noteSetting({ line: cursor.line, number: Number(number), value: Number(value) });
    else if (text === '$H') {
      if (!this.isAtHead)
        cursor.refuse('$H may only stand at the head of a job. Move it there, or go home with G28 or G53.');
      this.homingLine ??= cursor.line;
    } else if (!QUERY.test(text)) {
      const advice = ADVICE.find(([commands]) => commands.test(text))?.[1] ?? 'remove it, and use "phstep send" for it';
      cursor.refuse(`this is a command to the controller, not G-code: ${advice}.`);
    }
  }

  /** Hears of every other line, to know where the head of the job ends. */
  follow(block: Block): void {
    if (!this.isAtHead) return;
    const startsOutput = (block.code(SPINDLE) ?? 5) !== 5 || (block.code(COOLANT) ?? 9) !== 9;
    this.isAtHead =
      !startsOutput && !(block.letters & setOf(X, Y, Z, I, J, K)) && !(block.groups & (NON_MODAL | STOP | TOOL_CHANGE));
  }

  private noteSetting(setting: SettingLine): void {
    const known = fixedSettingOf(this.machine, setting.number);
    const fault = known !== undefined && faultOfSetting(setting, known, 'the profile');
    if (fault) this.cursor.refuse(fault);
    this.settings.set(setting.line, setting);
  }
}
