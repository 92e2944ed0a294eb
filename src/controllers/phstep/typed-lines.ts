import { gcodeJob } from '../../job/gcode/gcode-job.js';
import { type Instruction, isMove, type Setup } from '../../job/job.js';
import { sourceOf } from '../../job/text.js';
import type { Machine } from '../../machine/machine.js';
import { Refusal } from '../../machine/refusal.js';
import { checkTravel } from '../../path/travel.js';
import type { Outputs } from './samples.js';

/** The codes that a typed line may hold, by the mode that they set. The rest would need state that is not kept. */
const GROUPS: Readonly<Record<string, RegExp>> = {
  motion: /^G[0-3]$/,
  plane: /^G1[7-9]$/,
  units: /^G2[01]$/,
  distance: /^G9[01]$/,
  power: /^S/,
  feed: /^F/,
  none: /^(G4|G5[34]|G94|M[3-57-9])$|^[XYZIJKRPN]/,
};
const TOOL_CODES = { off: 'M5', forward: 'M3', reverse: 'M4' };
const TAKEN = 'G0 to G4, G17 to G21, G53, G54, G90, G91, G94, M3 to M5 and M7 to M9';
const WORD = /[A-Z][-+]?(?:\d+\.?\d*|\.\d+)/g;

/** The firmware reads no G-code, so typed lines are interpreted here. Modes last from line to line. */
export class TypedLines {
  readonly #machine: Machine;
  #modes: Readonly<Record<string, string>> = { motion: 'G0', units: 'G21' };

  constructor(machine: Machine) {
    // A typed line means what it says: M3 sets a servo's signal, and M5 is the tool off, which lifts a pen.
    this.#machine = { ...machine, tool: { ...machine.tool, servo: undefined } };
  }

  /** What the line does. Refuses it whole, before any mode changes. */
  read(line: string, setup: Setup, { tool, mist, flood }: Outputs): Instruction[] {
    const refusal = (reason: string): Refusal => new Refusal(line, undefined, reason);
    const text = line.toUpperCase().replace(/\([^)]*\)|;.*|\s/g, '');
    if (text.replace(WORD, '')) throw refusal(`this is not plain G-code. Send ${TAKEN}.`);
    const words = (text.match(WORD) ?? []).map((word) => (/^[GM]/.test(word) ? word[0] + Number(word.slice(1)) : word));
    const stated: Record<string, string> = {};
    for (const word of words) {
      const group = Object.keys(GROUPS).find((name) => GROUPS[name].test(word));
      if (!group) throw refusal(`${word} cannot be typed. Put it in a job, or send ${TAKEN}.`);
      if (group !== 'none') stated[group] = word;
    }

    const { motion, feed = '', ...modes } = this.#modes;
    const repeated = /[XYZ]/.test(text) && !stated.motion ? motion : '';
    const before = [
      `G21${feed}`,
      Object.values(modes).join(' '),
      TOOL_CODES[tool],
      mist ? 'M7' : '',
      flood ? 'M8' : '',
    ];
    const program = [...before, repeated + text, 'M2'].join('\n');
    let instructions: Instruction[];
    try {
      const all = gcodeJob(sourceOf('line', program), this.#machine).instructions(setup);
      instructions = [...all].filter((instruction) => instruction.line === before.length + 1);
      for (const move of instructions.filter(isMove)) checkTravel(move, this.#machine, line);
    } catch (error) {
      throw error instanceof Refusal ? refusal(error.reason) : error;
    }

    const isInches = (stated.units ?? modes.units) === 'G20';
    if (stated.feed && isInches) stated.feed = `F${(25.4 * Number(stated.feed.slice(1))).toFixed(6)}`;
    this.#modes = { ...this.#modes, ...stated };
    return instructions;
  }
}
