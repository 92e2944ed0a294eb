/** One position of a pen that a servo or a solenoid lifts. */
export interface PenPosition {
  /** The line of G-code that brings it there, without spaces. */
  readonly line: string;
  /** The `S` value that this puts out: 0 for M5. */
  readonly power: number;
}

/** With a servo, a tool that is off is a pen that is up. */
export interface Servo {
  readonly up: PenPosition;
  readonly down: PenPosition;
  /** The seconds that the pen takes from one to the other. */
  readonly settle: number;
}

/** Reads `M5`, or `M3` with an `S`. */
export function parsePenPosition(text: string): PenPosition | undefined {
  const words = text.toUpperCase().replace(/\([^)]*\)|;.*|\s/g, '');
  if (/^M0*5$/.test(words)) return { line: 'M5', power: 0 };
  const [, power] = /^M0*3S(\d+\.?\d*)$/.exec(words) ?? /^S(\d+\.?\d*)M0*3$/.exec(words) ?? [];
  return power === undefined ? undefined : { line: `M3S${Number(power)}`, power: Number(power) };
}

/** The line that turns a laser or a spindle off, or lifts a servo pen. */
export const toolOffLine = (tool: { readonly servo?: Servo } | undefined): string => tool?.servo?.up.line ?? 'M5';

/** Whether a job that puts out this `S`, or 0 for M5, means the pen to be up. */
export const isPenUp = ({ up, down }: Servo, power: number): boolean =>
  power === up.power || (power === 0 && down.power !== 0);
