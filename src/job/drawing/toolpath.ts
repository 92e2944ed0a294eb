import { endOf, hullOf, isClosed, lineSegment, mapPoints, type Outline, startOf } from '../../geometry/segment.js';
import type { Machine } from '../../machine/machine.js';
import { distance, minus, plus, type Vec3 } from '../../math/vector.js';
import type { Instruction, Move } from '../job.js';

/** How the outlines of a drawing are cut. */
export interface Cutting {
  /** mm/s */
  readonly feed: number;
  readonly power: number;
  /** How far below the drawing the last pass runs. */
  readonly depth: number;
  readonly passes: number;
}

/** The height above the work, in mm, from which a spindle or a pen comes down at a feed. */
const CLEARANCE = 1;
/** An end mill clears its chips badly on the way down. */
const PLUNGE_SHARE = 1 / 3;

/** Turns outlines into the moves of a laser, a pen or a spindle. */
export class ToolpathBuilder {
  readonly #tool: Machine['tool'];
  readonly #cutting: Cutting;
  readonly #origin: Vec3;
  /** In machine coordinates. */
  #position: Vec3;
  #line = 1;

  /** `origin` is where the drawing's own lies on the machine. */
  constructor(machine: Machine, cutting: Cutting, origin: Vec3, position: Vec3) {
    this.#tool = machine.tool;
    this.#cutting = cutting;
    this.#origin = origin;
    this.#position = position;
  }

  *trace(outlines: readonly Outline[], onProgress: (share: number) => void): Generator<Instruction> {
    const { kind, safeHeight, spinUp } = this.#tool;
    const top = this.#origin[2] + topOf(outlines);
    const safe = kind === 'laser' ? undefined : top + safeHeight;
    this.#line = outlines[0][0].line;
    if (safe !== undefined) yield* this.#height(Math.max(safe, this.#position[2]));
    if (kind !== 'pen') yield { kind: 'tool', line: this.#line, state: 'forward', power: this.#cutting.power };
    if (kind === 'spindle' && spinUp > 0) yield { kind: 'dwell', line: this.#line, seconds: spinUp };
    for (const [index, outline] of outlines.entries()) {
      yield* this.#passes(outline, safe);
      onProgress((index + 1) / outlines.length);
    }
    if (kind !== 'pen') yield { kind: 'tool', line: this.#line, state: 'off', power: 0 };
  }

  /** `safe` is the height of travel. A laser has none: it travels dark. */
  *#passes(outline: Outline, safe: number | undefined): Generator<Move> {
    const { feed, power, depth, passes } = this.#cutting;
    for (let pass = 1; pass <= passes; pass++) {
      const shift = minus(this.#origin, [0, 0, (depth * pass) / passes]);
      const start = plus(startOf(outline), shift);
      this.#line = outline[0].line;
      if (safe === undefined) yield* this.#travelDark(start);
      else yield* this.#plunge(start, safe, pass === 1 || !isClosed(outline));
      for (const segment of outline) yield { ...mapPoints(segment, (point) => plus(point, shift)), feed, power };
      this.#position = plus(endOf(outline), shift);
      this.#line = outline[outline.length - 1].line;
      if (safe !== undefined && (pass === passes || !isClosed(outline))) yield* this.#height(safe);
    }
  }

  /** Up first and down last, so that the head never drags across the work. */
  *#travelDark(start: Vec3): Generator<Move> {
    yield* this.#height(Math.max(start[2], this.#position[2]));
    yield* this.#move([start[0], start[1], this.#position[2]]);
    yield* this.#height(start[2]);
  }

  *#plunge(start: Vec3, safe: number, isLifted: boolean): Generator<Move> {
    if (isLifted) {
      yield* this.#move([start[0], start[1], this.#position[2]]);
      yield* this.#height(safe - Math.max(0, this.#tool.safeHeight - CLEARANCE));
    }
    yield* this.#move(start, this.#cutting.feed * (this.#tool.kind === 'spindle' ? PLUNGE_SHARE : 1));
  }

  #height(z: number): Generator<Move> {
    return this.#move([this.#position[0], this.#position[1], z]);
  }

  *#move(to: Vec3, feed = Number.POSITIVE_INFINITY): Generator<Move> {
    const from = this.#position;
    this.#position = to;
    if (distance(from, to) > 0) yield { ...lineSegment(from, to, this.#line), feed, power: this.#cutting.power };
  }
}

/** The surface of the work is at 0, unless a curve in space rises above it. */
function topOf(outlines: readonly Outline[]): number {
  let top = 0;
  for (const segment of outlines.flat()) for (const point of hullOf(segment)) top = Math.max(top, point[2]);
  return top;
}
