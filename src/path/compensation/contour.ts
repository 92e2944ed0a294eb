import { hullOf, mapPoints, type Segment } from '../../geometry/segment.js';
import { type Instruction, isMove, type Move } from '../../job/job.js';
import { Refusal } from '../../machine/refusal.js';
import { distance, type Vec3 } from '../../math/vector.js';
import { OffsetChain, shortfallOf, TRIM_WINDOW, type Trim } from './chain.js';
import { arcInto } from './lead-in.js';
import { NeckDetector } from './necks.js';
import { isCornerArc, type OffsetPiece, type Passable, piecesOf } from './offset-pieces.js';
import { flat } from './parts.js';

/** How many instructions may wait for the next move in X or Y, which tells where they take place. */
const MOST_WAITING = 100_000;

/** The moves from G41 or G42 to G40. Each is held back until no later one can trim it. */
export class Contour {
  readonly #chain: OffsetChain;
  readonly #necks: NeckDetector;
  /** The instructions that are held back. The first has the index `#released`. */
  readonly #waiting: Instruction[] = [];
  #released = 0;
  /** The index of the lead-in move, which takes the cutter off the programmed path. */
  #leadIn: number | undefined;
  #start: Vec3 | undefined;

  constructor(
    private readonly offset: number,
    /** Where the cutter stands after the moves released so far. Unknown only while it is on the programmed path. */
    public position: Vec3 | undefined,
    private readonly file: string,
    private readonly tolerance: number,
  ) {
    this.#chain = new OffsetChain(offset, tolerance, (trim) => this.#checkTrim(trim));
    this.#necks = new NeckDetector(Math.abs(offset), tolerance);
    this.#start = position && flat(position);
  }

  /** Takes the next instruction, and gives those that are now settled. */
  add(instruction: Instruction): Instruction[] {
    const index = this.#released + this.#waiting.push(instruction) - 1;
    const chain = this.#chain;
    if (isSideways(instruction)) for (const piece of this.#piecesOf(instruction, index)) chain.add(piece);
    if (chain.blocked && chain.blocked.skipped.length > TRIM_WINDOW) throw this.#gouge(chain.blocked.line);
    if (chain.pieces.length > 2 * TRIM_WINDOW)
      return this.#release(chain.pieces[chain.pieces.length - TRIM_WINDOW].index);
    if (this.#waiting.length <= MOST_WAITING) return [];
    const last = chain.pieces.at(-1)?.index ?? index;
    if (index - last < MOST_WAITING / 2) return this.#release(last);
    throw this.#refusal(instruction.line, 'too many steps under cutter compensation go nowhere in X or Y. Use G40.');
  }

  finish(): Instruction[] {
    const { blocked } = this.#chain;
    if (blocked) throw this.#gouge(blocked.line);
    return this.#release(this.#released + this.#waiting.length);
  }

  #piecesOf(move: Move, index: number): OffsetPiece[] {
    const { offset, tolerance } = this;
    const isLevel = move.kind === 'spline' && move.points.every((point) => point[2] === move.from[2]);
    if (move.kind === 'arc' ? move.normal !== 2 : move.kind === 'spline' && !isLevel) {
      throw this.#refusal(move.line, 'this curve leaves the XY plane, so it cannot be compensated. Put G40 before it.');
    }
    if (this.#leadIn !== undefined) return piecesOf(move, index, offset, tolerance);

    this.#leadIn = index;
    const start = this.#start ?? flat(move.from);
    if (move.kind === 'spline') {
      throw this.#refusal(move.line, 'a spline cannot start cutter compensation. Lead in with a line or an arc.');
    }
    if (move.kind === 'line') {
      if (distance(start, flat(move.to)) > Math.abs(offset)) {
        return piecesOf({ ...move, from: start }, index, offset, tolerance);
      }
      throw this.#refusal(move.line, "this lead-in is no longer than the cutter's radius. Start further away.");
    }
    const [piece] = piecesOf(move, index, offset, tolerance);
    const path = piece.path?.kind === 'arc' && arcInto(piece.path, start);
    if (path) return [{ ...piece, path }];
    throw this.#refusal(move.line, 'this lead-in arc is too tight or too short for the cutter. Make it larger.');
  }

  /** A trim may shorten moves, but not leave out a move or a bend of one that the cutter then misses. */
  #checkTrim(trim: Trim): void {
    const { before, after, skipped } = trim;
    const isCut = (piece: OffsetPiece, kept: OffsetPiece): boolean => piece.index === kept.index && !isCornerArc(kept);
    const isTrimmed = (piece: OffsetPiece): boolean => isCut(piece, before) !== isCut(piece, after);
    const lost = skipped.find(
      (piece) => !isCornerArc(piece) && !isTrimmed(piece) && shortfallOf(piece, trim, this.offset) > this.tolerance,
    );
    if (lost) throw this.#gouge(trim.line);
  }

  /** Gives the instructions before the index `end`, as the cutter's centre follows them. */
  #release(end: number): Instruction[] {
    const { pieces } = this.#chain;
    const settled: Instruction[] = [];
    let used = 0;
    for (const instruction of this.#waiting.splice(0, end - this.#released)) {
      const [index, first] = [this.#released++, used];
      while (pieces[used]?.index === index) used++;
      if (isMove(instruction)) this.#follow(instruction, pieces.slice(first, used), index === this.#leadIn, settled);
      else settled.push(instruction);
    }
    pieces.splice(0, used);
    return settled;
  }

  /** A move ends at its programmed height, wherever it is trimmed. */
  #follow(move: Move, pieces: Passable[], isLeadIn: boolean, settled: Instruction[]): void {
    const { line, feed, power, frame } = move;
    let from = this.position ?? move.from;
    const go = (segment: Segment, z: number): void => {
      const to: Vec3 = [segment.to[0], segment.to[1], z];
      const raised = mapPoints(segment, ([x, y]) => [x, y, from[2]]);
      settled.push({ ...raised, from, to, line, feed, power, ...(frame && { frame }) });
      from = to;
    };
    for (const piece of pieces)
      go(isLeadIn ? piece.path : { ...piece.path, wallOffset: this.offset }, isCornerArc(piece) ? from[2] : move.to[2]);
    if (from[2] !== move.to[2]) go({ kind: 'line', line, from, to: from }, move.to[2]);
    this.position = from;

    const gouge = isSideways(move) && !isLeadIn ? this.#necks.add(move, pieces) : undefined;
    if (gouge) throw this.#gouge(gouge.line, `the contour of line ${gouge.wallLine}`);
  }

  #gouge(line: number, victim = 'the contour'): Refusal {
    const diameter = Number((2 * Math.abs(this.offset)).toFixed(4));
    const cause = `a cutter of ${diameter} mm does not fit here, and would gouge ${victim}.`;
    return this.#refusal(line, `${cause} Use a smaller cutter, or check the side: G41 is left, G42 is right.`);
  }

  #refusal(line: number, reason: string): Refusal {
    return new Refusal(this.file, line, reason);
  }
}

function isSideways(instruction: Instruction): instruction is Move {
  if (!isMove(instruction)) return false;
  return hullOf(instruction).some((point) => distance(flat(point), flat(instruction.from)) > 1e-9);
}
