import { enteredNear } from '../../geometry/order.js';
import { lineSegment, mapPoints, type Outline, startOf } from '../../geometry/segment.js';
import type { Findings } from '../../job/drawing/findings.js';
import { type Instruction, isMove, type Move } from '../../job/job.js';
import { isPlumb } from '../../job/measure.js';
import { distance, type Vec3 } from '../../math/vector.js';
import { type Cuts, over } from './cuts.js';
import { flat } from './parts.js';

const rises = (step: Instruction): boolean => isMove(step) && step.to[2] > step.from[2];
const sinks = (step: Instruction): boolean => isMove(step) && step.to[2] < step.from[2];

/** Rebuilds a program with its loops offset, and redirects the moves to and from each loop to its new start. */
export class ReroutedProgram {
  readonly #instructions: Instruction[] = [];
  /** The cuts outside the loops that are no longer as programmed, and the moves from one loop to the next. */
  readonly bent = new Set<Move>();
  /** The plunges that stay at a loop's programmed start. */
  readonly holes: Move[] = [];
  /** The events and Z-only moves since the last move in X or Y. Their X and Y depend on the next such move. */
  #column: Instruction[] = [];
  /** The latest move in X or Y, which is the last of the instructions, and whether it ends a loop. */
  #latest: { readonly move: Move; readonly isCut: boolean; readonly endsLoop: boolean } | undefined;

  constructor(
    private readonly cuts: Cuts,
    private readonly findings: Findings,
  ) {}

  add(instruction: Instruction): void {
    if (!isMove(instruction) || isPlumb(instruction)) {
      this.#column.push(instruction);
      return;
    }
    const isCut = this.cuts.has(instruction);
    const aside = this.#leave();
    const move = aside ? this.#bend(instruction, isCut, over(aside, instruction.from), instruction.to) : instruction;
    this.#instructions.push(move);
    this.#latest = { move, isCut, endsLoop: false };
  }

  addLoop(outline: Outline, run: readonly Move[]): void {
    const loop = enteredNear(outline, flat(this.#aside ?? run[0].from));
    this.#approach(startOf(loop), run[0]);
    const moves = new Map(run.map((move) => [move.line, move]));
    for (const segment of loop) {
      const { feed, power, frame } = moves.get(segment.line) ?? run[0];
      const move = { ...mapPoints(segment, (point) => over(point, run[0].from)), feed, power, frame };
      this.#instructions.push(move);
      this.#latest = { move, isCut: true, endsLoop: true };
    }
  }

  finish(): Instruction[] {
    this.#leave();
    return this.#instructions;
  }

  /** Where the latest loop has left the tool, off the programmed path. */
  get #aside(): Vec3 | undefined {
    return this.#latest?.endsLoop ? this.#latest.move.to : undefined;
  }

  /** Emits `#column` where no loop follows. Returns where it ends, if that is off the programmed path. */
  #leave(): Vec3 | undefined {
    const [column, aside] = [this.#column.splice(0), this.#aside];
    if (!aside) {
      for (const step of column) this.#instructions.push(step);
      return undefined;
    }
    const hole = column.filter(isMove).find((move) => this.#digs(move));
    const rest = this.#lift(column, aside);
    if (hole) this.#drill(rest, hole, column.length > rest.length);
    else this.#place(rest, aside);
    return hole ? undefined : aside;
  }

  /** Emits `#column` before a loop. Drilled holes stay where they are, and the plunge moves to `start`. */
  #approach(start: Vec3, first: Move): void {
    const [column, latest] = [this.#column.splice(0), this.#latest];
    const change = column.findLastIndex((step) => step.kind === 'pause' && step.reason === 'tool-change');
    const last = column.findLastIndex((_, k) => this.#isHole(column, k, first, k < change));
    const hole = last < 0 ? undefined : (column[last] as Move);
    const entry = column.splice(last + 1);
    let from = this.#aside ?? first.from;
    if (hole) {
      const rest = this.#aside ? this.#lift(column, from) : column;
      this.#drill(rest, hole, column.length > rest.length);
      from = hole.from;
    } else if (latest && !latest.endsLoop) {
      const { move, isCut } = latest;
      this.bent.delete(move);
      this.#instructions.splice(-1, 1, this.#bend(move, isCut, move.from, over(start, move.to)));
      this.#place(entry, start);
      return;
    }
    const rest = this.#lift(entry, from);
    const top = rest.find(isMove)?.from ?? first.from;
    const link = this.#link(over(from, top), start, first, latest || hole ? first.feed : Number.POSITIVE_INFINITY);
    if (link && latest && !hole) this.bent.add(link);
    this.#place(rest, start);
  }

  #digs(move: Move): boolean {
    return this.cuts.has(move) && sinks(move);
  }

  /** Tells a hole from a pecking plunge: a hole is deeper than the loop, or is made by a drill cycle or another tool. */
  #isHole(column: readonly Instruction[], k: number, first: Move, isOtherTool: boolean): boolean {
    const step = column[k];
    if (!isMove(step) || !this.#digs(step)) return false;
    let next = k + 1;
    while (next < column.length && !isMove(column[next])) next++;
    if (next === column.length || !rises(column[next])) return false;
    return isOtherTool || step.to[2] < first.from[2] || column[next].line === step.line;
  }

  /** Emits the column's opening retract at `point`, and returns the rest of the column. */
  #lift(column: readonly Instruction[], point: Vec3): Instruction[] {
    const down = column.findIndex(sinks);
    const top = column.findLastIndex((step, k) => rises(step) && (down < 0 || k < down)) + 1;
    this.#place(column.slice(0, top), point);
    return column.slice(top);
  }

  #drill(steps: readonly Instruction[], hole: Move, isLifted: boolean): void {
    const latest = this.#latest;
    if (latest?.endsLoop) {
      if (!isLifted) {
        const cause = 'this plunge starts in a loop that --kerf moves, and leads to no further pass.';
        throw this.findings.refusal(hole.line, `${cause} Lift the tool before it.`);
      }
      const top = steps.find(isMove) ?? hole;
      this.#link(over(latest.move.to, top.from), hole.from, top, latest.move.feed);
    }
    this.holes.push(hole);
    this.#place(steps, hole.from);
  }

  #place(steps: readonly Instruction[], point: Vec3): void {
    for (const step of steps) {
      this.#instructions.push(
        isMove(step) ? { ...step, from: over(point, step.from), to: over(point, step.to) } : step,
      );
    }
  }

  #link(from: Vec3, goal: Vec3, { line, frame }: Move, feed: number): Move | undefined {
    if (distance(from, over(goal, from)) === 0) return undefined;
    const link = { ...lineSegment(from, over(goal, from), line), feed, power: 0, frame };
    this.#instructions.push(link);
    return link;
  }

  #bend(move: Move, isCut: boolean, from: Vec3, to: Vec3): Move {
    if (move.kind !== 'line') {
      throw this.findings.refusal(move.line, 'this curve joins a loop that --kerf moves. Make it a straight move.');
    }
    const bent = { ...move, from, to };
    if (isCut) this.bent.add(bent);
    return bent;
  }
}
