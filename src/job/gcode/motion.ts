import { cutArc } from './arcs.js';
import type { Block } from './block.js';
import { I, J, K, P, R, setOf, T, X, Y, Z } from './characters.js';
import { MOTION, PROBES } from './codes.js';
import type { Context } from './context.js';
import type { Cutters } from './cutters.js';
import { Cycles } from './cycles.js';
import type { Probes } from './probes.js';
import { Splines } from './splines.js';

const CENTRE_WORDS = setOf(I, J, K, R);

/** The codes that move the machine. */
export class MotionCodes {
  private readonly cycles: Cycles;
  private readonly splines: Splines;

  constructor(
    private readonly context: Context,
    private readonly cutters: Cutters,
    private readonly probes: Probes,
  ) {
    this.cycles = new Cycles(context);
    this.splines = new Splines(context);
  }

  /** Whether a G5.2 awaits its G5.3. */
  get isInCurve(): boolean {
    return this.splines.isOpen;
  }

  select(code: number): void {
    const { modes } = this.context;
    if (code === modes.motion) return;
    if (code !== 5.3) this.splines.cancel();
    if (code < 73 || code === 80) this.cycles.cancel();
    modes.motion = code;
  }

  /** Makes the move that the line's words ask for, if any. */
  move(block: Block): void {
    const { modes, coordinates, output } = this.context;
    if (modes.motion > 1) this.moveOtherwise(block, modes.motion);
    else if (coordinates.axesOf(block) === 0) return;
    else if (modes.motion === 1) output.cut(coordinates.target(block));
    else output.rapid(coordinates.target(block));
  }

  /** G53. */
  moveInMachineCoordinates(block: Block): void {
    const { cursor, modes, coordinates, output } = this.context;
    if (modes.motion > 1) cursor.refuse('G53 moves only in a straight line. Add G0 or G1.');
    if (modes.motion === 1) output.cut(coordinates.machineTarget(block));
    else output.rapid(coordinates.machineTarget(block));
  }

  /** G28 and G30 pass through the point on the line, and then take the axes that it names home. */
  goHome(block: Block, code: 28 | 30): void {
    const { coordinates, output } = this.context;
    output.rapid(coordinates.target(block));
    output.rapid(coordinates.homeTarget(coordinates.axesOf(block), code));
  }

  /** A printer's G28 seeks its end stops, whatever the numbers on the line. P and T tune the search. */
  homePrinter(block: Block): void {
    const { coordinates, output } = this.context;
    for (const letter of [X, Y, Z, P, T]) block.optional(letter);
    output.rapid(coordinates.homeTarget(coordinates.axesOf(block)));
  }

  finish(): void {
    this.splines.cancel();
  }

  private moveOtherwise(block: Block, code: number): void {
    const { cursor, modes, coordinates } = this.context;
    const isNamed = block.code(MOTION) !== undefined;
    const hasAxes = coordinates.axesOf(block) !== 0;
    if (code > 3 && code !== 80) coordinates.refuseTurn(block, `G${code}`);
    if (code === 2 || code === 3) {
      if (hasAxes || block.letters & CENTRE_WORDS) cutArc(this.context, block, code === 2);
    } else if (code === 5.3) {
      this.splines.close();
      modes.motion = 80;
    } else if (!hasAxes && !isNamed) return;
    else if (code === 5) this.splines.cubic(block);
    else if (code === 5.1) this.splines.quadratic(block);
    else if (code === 5.2) this.splines.addPoint(block);
    else if (PROBES.includes(code)) {
      this.cutters.refuseIfCompensating(`G${code}`);
      this.probes.move(block, code);
    } else if (code !== 80) {
      this.cutters.refuseIfCompensating(`G${code}`);
      if (!hasAxes) cursor.refuse(`G${code} names no hole. Add X, Y or Z.`);
      this.cycles.drill(block, code);
    } else if (hasAxes) cursor.refuse('no kind of move is in force for these axis words. Add G0 or G1.');
  }
}
