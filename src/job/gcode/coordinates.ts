import { ORIGIN, plus, type Vec3 } from '../../math/vector.js';
import type { CoordinateFrame, Setup } from '../job.js';
import { LIMITS, spell } from '../limits.js';
import type { Block } from './block.js';
import { nameOf, P, R, X, Y, Z } from './characters.js';
import { WORK_OFFSETS } from './codes.js';
import type { Cursor } from './cursor.js';
import type { Modes } from './modes.js';

const ALL_AXES = 0b111;

/** The axes that a line names, with one bit to each. */
export const axesOf = (block: Block): number => (block.letters >> X) & ALL_AXES;

/** Where the machine is, and the offsets that lead from a program's numbers to machine coordinates. All are in mm. */
export class CoordinateState {
  position: Vec3;
  frame: CoordinateFrame;
  readonly workOffsets: Vec3[];
  activeOffset: number;
  g92: Vec3;
  /** What G92.3 brings back. */
  storedG92: Vec3;
  toolOffset: Vec3;
  readonly homes: Record<28 | 30, Vec3>;

  /** With one bit to each: the axes last placed in machine coordinates, and those that G10 L2 has set in each offset. */
  private machineAxes = 0;
  private readonly givenAxes = WORK_OFFSETS.map(() => 0);
  /** Which offsets the controller keeps, or the job has set. */
  private readonly isKnown: boolean[];

  constructor(
    private readonly cursor: Cursor,
    private readonly modes: Modes,
    setup: Setup,
  ) {
    this.position = setup.position;
    this.workOffsets = WORK_OFFSETS.map((_, index) => setup.workOffsets[index] ?? ORIGIN);
    this.isKnown = WORK_OFFSETS.map((_, index) => index < setup.workOffsets.length);
    this.activeOffset = setup.activeOffset;
    this.g92 = this.storedG92 = setup.g92;
    this.toolOffset = [0, 0, setup.toolLength];
    this.homes = { 28: setup.g28, 30: setup.g30 };
    this.frame = this.newFrame();
  }

  /** The point that a line's axis words name. */
  target(block: Block): Vec3 {
    const { position } = this;
    const { isIncremental, unit } = this.modes;
    const base = isIncremental ? position : this.frame.origin;
    if (!isIncremental) this.setMachineAxes(this.machineAxes & ~axesOf(block));
    return [
      block.has(X) ? base[0] + block.use(X) * unit : position[0],
      block.has(Y) ? base[1] + block.use(Y) * unit : position[1],
      block.has(Z) ? base[2] + block.use(Z) * unit : position[2],
    ];
  }

  /** The point that a G53 line names. */
  machineTarget(block: Block): Vec3 {
    if (this.modes.isIncremental) this.cursor.refuse('G53 takes absolute coordinates, but G91 is in force. Add G90.');
    this.setMachineAxes(this.machineAxes | axesOf(block));
    return this.withWords(block, this.position);
  }

  /** The point at which some axes, or with none named all of them, are at `home`. */
  homeTarget(home: Vec3, axes: number): Vec3 {
    const moved = axes || ALL_AXES;
    this.setMachineAxes(this.machineAxes | moved);
    const along = (axis: number): number => (moved & (1 << axis) ? home : this.position)[axis];
    return [along(0), along(1), along(2)];
  }

  /** The position along an axis as the program sees it, in mm. */
  workPosition(axis: number): number {
    return this.position[axis] - this.frame.origin[axis];
  }

  selectWorkOffset(code: number): void {
    this.activeOffset = WORK_OFFSETS.indexOf(code);
    if (!this.isKnown[this.activeOffset]) {
      this.cursor.refuse(`this controller keeps no G${code}. Change it to G54, or set it with G10 before this line.`);
    }
    this.frame = this.newFrame();
  }

  /** Any number from now on may stem from a place on the machine that the program has read. */
  tieToMachine(): void {
    this.givenAxes.fill(ALL_AXES);
    this.frame = this.newFrame();
  }

  setToolOffset(offset: Vec3): void {
    this.toolOffset = offset;
    this.frame = this.newFrame();
  }

  /** G10 L2 gives a work zero in machine coordinates, and L20 gives the coordinates that the tool has from it. */
  setWorkOffset(block: Block, form: 2 | 20): void {
    const number = block.whole(P, 0, WORK_OFFSETS.length) ?? block.required(P, 'G10');
    if (block.optional(R)) this.cursor.refuse('G10 R rotates the work, which is not supported. Rotate it in CAM.');
    const index = number === 0 ? this.activeOffset : number - 1;
    const old = this.workOffsets[index];
    this.workOffsets[index] = form === 2 ? this.withWords(block, old) : this.offsetToHere(block, old, this.g92);
    this.isKnown[index] = true;
    if (form === 2) this.givenAxes[index] |= axesOf(block);
    this.frame = this.newFrame();
  }

  /** G52, G92 and G92.1 to G92.3, which share one offset. */
  shift(block: Block, code: number): void {
    if (code === 52) this.storedG92 = this.withWords(block, this.g92);
    if (code === 92) this.storedG92 = this.offsetToHere(block, this.g92, this.workOffsets[this.activeOffset]);
    if (code === 92.1) this.storedG92 = ORIGIN;
    this.g92 = code === 92.2 ? ORIGIN : this.storedG92;
    this.frame = this.newFrame();
  }

  /** `old`, but for the axes that the line names. */
  withWords(block: Block, old: Vec3, convert = (length: number, _axis: number): number => length): Vec3 {
    const along = (axis: number): number =>
      block.has(X + axis) ? convert(block.use(X + axis) * this.modes.unit, axis) : old[axis];
    return this.checked([along(0), along(1), along(2)]);
  }

  checked(point: Vec3): Vec3 {
    for (let axis = 0; axis < 3; axis++) if (!(Math.abs(point[axis]) <= LIMITS.coordinate)) this.refuseFar(axis);
    return point;
  }

  private refuseFar(axis: number): never {
    const cause = `${nameOf(X + axis)} lies more than ${spell(LIMITS.coordinate)} mm from the origin`;
    this.cursor.refuse(`${cause}. Check the number and its units.`);
  }

  /** The offset that, with `other` and the tool's, gives the position the coordinates on the line. */
  private offsetToHere(block: Block, old: Vec3, other: Vec3): Vec3 {
    const { position, toolOffset } = this;
    return this.withWords(block, old, (length, axis) => position[axis] - other[axis] - toolOffset[axis] - length);
  }

  private setMachineAxes(axes: number): void {
    if (axes === this.machineAxes) return;
    this.machineAxes = axes;
    this.frame = this.newFrame();
  }

  private newFrame(): CoordinateFrame {
    const workOffset = this.activeOffset;
    const axes = this.machineAxes | this.givenAxes[workOffset];
    const origin = plus(plus(this.workOffsets[workOffset], this.g92), this.toolOffset);
    return { workOffset, origin, machineAxes: [(axes & 1) !== 0, (axes & 2) !== 0, (axes & 4) !== 0] };
  }
}
