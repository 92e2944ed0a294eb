import { type Machine, turnScaleOf } from '../../machine/machine.js';
import type { Instruction, Job, Setup } from '../job.js';
import type { JobNeeds } from '../needs.js';
import type { Source } from '../text.js';
import { Accessories } from './accessories.js';
import { Block } from './block.js';
import { WorkLimiter } from './budget.js';
import { A, E, F, I, J, K, L, P, Q, R, S, setOf, X, Y, Z } from './characters.js';
import {
  BLENDING,
  COMPENSATION,
  COOLANT,
  MOTION,
  NON_MODAL,
  SPINDLE,
  STOP,
  TOOL_CHANGE,
  TOOL_LENGTH,
  UNITS_AGAIN,
  UNSCALED,
  WORK_OFFSET,
  whyUnsupported,
} from './codes.js';
import type { Context } from './context.js';
import { CoordinateState } from './coordinates.js';
import { Cursor } from './cursor.js';
import { Cutters } from './cutters.js';
import { Modes } from './modes.js';
import { MotionCodes } from './motion.js';
import { OTHER_AXES, OtherAxes } from './other-axes.js';
import { Output } from './output.js';
import { Printer } from './printer.js';
import { Probes } from './probes.js';
import { Program } from './program.js';
import { Remarks } from './remarks.js';
import { SystemCommands } from './system-commands.js';
import { systemParameters } from './system-parameters.js';

export interface GcodeOptions {
  /** Whether to skip the lines that begin with `/`. Left open, they run, with a warning. */
  readonly blockDelete?: boolean;
}

/** The letters of a line that only moves. */
const MOVE_WORDS = setOf(X, Y, Z, I, J, K, R, F);

const ANY_AXIS = setOf(X, Y, Z, E) | OTHER_AXES;

/** The codes that take a line's axis words for themselves. */
const TAKES_AXES: readonly (number | undefined)[] = [10, 28, 30, 52, 92];

/** One reading of a G-code file. A line's instructions are given out only once the whole line has proved valid. */
export class Interpreter {
  readonly context: Context;
  readonly printer: Printer;
  readonly program: Program;
  readonly block: Block;
  readonly commands: SystemCommands;

  private readonly cutters: Cutters;
  private readonly accessories: Accessories;
  private readonly otherAxes: OtherAxes;
  private readonly motion: MotionCodes;
  private readonly probes: Probes;
  private readonly moveWords: number;
  private hasEnded = false;

  /** `text` is an `asciiView`. */
  constructor(
    private readonly text: Source,
    machine: Machine,
    setup: Setup,
    { blockDelete }: GcodeOptions,
  ) {
    const cursor = new Cursor(text);
    const budget = new WorkLimiter(cursor, machine);
    const modes = new Modes();
    const coordinates = new CoordinateState(cursor, modes, setup, machine.rotary !== undefined);
    const remarks = new Remarks(cursor);
    const output = new Output(cursor, modes, coordinates, budget, remarks, turnScaleOf(machine));
    const context = { cursor, budget, modes, coordinates, output };
    this.context = context;
    this.moveWords = machine.rotary ? MOVE_WORDS | setOf(A) : MOVE_WORDS;
    this.cutters = new Cutters(context, machine.cutters, setup.toolLength);
    this.accessories = new Accessories(context, machine.tool, setup.power);
    this.otherAxes = new OtherAxes(context);
    this.probes = new Probes(context, setup.probes);
    this.motion = new MotionCodes(context, this.cutters, this.probes);
    this.printer = new Printer(cursor);
    this.block = new Block(cursor);
    const system = systemParameters(context, this.cutters, this.accessories, this.probes);
    this.commands = new SystemCommands(cursor, machine);
    this.program = new Program(cursor, budget, this.printer, system, this.commands, remarks, blockDelete, (isOn) =>
      context.output.setShaping(isOn),
    );
  }

  /** The share of the file that has been passed. */
  get progress(): number {
    return this.hasEnded ? 1 : this.program.furthest / this.text.size;
  }

  get needs(): JobNeeds {
    const { homingLine, settings } = this.commands;
    return {
      homingLine,
      settings: [...settings.values()],
      speedlessLine: this.accessories.speedlessLine,
      probingLine: this.probes.firstLine,
    };
  }

  get unrunnable(): Job['unrunnable'] {
    return this.printer.unrunnable;
  }

  /** The next instruction, or undefined at the program's end. */
  next(): Instruction | undefined {
    const { output } = this.context;
    let instruction = output.take();
    while (!instruction && this.runLine()) instruction = output.take();
    return instruction;
  }

  /** Runs the next line, or winds the program up at its end. Returns false once that has been done. */
  runLine(): boolean {
    if (this.hasEnded) return false;
    const { block } = this;
    if (!this.program.next(block)) this.end();
    else if (block.groups & ~MOTION || block.letters & ~this.moveWords) this.execute(block);
    else {
      this.context.modes.updateFeed(block);
      this.selectMotion(block);
      this.motion.move(block);
      block.refuseUnused();
    }
    return true;
  }

  /** Follows the order of RS274/NGC, but for the modes that only say how to read the line: they come first. */
  private execute(block: Block): void {
    const { modes, cursor } = this.context;
    if (this.motion.isInCurve && (block.groups & ~MOTION || block.has(S))) {
      cursor.refuse('only control points may stand between G5.2 and G5.3. Put this line after the G5.3.');
    }
    this.context.budget.spendIfRepeated(1);
    modes.update(block);
    modes.updateFeed(block);
    if (block.groups & (UNITS_AGAIN | UNSCALED)) this.checkMachHeader(block);
    block.optional(E);
    if (block.letters & OTHER_AXES) this.otherAxes.check(block);

    const nonModal = block.code(NON_MODAL);
    if (nonModal === 4 && this.printer.isSlicerFile) this.dwellAsPrinter(block);
    else {
      this.setAccessories(block);
      if (nonModal === 4) this.dwell(block);
    }
    this.setPath(block);
    this.selectMotion(block);
    if (nonModal !== undefined && nonModal !== 4) this.executeNonModal(block, nonModal);
    if (!this.givesAxesAway(block) && nonModal !== 53) this.motion.move(block);
    block.refuseUnused();

    const stop = block.code(STOP);
    if (stop === 0 || stop === 1) {
      this.context.output.pause(stop === 0 ? 'stop' : 'optional');
    } else if (stop !== undefined) {
      this.end();
      this.program.checkTail();
    }
  }

  /** These codes have other meanings on a lathe, so they pass only where they have no words and change nothing. */
  private checkMachHeader(block: Block): void {
    const { cursor, modes } = this.context;
    const units = block.code(UNITS_AGAIN);
    const changesUnits = units !== undefined && units !== (modes.unit === 1 ? 71 : 70);
    if (block.letters || changesUnits) cursor.refuse(whyUnsupported(`G${units ?? 50}`));
  }

  private selectMotion(block: Block): void {
    const code = block.code(MOTION);
    if (code !== undefined) this.motion.select(code);
  }

  private setAccessories(block: Block): void {
    const { accessories, cutters } = this;
    accessories.setPower(block);
    cutters.select(block);
    if (block.groups & TOOL_CHANGE) {
      accessories.stopForToolChange();
      cutters.change();
    }
    accessories.setSpindle(block.code(SPINDLE));
    const coolant = block.code(COOLANT);
    if (coolant) accessories.setCoolant(coolant);
  }

  private dwell(block: Block): void {
    block.required(P, 'G4');
    const seconds = block.amount(P);
    if (seconds > 0) this.accessories.warnOfDarkDwell();
    this.context.output.dwellByWord(seconds);
  }

  /** A printer's P is in milliseconds, and its S in seconds. */
  private dwellAsPrinter(block: Block): void {
    this.context.output.dwell((block.has(P) ? block.amount(P) / 1000 : 0) + (block.has(S) ? block.amount(S) : 0));
  }

  /** The codes that shift the path, or say how closely to follow it. */
  private setPath(block: Block): void {
    const { modes, coordinates, output } = this.context;
    const { cutters } = this;
    const compensation = block.code(COMPENSATION);
    if (compensation) cutters.compensate(block, compensation);
    if (modes.normal !== 2) cutters.refuseIfCompensating(`G${19 - modes.normal}`);
    const length = block.code(TOOL_LENGTH);
    if (length) cutters.setLength(block, length);
    const workOffset = block.code(WORK_OFFSET);
    if (workOffset) coordinates.selectWorkOffset(workOffset);

    const blending = block.code(BLENDING);
    if (blending === 64) {
      // Q lets LinuxCNC merge short lines, which the path does anyway, within the tolerance.
      block.optional(Q);
      const tolerance = block.has(P) ? block.amount(P) * modes.unit : 0;
      output.setCorners(tolerance > 0 ? { exactStop: false, tolerance } : { exactStop: false });
    } else if (blending) output.setCorners({ exactStop: true });
  }

  private executeNonModal(block: Block, code: number): void {
    const { cursor, coordinates } = this.context;
    this.cutters.refuseIfCompensating(`G${code}`);
    if (code === 53) this.motion.moveInMachineCoordinates(block);
    else if (code === 28 && this.printer.isSlicerFile) this.motion.homePrinter(block);
    else if (code === 28 || code === 30) this.motion.goHome(block, code);
    else if (code === 10) this.setTable(block);
    else if (code === 52 || code === 92) {
      if (!(block.letters & ANY_AXIS)) cursor.refuse(`G${code} names no axis. Add X, Y or Z.`);
      coordinates.shift(block, code);
    } else if (coordinates.axesOf(block) && block.code(MOTION) === undefined) {
      cursor.refuse(`G${code} takes no axis words. Remove them, or give the move its own line.`);
    } else if (code > 92) coordinates.shift(block, code);
    else coordinates.storeHome(code === 28.1 ? 28 : 30);
  }

  /** G10. */
  private setTable(block: Block): void {
    const { cursor, coordinates } = this.context;
    const form = block.required(L, 'G10');
    if (form === 1) this.cutters.setEntry(block);
    else if (form === 2 || form === 20) coordinates.setWorkOffset(block, form);
    else cursor.refuse(`G10 L${form} is not supported. Use L1, L2 or L20.`);
  }

  /** Whether a code other than the move has taken the line's axis words. Refuses a line on which two want them. */
  private givesAxesAway(block: Block): boolean {
    const nonModal = block.code(NON_MODAL);
    const setsLength = block.code(TOOL_LENGTH) === 43.1;
    const taker = setsLength ? 43.1 : TAKES_AXES.includes(nonModal) ? nonModal : undefined;
    if (taker === undefined) return false;

    const motion = block.code(MOTION);
    // G0 beside G28 says nothing new, and many posts write it.
    let rival = motion === 80 || (motion === 0 && (taker === 28 || taker === 30)) ? undefined : motion;
    if (setsLength && (TAKES_AXES.includes(nonModal) || nonModal === 53)) rival = nonModal;
    if (rival !== undefined) this.context.cursor.refuse(`G${taker} and G${rival} both use axis words. Split the line.`);
    return true;
  }

  private end(): void {
    this.motion.finish();
    this.accessories.stopAll();
    if (!this.context.output.hasMoved) this.context.cursor.warn('the program ends without a move. Check the export.');
    this.hasEnded = true;
  }
}
