import { evaluate, integral, powersOf, restrict, scale } from '../math/bernstein.js';
import { coordinatesOf, hodographOf, isLevel, pointAt, reachOf } from '../math/bezier.js';
import { intervalsBetween, signChanges } from '../math/roots.js';
import { distance, type Vec3 } from '../math/vector.js';
import { ArcLengthSolver } from './arc-length-solver.js';
import { CurveError, checkNumbers } from './checks.js';
import { checkedCurve, type PhCurve } from './curve.js';

/** The power basis loses about half a digit for each degree, so a curve of a higher degree is solved in parts. */
const MOST_DEGREE_PER_SECTION = 9;
/** The widest gap between two pieces, as a share of their largest coordinate. */
const JOINT_GAP = 1e-9;

/** A range of one piece's parameter on which σ keeps its sign. */
export interface Section {
  readonly piece: number;
  readonly from: number;
  readonly to: number;
  /** The arc length at its start, from the start of the spline. */
  readonly start: number;
  readonly length: number;
  /** Its own s(t) on [0, 1], in the power basis. */
  readonly arc: readonly number[];
  /** The x, y and z of its own r′(t), likewise. */
  readonly hodograph: readonly (readonly number[])[];
}

/** Consecutive PH curves, with arc length for their parameter. */
export class SplineByLength {
  readonly length: number;
  readonly sections: readonly Section[];
  readonly #curves: readonly PhCurve[];
  readonly #isLevel: boolean;
  readonly #solver = new ArcLengthSolver();
  #solved: Section | undefined;

  constructor(pieces: readonly PhCurve[]) {
    const sections: Section[] = [];
    let start = 0;
    for (const [piece, { points, speed }] of pieces.entries()) {
      const parts = Math.ceil(speed.length / MOST_DEGREE_PER_SECTION) ** 2;
      const even = Array.from({ length: parts - 1 }, (_, k) => (k + 1) / parts);
      for (const [from, to] of intervalsBetween([...signChanges(speed), ...even].sort((a, b) => a - b))) {
        const signed = integral(scale(restrict(speed, from, to), to - from));
        const length = Math.abs(evaluate(signed, 1));
        if (length === 0) continue;
        const arc = powersOf(scale(signed, Math.sign(evaluate(signed, 1))));
        const hodograph = coordinatesOf(hodographOf(points)).map((p) =>
          powersOf(scale(restrict(p, from, to), to - from)),
        );
        sections.push({ piece, from, to, start, length, arc, hodograph });
        start += length;
      }
    }
    this.length = start;
    this.sections = sections;
    this.#curves = pieces;
    this.#isLevel = pieces.every(({ points }) => isLevel(points));
  }

  /** The parameter on the section's piece at an arc length. Beyond the section it is that of the nearer end. */
  parameterIn(section: Section, length: number): number {
    const { from, to, start } = section;
    if (length <= start) return from;
    if (length >= start + section.length) return to;
    const solver = this.#solver;
    solver.target = length - start;
    solver.solve(section, section === this.#solved);
    this.#solved = section;
    return from + (to - from) * Math.min(1, Math.max(0, solver.t));
  }

  pointAt(piece: number, t: number): Vec3 {
    return pointAt(this.#curves[piece].points, t);
  }

  /** Positive to the left on a level spline, and never negative in space. Where σ = 0 there is none, and it gives 0. */
  curvatureIn({ from, to, hodograph }: Section, t: number): number {
    // A feed law asks for this many times in a tick, so Horner's rule for r′ and r″ is written out.
    const u = (t - from) / (to - from);
    let x = 0;
    let y = 0;
    let z = 0;
    let dx = 0;
    let dy = 0;
    let dz = 0;
    for (let power = hodograph[0].length - 1; power >= 0; power--) {
      dx = dx * u + x;
      dy = dy * u + y;
      dz = dz * u + z;
      x = x * u + hodograph[0][power];
      y = y * u + hodograph[1][power];
      z = z * u + hodograph[2][power];
    }
    const [turn, squared] = [x * dy - y * dx, x * x + y * y + z * z];
    const bend = this.#isLevel ? turn : Math.hypot(y * dz - z * dy, z * dx - x * dz, turn);
    return bend / (squared * Math.sqrt(squared)) || 0;
  }
}

/** A caller's pieces, or one curve, once each is seen to start where the one before it ends. */
export function checkedPieces(pieces: PhCurve | readonly PhCurve[]): PhCurve[] {
  const checked = [pieces].flat().map(checkedCurve);
  if (checked.length === 0) throw new CurveError('a spline needs a piece or more');
  for (let k = 1; k < checked.length; k++) {
    const [before, after] = [checked[k - 1].points, checked[k].points];
    const gap = distance(before[before.length - 1], after[0]);
    if (gap <= JOINT_GAP * Math.max(reachOf(before), reachOf(after))) continue;
    throw new CurveError(`piece ${k} starts ${gap.toPrecision(3)} away from the end of piece ${k - 1}`);
  }
  return checked;
}

/** The parameter t at which a curve's arc length is `length`: the inverse of `arcLength`. */
export function parameterAt(curve: PhCurve, length: number): number {
  const spline = new SplineByLength([checkedCurve(curve)]);
  checkNumbers('the length', [length]);
  if (length < 0 || length > spline.length * (1 + 1e-12)) {
    throw new CurveError(`the length must be from 0 to the curve's ${spline.length}: got ${length}`);
  }
  return spline.parameterIn(spline.sections.findLast(({ start }) => start <= length) ?? spline.sections[0], length);
}
