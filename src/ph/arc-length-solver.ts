/** Newton's error is about the square of its last step, so a step in t this small leaves only rounding. */
const CONVERGED_STEP = 1e-7;
/** Enough for bisection alone to exhaust a double. */
const MOST_STEPS = 60;

/**
 * Solves s(t) = `target` on a PH curve by Newton's method (Farouki, Pythagorean-Hodograph Curves, §17.3). The numbers
 * pass through fields because V8 would box them as arguments, and the runtime's tick must not allocate.
 */
export class ArcLengthSolver {
  /** The arc length to find, from 0 to the curve's length. The caller sets it before `solve`. */
  target = Number.NaN;
  /** The parameter that was found. Setting it to NaN makes the next call start afresh. */
  t = Number.NaN;
  #reached = Number.NaN;
  #sigma = Number.NaN;

  /** `arc` is s(t) in the power basis. On the curve of the last call the seed is t + Δs / σ. */
  solve({ arc, length }: { readonly arc: readonly number[]; readonly length: number }, isSameCurve: boolean): void {
    const { target } = this;
    let t = isSameCurve ? this.t + (target - this.#reached) / this.#sigma : target / arc[1];
    if (!(t >= 0 && t <= 1)) t = target / length;
    // The bracket keeps Newton's method safe where σ is near zero.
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
      const excess = s - target;
      if (excess === 0) break;
      if (excess > 0) high = t;
      else low = t;
      const change = excess / sigma;
      t -= change;
      if (Math.abs(change) < CONVERGED_STEP) break;
      if (!(t > low && t < high)) t = (low + high) / 2;
    }
    this.t = t;
    this.#reached = target;
    this.#sigma = sigma;
  }
}
