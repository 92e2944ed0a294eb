import type { Piece } from './piece.js';

/** Consecutive pieces, and the arc length at which each one starts. */
export interface Route<Curve = Piece> {
  readonly pieces: readonly Curve[];
  readonly starts: readonly number[];
}

type Curves = Route<Pick<Piece, 'position' | 'arc' | 'length'>>;

/** Newton's error is about the square of its last step, so a step this small leaves only rounding. */
const LAST_STEP = 1e-7;
/** Enough for halving alone to exhaust a double. */
const MOST_STEPS = 60;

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
  #sigma = Number.NaN;

  constructor({ pieces, starts }: Curves) {
    this.#pieces = pieces;
    this.#starts = starts;
  }

  /** Goes on along another route, or along the same one after it has lost pieces. */
  restart({ pieces, starts }: Curves): void {
    this.#pieces = pieces;
    this.#starts = starts;
    this.index = 0;
    this.along = Number.NaN;
  }

  /** Moves to the arc length `targets[i]`. It is passed in its array because V8 would box a bare number. */
  moveTo(targets: Float64Array, i: number): void {
    const pieces = this.#pieces;
    const starts = this.#starts;
    const target = targets[i];
    let index = this.index;
    while (index + 1 < starts.length && target > starts[index + 1]) index++;
    while (index > 0 && target <= starts[index]) index--;
    const { arc, position, length } = pieces[index];
    const along = Math.max(0, Math.min(length, target - starts[index]));

    // Solves s(t) = along. The bracket keeps Newton's method safe where σ is near zero.
    let t = index === this.index ? this.t + (along - this.along) / this.#sigma : along / arc[1];
    if (!(t >= 0 && t <= 1)) t = along / length;
    let low = 0;
    let high = 1;
    let sigma = 0;
    for (let step = 0; step < MOST_STEPS; step++) {
      let power = arc.length - 1;
      sigma = arc[power];
      let s = sigma * t + arc[--power];
      while (power > 0) {
        sigma = sigma * t + s;
        s = s * t + arc[--power];
      }
      const excess = s - along;
      if (excess === 0) break;
      if (excess > 0) high = t;
      else low = t;
      const change = excess / sigma;
      t -= change;
      if (Math.abs(change) < LAST_STEP) break;
      if (!(t > low && t < high)) t = (low + high) / 2;
    }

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
    this.#sigma = sigma;
  }
}
