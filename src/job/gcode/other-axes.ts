import type { Block } from './block.js';
import { A, B, C, nameOf, setOf, U, V, W } from './characters.js';
import { NON_MODAL } from './codes.js';
import type { Context } from './context.js';

const LETTERS = [A, B, C, U, V, W];

export const OTHER_AXES = setOf(...LETTERS);

/** The axes that the machine lacks. Posts for larger machines name them, which is harmless while they stand still. */
export class OtherAxes {
  /** Where G92 has said that each stands; else at zero. */
  private readonly positions = new Map<number, number>();

  constructor(private readonly context: Context) {}

  check(block: Block): void {
    const { cursor, modes, coordinates } = this.context;
    for (const letter of LETTERS) {
      if (letter === A && coordinates.hasRotary) continue;
      const value = block.optional(letter);
      if (value === undefined) continue;
      if (block.code(NON_MODAL) === 92) this.positions.set(letter, value);
      else if (value !== (modes.isIncremental ? 0 : (this.positions.get(letter) ?? 0))) {
        const axis = `${letter <= C ? 'rotary axis' : 'axis'} ${nameOf(letter)}`;
        const [axes, count] = coordinates.hasRotary ? ['X, Y, Z and A', 'four'] : ['X, Y and Z', 'three'];
        const hint =
          letter === A ? ' To turn A, the profile needs [axes.a] on its own driver, and the job no --wrap.' : '';
        cursor.refuse(`the ${axis} moves, but phstep drives only ${axes}. Export the job for ${count} axes.${hint}`);
      }
    }
  }
}
