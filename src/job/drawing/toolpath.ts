import { endOf, isClosed, lineSegment, type Outline, type Segment, startOf } from '../../geometry/segment.js';
import { liftsByZ, type Machine, type Tool } from '../../machine/machine.js';
import { distance, minus, plus, type Vec3 } from '../../math/vector.js';
import type { Instruction, MachineEvent, Move } from '../job.js';
import type { CutSettings } from '../layer.js';

/** Outlines that are cut alike, in their order. */
export interface Operation {
  readonly outlines: readonly Outline[];
  readonly cutting: CutSettings;
  /** The name of its layer, and whether the job pauses before it. */
  readonly layer?: string;
  readonly pause?: boolean;
}

/** The height above the work, in mm, from which a spindle or a pen comes down at a feed. */
const CLEARANCE = 1;
/** An end mill clears its chips badly on the way down. */
const PLUNGE_SHARE = 1 / 3;

/** Turns outlines into the moves of a laser, a pen or a spindle. */
export class ToolpathBuilder {
  readonly #tool: Tool;
  readonly #origin: Vec3;
  /** In machine coordinates. */
  #position: Vec3;
  #line = 1;
  #power = 0;
  #isOn = false;

  /** `origin` is where the drawing's own lies on the machine. */
  constructor(machine: Machine, origin: Vec3, position: Vec3) {
    this.#tool = machine.tool;
    this.#origin = origin;
    this.#position = position;
  }

  *trace(operations: readonly Operation[], onProgress: (share: number) => void): Generator<Instruction> {
    const all = operations.flatMap(({ outlines }) => outlines);
    const safe = liftsByZ(this.#tool) ? this.#origin[2] + topOf(all) + this.#tool.safeHeight : undefined;
    let done = 0;
    this.#line = all[0][0].line;
    this.#power = operations[0].cutting.power;
    if (safe !== undefined) yield* this.#height(Math.max(safe, this.#position[2]));
    for (const { outlines, cutting, layer, pause } of operations) {
      if (pause) yield* this.#stopTool();
      // A run that is stopped in the pause goes on from this line, and so pauses again.
      this.#line = outlines[0][0].line;
      if (pause) yield this.#pauseFor(layer);
      yield* this.#startTool(cutting.power);
      for (const outline of outlines) {
        yield* this.#passes(outline, cutting, safe);
        onProgress(++done / all.length);
      }
    }
    yield* this.#stopTool();
  }

  #pauseFor(layer: string | undefined): MachineEvent {
    const reason = this.#tool.kind === 'laser' ? 'stop' : 'tool-change';
    return { kind: 'pause', line: this.#line, reason, message: `Next is the layer "${layer}".` };
  }

  /** A laser's power travels with its moves, so only a spindle is told of a new one. */
  *#startTool(power: number): Generator<MachineEvent> {
    const { kind, spinUp } = this.#tool;
    const isRunning = this.#isOn && (kind === 'laser' || power === this.#power);
    this.#power = power;
    if (kind === 'pen' || isRunning) return;
    this.#isOn = true;
    yield { kind: 'tool', line: this.#line, state: 'forward', power };
    if (kind === 'spindle' && spinUp > 0) yield { kind: 'dwell', line: this.#line, seconds: spinUp };
  }

  *#stopTool(): Generator<MachineEvent> {
    if (this.#isOn) yield { kind: 'tool', line: this.#line, state: 'off', power: 0 };
    this.#isOn = false;
  }

  /** `safe` is the height of travel. A laser and a servo pen have none. */
  *#passes(outline: Outline, cutting: CutSettings, safe: number | undefined): Generator<Instruction> {
    const { feed, power, depth, passes } = cutting;
    const { servo } = this.#tool;
    for (let pass = 1; pass <= passes; pass++) {
      const shift = minus(this.#origin, [0, 0, (depth * pass) / passes]);
      const start = plus(startOf(outline), shift);
      this.#line = outline[0].line;
      if (safe === undefined) yield* this.#travelDark(start);
      else yield* this.#plunge(start, feed, safe, pass === 1 || !isClosed(outline));
      if (servo) yield { kind: 'tool', line: this.#line, state: 'forward', power: servo.down.power };
      for (const segment of outline) yield shiftedMove(segment, shift, feed, power);
      this.#position = plus(endOf(outline), shift);
      this.#line = outline[outline.length - 1].line;
      if (servo) yield { kind: 'tool', line: this.#line, state: 'off', power: 0 };
      if (safe !== undefined && (pass === passes || !isClosed(outline))) yield* this.#height(safe);
    }
  }

  /** Up first and down last, so that the head never drags across the work. */
  *#travelDark(start: Vec3): Generator<Move> {
    yield* this.#height(Math.max(start[2], this.#position[2]));
    yield* this.#move([start[0], start[1], this.#position[2]]);
    yield* this.#height(start[2]);
  }

  *#plunge(start: Vec3, feed: number, safe: number, isLifted: boolean): Generator<Move> {
    if (isLifted) {
      yield* this.#move([start[0], start[1], this.#position[2]]);
      yield* this.#height(safe - Math.max(0, this.#tool.safeHeight - CLEARANCE));
    }
    yield* this.#move(start, feed * (this.#tool.kind === 'spindle' ? PLUNGE_SHARE : 1));
  }

  #height(z: number): Generator<Move> {
    return this.#move([this.#position[0], this.#position[1], z]);
  }

  *#move(to: Vec3, feed = Number.POSITIVE_INFINITY): Generator<Move> {
    const from = this.#position;
    this.#position = to;
    if (distance(from, to) > 0) yield { ...lineSegment(from, to, this.#line), feed, power: this.#power };
  }
}

/** Each field is named, since spreading segments of mixed kinds took a tenth of the time of planning them. */
function shiftedMove(segment: Segment, shift: Vec3, feed: number, power: number): Move {
  const { line, wallOffset } = segment;
  const [from, to] = [plus(segment.from, shift), plus(segment.to, shift)];
  if (segment.kind === 'line') return { kind: 'line', line, from, to, wallOffset, feed, power };
  if (segment.kind === 'arc') {
    const { normal, sweep } = segment;
    return { kind: 'arc', line, from, to, wallOffset, feed, power, normal, sweep, centre: plus(segment.centre, shift) };
  }
  const { degree, weights, knots } = segment;
  const points = segment.points.map((point) => plus(point, shift));
  return { kind: 'spline', line, from, to, wallOffset, feed, power, degree, points, weights, knots };
}

/** The surface of the work is at 0, unless a curve in space rises above it. */
function topOf(outlines: readonly Outline[]): number {
  let top = 0;
  for (const segment of outlines.flat()) {
    if (segment.kind === 'spline') for (const point of segment.points) top = Math.max(top, point[2]);
    else top = Math.max(top, segment.from[2], segment.to[2]);
  }
  return top;
}
