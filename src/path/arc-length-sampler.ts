import { ArcLengthSolver } from '../ph/arc-length-solver.js';
import type { Piece } from './piece.js';

/** Consecutive pieces, and the arc length at which each one starts. */
export interface Route<Curve = Piece> {
  readonly pieces: readonly Curve[];
  readonly starts: readonly number[];
}

type Curves = Route<Pick<Piece, 'position' | 'arc' | 'length'>>;

/** Finds the points of a route by their arc length. It allocates nothing. */
export class ArcLengthSampler {
  x = Number.NaN;
  y = Number.NaN;
  z = Number.NaN;
  /** The piece that the point lies on, and the arc length and the parameter there. */
  index = 0;
  along = Number.NaN;
  t = Number.NaN;
  #pieces: Curves['pieces'];
  #starts: Curves['starts'];
  readonly #solver = new ArcLengthSolver();

  constructor({ pieces, starts }: Curves) {
    this.#pieces = pieces;
    this.#starts = starts;
  }

  /** Goes on along another route, or along the same one after it has lost pieces. */
  restart({ pieces, starts }: Curves): void {
    this.#pieces = pieces;
    this.#starts = starts;
    this.index = 0;
    this.#solver.t = Number.NaN;
  }

  /** Moves to the arc length `targets[i]`. It is passed in its array because V8 would box a bare number. */
  moveTo(targets: Float64Array, i: number): void {
    const pieces = this.#pieces;
    const starts = this.#starts;
    const target = targets[i];
    let index = this.index;
    while (index + 1 < starts.length && target > starts[index + 1]) index++;
    while (index > 0 && target <= starts[index]) index--;
    const piece = pieces[index];
    const { position } = piece;
    const along = Math.max(0, Math.min(piece.length, target - starts[index]));
    const solver = this.#solver;
    solver.target = along;
    solver.solve(piece, index === this.index);
    const { t } = solver;

    let x = 0;
    let y = 0;
    let z = 0;
    for (let j = position.length - 3; j >= 0; j -= 3) {
      x = x * t + position[j];
      y = y * t + position[j + 1];
      z = z * t + position[j + 2];
    }
    this.x = x;
    this.y = y;
    this.z = z;
    this.index = index;
    this.along = along;
    this.t = t;
  }
}
