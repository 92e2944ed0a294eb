import { ROTARY_AXIS } from '../../machine/machine.js';
import { ORIGIN, type Vec3 } from '../../math/vector.js';
import { type Anchor, type Anchors, addAnchors, datumsOf } from '../anchor.js';
import type { CoordinateFrame, JobOffsets, NamedHeight, Setup } from '../job.js';
import { LIMITS, spell } from '../limits.js';
import type { Block } from './block.js';
import { A, nameOf, P, R, X, Y, Z } from './characters.js';
import { WORK_OFFSETS } from './codes.js';
import type { Cursor } from './cursor.js';
import type { Modes } from './modes.js';

/** X, Y and Z in mm, and then A in degrees where the machine has it. */
export type Position = readonly number[];

/** The letter of each axis. */
const LETTERS = [X, Y, Z, A];

/** Sets of axes, with one bit to each. */
const [Z_AXIS, LINEAR_AXES, A_AXIS] = [0b100, 0b111, 0b1000];

const linearPartOf = (position: Position): Vec3 => [position[0], position[1], position[2]];

const onEachAxis = (anchor: Anchor): Anchors => LETTERS.map(() => anchor);
const MACHINE = onEachAxis({ machine: 1 });
/** Of an offset that is a number in the job. */
const NONE = onEachAxis({});

/** `old`, but for some axes, with one bit to each. It is the same array if nothing changes. */
function replaced(old: Anchors, axes: number, by: Anchors): Anchors {
  let result = old;
  for (let axis = 0; axis < old.length; axis++) {
    if (axes & (1 << axis) && old[axis] !== by[axis]) result = result.with(axis, by[axis]);
  }
  return result;
}

/** Where the machine is, and the offsets that lead from a program's numbers to machine coordinates. */
export class CoordinateState {
  position: Vec3;
  /** The rotary axis's angle, and the one that goes with the latest target. */
  angle: number;
  targetAngle: number;
  frame: CoordinateFrame;
  readonly workOffsets: Position[];
  activeOffset: number;
  g92: Position;
  /** What G92.3 brings back. */
  storedG92: Position;
  toolOffset: Position;
  readonly homes: Record<28 | 30, Position>;
  /** Zero on each of the machine's axes. */
  readonly zero: Position;
  private readonly allAxes: number;

  /** With one bit to each: the axes last placed in machine coordinates, and those that G10 L2 has set in each offset. */
  private machineAxes = 0;
  private readonly givenAxes = WORK_OFFSETS.map(() => 0);
  /** Which offsets the controller keeps, or the job has set. */
  private readonly isKnown: boolean[];

  /** What each of the points above counts from. The entries for A are idle on a machine that has none. */
  readonly anchors = {
    position: onEachAxis({ start: 1 }),
    workOffsets: WORK_OFFSETS.map((code) => onEachAxis({ [`G${code}`]: 1 })),
    g92: onEachAxis({ G92: 1 }),
    storedG92: onEachAxis({ G92: 1 }),
    toolOffset: NONE.with(2, { toolLength: 1 }) as Anchors,
    homes: { 28: onEachAxis({ G28: 1 }), 30: onEachAxis({ G30: 1 }) },
  };
  /** What a coordinate on a line counts from: work zero, and whatever the job has read. */
  namedAnchors = NONE;
  private originAnchors = NONE;
  /** The datums that the job has read from parameters, each with an unknown factor. Any number may stem from them. */
  private read: Anchor = {};
  private height: NamedHeight | undefined;
  private keepsStart = false;
  private heightZeroings?: number;
  private heightShifts?: number;

  constructor(
    private readonly cursor: Cursor,
    private readonly modes: Modes,
    setup: Setup,
    readonly hasRotary: boolean,
  ) {
    const { rotary } = setup;
    const withAngle = (point: Vec3, angle = 0): Position => (hasRotary ? [...point, angle] : point);
    this.zero = withAngle(ORIGIN);
    this.allAxes = hasRotary ? LINEAR_AXES | A_AXIS : LINEAR_AXES;
    this.position = setup.position;
    this.angle = this.targetAngle = (hasRotary && rotary?.position) || 0;
    this.workOffsets = WORK_OFFSETS.map((_, index) =>
      withAngle(setup.workOffsets[index] ?? ORIGIN, rotary?.workOffsets[index]),
    );
    this.isKnown = WORK_OFFSETS.map((_, index) => index < setup.workOffsets.length);
    this.activeOffset = setup.activeOffset;
    this.g92 = this.storedG92 = withAngle(setup.g92, rotary?.g92);
    this.toolOffset = withAngle([0, 0, setup.toolLength]);
    this.homes = { 28: withAngle(setup.g28, rotary?.g28), 30: withAngle(setup.g30, rotary?.g30) };
    this.frame = this.newFrame();
  }

  get offsets(): JobOffsets {
    const { workOffsets, activeOffset, g92, toolOffset } = this;
    const rotary = { workOffsets: workOffsets.map((offset) => offset[ROTARY_AXIS]), g92: g92[ROTARY_AXIS] };
    return {
      workOffsets: workOffsets.map(linearPartOf),
      activeOffset,
      g92: linearPartOf(g92),
      toolLength: toolOffset[2],
      ...(this.hasRotary && { rotary }),
    };
  }

  /** The machine's position on all its axes. */
  get here(): Position {
    return this.hasRotary ? [...this.position, this.angle] : this.position;
  }

  /** The machine's axes that a line names, with one bit to each. */
  axesOf(block: Block): number {
    return (((block.letters >> X) & LINEAR_AXES) | (block.has(A) ? A_AXIS : 0)) & this.allAxes;
  }

  /** The point that a line's axis words name. It sets `targetAngle`, as the other targets do. */
  target(block: Block): Vec3 {
    const { position } = this;
    const { isIncremental, unit } = this.modes;
    const base = isIncremental ? position : this.frame.origin;
    if (!isIncremental) {
      const axes = this.axesOf(block);
      this.place(axes, this.namedAnchors, this.machineAxes & ~axes, axes & Z_AXIS ? this.namedHeight() : this.height);
    }
    if (this.hasRotary) this.targetAngle = this.angleOf(block);
    return [
      block.has(X) ? base[0] + block.use(X) * unit : position[0],
      block.has(Y) ? base[1] + block.use(Y) * unit : position[1],
      block.has(Z) ? base[2] + block.use(Z) * unit : position[2],
    ];
  }

  /** The point that a G53 line names. */
  machineTarget(block: Block): Vec3 {
    if (this.modes.isIncremental) this.cursor.refuse('G53 takes absolute coordinates, but G91 is in force. Add G90.');
    this.placeOnMachine(this.axesOf(block), MACHINE);
    return this.aimAt(this.withWords(block, this.here));
  }

  /** Refuses a line that would turn A, for a code that cannot. */
  refuseTurn(block: Block, code: string): void {
    if (!this.hasRotary || this.angleOf(block) === this.angle) return;
    this.cursor.refuse(`${code} cannot turn A. Turn it on a line of its own, with G0 or G1.`);
  }

  /** The point at which some axes, or with none named all of them, are at a stored position, or else at machine zero. */
  homeTarget(axes: number, code?: 28 | 30): Vec3 {
    const home = code ? this.homes[code] : this.zero;
    const moved = axes || this.allAxes;
    this.placeOnMachine(moved, code ? this.anchors.homes[code] : MACHINE);
    return this.aimAt(this.here.map((value, axis) => (moved & (1 << axis) ? home[axis] : value)));
  }

  /** G28.1 and G30.1. */
  storeHome(code: 28 | 30): void {
    this.homes[code] = this.here;
    this.anchors.homes[code] = this.anchors.position;
    this.keepPosition(this.allAxes);
    this.frame = this.newFrame();
  }

  /** Says what the next move's end counts from along one axis, for a move that no axis word names. */
  placeAlong(axis: number, anchor: Anchor, height: NamedHeight | undefined): void {
    this.place(1 << axis, onEachAxis(anchor), this.machineAxes, axis === 2 ? height : this.height);
  }

  /** What a Z word on the present line would be named under. */
  namedHeight(): NamedHeight {
    const { height, heightShifts, activeOffset: workOffset } = this;
    const toolLength = this.toolOffset[2];
    if (height?.workOffset === workOffset && height.toolLength === toolLength && height.heightShifts === heightShifts)
      return height;
    return { workOffset, toolLength, heightShifts, line: this.cursor.line };
  }

  /** The job has read a number that counts from this, and may use it anywhere from now on. */
  noteRead(anchor: Anchor): void {
    if (datumsOf(anchor).every((datum) => datum in this.read)) return;
    this.read = addAnchors(this.read, anchor, Number.NaN);
    this.keepsStart ||= 'start' in anchor;
    this.anchors.position = this.withRead(this.anchors.position);
    this.frame = this.newFrame();
  }

  /** The position along an axis as the program sees it, in mm or degrees. */
  workPosition(axis: number): number {
    if (axis === ROTARY_AXIS) return this.angle - (this.frame.rotaryOrigin ?? 0);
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
  tieToMachine(anchor: Anchor): void {
    this.noteRead(addAnchors(anchor, MACHINE[0], Number.NaN));
    if (this.givenAxes.every((axes) => axes === this.allAxes)) return;
    this.givenAxes.fill(this.allAxes);
    this.frame = this.newFrame();
  }

  /** `anchor` is that of its Z. */
  setToolOffset(offset: Position, anchor: Anchor = {}): void {
    this.toolOffset = offset;
    this.anchors.toolOffset = NONE.with(2, anchor);
    this.frame = this.newFrame();
  }

  /** G10 L2 gives a work zero in machine coordinates, and L20 gives the coordinates that the tool has from it. */
  setWorkOffset(block: Block, form: 2 | 20): void {
    const number = block.whole(P, 0, WORK_OFFSETS.length) ?? block.required(P, 'G10');
    if (block.optional(R)) this.cursor.refuse('G10 R rotates the work, which is not supported. Rotate it in CAM.');
    const index = number === 0 ? this.activeOffset : number - 1;
    const old = this.workOffsets[index];
    this.workOffsets[index] = form === 2 ? this.withWords(block, old) : this.offsetToHere(block, old, this.g92);
    const { anchors } = this;
    const given = form === 2 ? this.withRead(MACHINE) : this.anchorsToHere(block, anchors.g92);
    anchors.workOffsets[index] = replaced(anchors.workOffsets[index], this.axesOf(block), given);
    this.isKnown[index] = true;
    if (form === 2) this.givenAxes[index] |= this.axesOf(block);
    if (form === 2 && block.has(Z) && index === this.activeOffset) this.noteHeightShift();
    this.frame = this.newFrame();
  }

  /** G52, G92 and G92.1 to G92.3, which share one offset. */
  shift(block: Block, code: number): void {
    if (code === 52) this.storedG92 = this.withWords(block, this.g92);
    if (code === 92) this.storedG92 = this.offsetToHere(block, this.g92, this.workOffsets[this.activeOffset]);
    if (code === 92.1) this.storedG92 = this.zero;
    this.g92 = code === 92.2 ? this.zero : this.storedG92;

    const { anchors } = this;
    const given = code === 92 ? this.anchorsToHere(block, anchors.workOffsets[this.activeOffset]) : this.withRead(NONE);
    if (code === 52 || code === 92) anchors.storedG92 = replaced(anchors.g92, this.axesOf(block), given);
    if (code === 92.1) anchors.storedG92 = NONE;
    anchors.g92 = code === 92.2 ? NONE : anchors.storedG92;
    if (code === 52 ? block.has(Z) : code !== 92) this.noteHeightShift();
    this.frame = this.newFrame();
  }

  /** `old`, but for the axes that the line names. */
  withWords(block: Block, old: Position, convert = (length: number, _axis: number): number => length): Position {
    const position = old.map((value, axis) =>
      block.has(LETTERS[axis]) ? convert(block.use(LETTERS[axis]) * this.unitOf(axis), axis) : value,
    );
    this.checked(linearPartOf(position));
    if (this.hasRotary) this.checkedAngle(position[ROTARY_AXIS]);
    return position;
  }

  /** What a program's number is multiplied by along an axis. An angle is in degrees under G20 too. */
  unitOf(axis: number): number {
    return axis === ROTARY_AXIS ? 1 : this.modes.unit;
  }

  checked(point: Vec3): Vec3 {
    for (let axis = 0; axis < 3; axis++) if (!(Math.abs(point[axis]) <= LIMITS.coordinate)) this.refuseFar(axis);
    return point;
  }

  private checkedAngle(angle: number): number {
    if (Math.abs(angle) <= LIMITS.angle) return angle;
    return this.cursor.refuse(`A lies more than ${spell(LIMITS.angle)}° from zero. Check the number.`);
  }

  /** The machine angle that a line names. */
  private angleOf(block: Block): number {
    if (!block.has(A)) return this.angle;
    return this.checkedAngle((this.modes.isIncremental ? this.angle : (this.frame.rotaryOrigin ?? 0)) + block.use(A));
  }

  private aimAt(position: Position): Vec3 {
    this.targetAngle = position[ROTARY_AXIS] ?? 0;
    return linearPartOf(position);
  }

  private refuseFar(axis: number): never {
    const cause = `${nameOf(X + axis)} lies more than ${spell(LIMITS.coordinate)} mm from the origin`;
    this.cursor.refuse(`${cause}. Check the number and its units.`);
  }

  /** The offset that, with `other` and the tool's, gives the position the coordinates on the line. */
  private offsetToHere(block: Block, old: Position, other: Position): Position {
    const { here, toolOffset } = this;
    return this.withWords(block, old, (length, axis) => here[axis] - other[axis] - toolOffset[axis] - length);
  }

  /** What `offsetToHere` counts from. */
  private anchorsToHere(block: Block, other: Anchors): Anchors {
    const { position, toolOffset } = this.anchors;
    this.keepPosition(this.axesOf(block));
    if (block.has(Z)) {
      this.height ??= this.namedHeight();
      this.heightZeroings = (this.heightZeroings ?? 0) + 1;
    }
    return position.map((anchor, axis) => addAnchors(anchor, addAnchors(other[axis], toolOffset[axis]), -1));
  }

  private noteHeightShift(): void {
    const by = this.workOffsets[this.activeOffset][2] + this.g92[2] + this.toolOffset[2] - this.frame.origin[2];
    // Rounded, so that a shift and its undoing cancel.
    this.heightShifts = Number(((this.heightShifts ?? 0) + by).toFixed(6)) || undefined;
  }

  private keepPosition(axes: number): void {
    this.keepsStart ||= this.anchors.position.some((anchor, axis) => axes & (1 << axis) && 'start' in anchor);
  }

  private withRead(anchors: Anchors): Anchors {
    return datumsOf(this.read).length === 0 ? anchors : anchors.map((anchor) => addAnchors(anchor, this.read));
  }

  private placeOnMachine(axes: number, anchors: Anchors): void {
    this.place(axes, this.withRead(anchors), this.machineAxes | axes, axes & Z_AXIS ? undefined : this.height);
  }

  /** This runs for nearly every line, and makes a new frame only where something has changed. */
  private place(axes: number, by: Anchors, machineAxes: number, height: NamedHeight | undefined): void {
    const position = replaced(this.anchors.position, axes, by);
    if (position === this.anchors.position && machineAxes === this.machineAxes && height === this.height) return;
    this.anchors.position = position;
    this.machineAxes = machineAxes;
    this.height = height;
    this.frame = this.frameAt(this.frame.origin, this.frame.rotaryOrigin);
  }

  /** After a change of the offsets. */
  private newFrame(): CoordinateFrame {
    const { workOffsets, g92, toolOffset } = this.anchors;
    this.originAnchors = workOffsets[this.activeOffset].map((anchor, axis) =>
      addAnchors(addAnchors(anchor, g92[axis]), toolOffset[axis]),
    );
    this.namedAnchors = this.withRead(this.originAnchors);
    const origin = this.workOffsets[this.activeOffset].map(
      (value, axis) => value + this.g92[axis] + this.toolOffset[axis],
    );
    return this.frameAt(linearPartOf(origin), origin[ROTARY_AXIS]);
  }

  private frameAt(origin: Vec3, rotaryOrigin: number | undefined): CoordinateFrame {
    const { activeOffset: workOffset, height, keepsStart, heightZeroings, heightShifts } = this;
    const axes = this.machineAxes | this.givenAxes[workOffset];
    const machineAxes = this.zero.map((_, axis) => (axes & (1 << axis)) !== 0);
    const [anchors, originAnchors] = [this.anchors.position, this.originAnchors].map((all) =>
      all.slice(0, this.zero.length),
    );
    return {
      workOffset,
      origin,
      ...(rotaryOrigin !== undefined && { rotaryOrigin }),
      toolLength: this.toolOffset[2],
      anchors,
      originAnchors,
      height,
      keepsStart,
      heightZeroings,
      heightShifts,
      machineAxes,
    };
  }
}
