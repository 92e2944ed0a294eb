import type { Tool } from '../../machine/machine.js';
import type { Block } from './block.js';
import { S } from './characters.js';
import type { Context } from './context.js';

type ToolState = 'off' | 'forward' | 'reverse';

/** The spindle or laser, and the coolant. Only a change makes an event, since each event stops the machine. */
export class Accessories {
  state: ToolState = 'off';
  mist = false;
  flood = false;

  /** The power of the latest event. */
  private power = 0;

  constructor(
    private readonly context: Context,
    private readonly tool: Tool,
  ) {}

  setPower(block: Block): void {
    if (block.has(S)) this.context.output.power = block.amount(S);
  }

  /** M3, M4 or M5, or with no code a new S alone. */
  setSpindle(code: number | undefined): void {
    const { cursor, output } = this.context;
    const state = code === undefined ? this.state : code === 3 ? 'forward' : code === 4 ? 'reverse' : 'off';
    if (code !== undefined) output.cutWarning = undefined;
    const followsPower = state !== 'off' && this.tool.kind !== 'laser';
    if (state === this.state && !(followsPower && output.power !== this.power)) return;
    this.state = state;
    this.power = output.power;
    output.add({ kind: 'tool', line: cursor.line, state, power: output.power });
  }

  /** M7, M8 or M9. */
  setCoolant(code: number): void {
    const { cursor, output } = this.context;
    const mist = code === 7 || (this.mist && code !== 9);
    const flood = code === 8 || (this.flood && code !== 9);
    if (mist === this.mist && flood === this.flood) return;
    this.mist = mist;
    this.flood = flood;
    output.add({ kind: 'coolant', line: cursor.line, mist, flood });
  }

  /** Under M3, other controllers burn a dot or pierce in a dwell. */
  warnOfDarkDwell(): void {
    const { cursor, output } = this.context;
    if (this.tool.kind !== 'laser' || this.state !== 'forward' || output.power === 0) return;
    cursor.warn('a laser fires only while it moves, so this dwell burns nothing. For a dot, cut a short line slowly.');
  }

  stopForToolChange(): void {
    if (this.state === 'off') return;
    this.setSpindle(5);
    this.context.output.cutWarning = 'M6 turned the tool off, and it is still off for this cut. Add M3 after M6.';
  }

  stopAll(): void {
    this.setSpindle(5);
    this.setCoolant(9);
  }
}
