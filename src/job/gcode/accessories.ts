import type { Tool } from '../../machine/machine.js';
import { isPenUp } from '../../machine/servo.js';
import type { Block } from './block.js';
import { S } from './characters.js';
import type { Context } from './context.js';

type ToolState = 'off' | 'forward' | 'reverse';

/** What a cut is like after an M3 with no S. */
const UNPOWERED: Readonly<Record<Tool['kind'], string>> = {
  spindle: 'the spindle stands still for this cut, unless it has a speed from elsewhere',
  laser: 'the laser is dark for this cut',
  pen: 'the pen may stay up for this stroke',
};

/** The spindle or laser, and the coolant. Only a change makes an event, since each event stops the machine. */
export class Accessories {
  state: ToolState = 'off';
  mist = false;
  flood = false;
  /** The first line that cuts with the spindle on at no speed. */
  speedlessLine: number | undefined;

  /** The power of the latest event, which is undefined if that left it to the controller. */
  private power: number | undefined = 0;
  /** The latest of M3, M4 and M5. To a servo pen, any of them may mean up or down. */
  private commanded: ToolState | undefined;
  private hasGivenPower = false;
  private hasPassedMaxPower = false;
  private isOffSinceChange = false;

  /** `heldPower` is the controller's own `S`. A laser does not take it: it is only what some earlier line left behind. */
  constructor(
    private readonly context: Context,
    private readonly tool: Tool,
    heldPower = 0,
  ) {
    if (tool.kind !== 'laser') context.output.power = heldPower;
  }

  setPower(block: Block): void {
    if (!block.has(S)) return;
    const { cursor, output } = this.context;
    const { kind, maxPower } = this.tool;
    output.power = block.amount(S);
    this.hasGivenPower = true;
    if (output.power <= maxPower || this.hasPassedMaxPower || kind === 'pen') return;
    this.hasPassedMaxPower = true;
    const advice = "Check the S scale in the CAM program, and the profile's tool.max_power.";
    cursor.warn(
      `S${output.power} is above the tool's full power of ${maxPower}, and gives no more than that. ${advice}`,
    );
  }

  /** M3, M4 or M5, or with no code a new S alone. */
  setSpindle(code: number | undefined): void {
    const { commanded = 'off' } = this;
    const state = code === undefined ? commanded : code === 3 ? 'forward' : code === 4 ? 'reverse' : 'off';
    if (code !== undefined) [this.commanded, this.isOffSinceChange] = [state, false];
    const { servo } = this.tool;
    const { power } = this.context.output;
    if (!servo || !this.commanded) this.switchTo(state, power);
    else if (isPenUp(servo, state === 'off' ? 0 : power)) this.switchTo('off', power);
    else this.switchTo(state === 'off' ? 'forward' : state, state === 'off' ? 0 : power);
  }

  private turnOff(): void {
    [this.commanded, this.isOffSinceChange] = [undefined, false];
    this.setSpindle(undefined);
  }

  private switchTo(state: ToolState, given: number): void {
    const { cursor, output } = this.context;
    const isUnpowered = !this.hasGivenPower || (this.tool.kind === 'spindle' && output.power === 0);
    output.onCut = (state === 'off' ? this.isOffSinceChange : isUnpowered) ? this.warnOfCut : undefined;

    const followsPower = state !== 'off' && this.tool.kind !== 'laser';
    const power = followsPower && !this.hasGivenPower && given === 0 ? undefined : given;
    if (state === this.state && !(followsPower && power !== this.power)) return;
    this.state = state;
    this.power = power;
    output.add({
      kind: 'tool',
      line: cursor.line,
      state,
      power: given,
      ...(power === undefined && { keepsPower: true }),
    });
  }

  private readonly warnOfCut = (): void => {
    const { cursor, output } = this.context;
    const start = this.state === 'forward' ? 'M3' : 'M4';
    if (this.state === 'off') cursor.warn('M6 turned the tool off, and it is still off for this cut. Add M3 after M6.');
    else if (this.hasGivenPower) cursor.warn('the spindle is at S0, so it stands still for this cut. Give it a speed.');
    else if (output.power > 0)
      cursor.warn(`${start} has no S, so this cut is made at the controller's S${output.power}.`);
    else cursor.warn(`${start} has no S, so ${UNPOWERED[this.tool.kind]}. Add an S word.`);
    if (this.state !== 'off' && this.tool.kind === 'spindle' && output.power === 0) this.speedlessLine ??= cursor.line;
    output.onCut = undefined;
  };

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
    this.turnOff();
    this.isOffSinceChange = true;
  }

  stopAll(): void {
    this.turnOff();
    this.setCoolant(9);
  }
}
