import type { Cutter, Machine } from '../../machine/machine.js';
import { LIMITS, spell } from '../limits.js';
import type { Block } from './block.js';
import { D, H, P, R, T, Z } from './characters.js';
import type { Context } from './context.js';

/** The tool table, and the codes that draw on it: T, M6, G10 L1, G40 to G42.1, and G43 to G49. */
export class Cutters {
  /** The number of the last T word. */
  selected = 0;
  /** The number of the tool in the spindle; 0 before any M6. */
  loaded = 0;
  /** The G code of the cutter compensation in force. */
  compensation = 40;

  /** What G10 L1 has changed, for this job only. */
  private readonly changed = new Map<number, Cutter>();

  constructor(
    private readonly context: Context,
    private readonly table: Machine['cutters'],
    /** The tool length in force at the job's start. */
    private readonly startLength: number,
  ) {}

  entry(number: number): Cutter {
    return this.changed.get(number) ?? this.table[number] ?? {};
  }

  select(block: Block): void {
    this.selected = block.whole(T, 0) ?? this.selected;
  }

  change(): void {
    this.refuseIfCompensating('M6');
    this.loaded = this.selected;
    this.context.output.pause('tool-change', this.loaded);
  }

  /** G10 L1. */
  setEntry(block: Block): void {
    const { unit } = this.context.modes;
    const number = block.whole(P, 1, LIMITS.names) ?? block.required(P, 'G10');
    const { length, diameter } = this.entry(number);
    this.changed.set(number, {
      length: block.has(Z) ? block.use(Z) * unit : length,
      diameter: block.has(R) ? 2 * block.use(R) * unit : diameter,
    });
  }

  setLength(block: Block, code: number): void {
    const { cursor, coordinates } = this.context;
    if (code === 49) coordinates.setToolOffset(coordinates.zero);
    else if (code === 43) {
      const length = this.lengthOf(block.whole(H, 0));
      coordinates.setToolOffset(
        coordinates.zero.with(2, length ?? this.startLength),
        length === undefined ? { toolLength: 1 } : {},
      );
    } else if (coordinates.axesOf(block)) {
      const anchor = block.has(Z) ? {} : coordinates.anchors.toolOffset[2];
      coordinates.setToolOffset(coordinates.withWords(block, coordinates.toolOffset), anchor);
    } else cursor.refuse('G43.1 has no Z word. Add one.');
  }

  compensate(block: Block, code: number): void {
    const { cursor, modes, output } = this.context;
    if (code === 40 && this.compensation === 40) return;
    let offset = 0;
    if (code !== 40) {
      this.refuseIfCompensating(`G${code}`);
      if (modes.normal !== 2) cursor.refuse(`G${code} works only in the XY plane. Put G17 before it.`);
      const diameter = Number.isInteger(code) ? this.diameterOf(block) : block.required(D, `G${code}`) * modes.unit;
      if (Math.abs(diameter) > LIMITS.coordinate) {
        cursor.refuse(`the cutter is wider than ${spell(LIMITS.coordinate)} mm. Correct its diameter.`);
      }
      offset = (code < 42 ? -diameter : diameter) / 2 + 0;
    }
    this.compensation = code;
    output.setCompensation(offset);
  }

  refuseIfCompensating(what: string): void {
    if (this.compensation === 40) return;
    this.context.cursor.refuse(`${what} cannot be used while G${this.compensation} is in force. Put G40 before it.`);
  }

  private lengthOf(named: number | undefined): number | undefined {
    if (named === 0) return 0;
    const { length } = this.entry(named ?? this.loaded);
    if (length !== undefined) return length;
    this.context.cursor.warn('G43 finds no tool length in the profile. Set Z zero for each tool, or add [cutters].');
    return undefined;
  }

  private diameterOf(block: Block): number {
    const named = block.whole(D, 0);
    if (named === 0) return 0;
    const number = named ?? this.loaded;
    const { diameter } = this.entry(number);
    if (diameter !== undefined) return diameter;
    const { cursor } = this.context;
    if (number === 0) cursor.refuse('cutter compensation has no tool. Name one with a D word, or load one with M6.');
    return cursor.refuse(`the profile gives no diameter for tool ${number}. Add it under [cutters.${number}].`);
  }
}
