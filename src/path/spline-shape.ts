import type { SplineMove } from '../job/job.js';
import { integral, powersOf, restrict, scale } from '../math/bernstein.js';
import { coordinatesOf, restrictCurve } from '../math/bezier.js';
import { distance, dot, norm, type Vec4 } from '../math/vector4.js';
import type { PhCurve } from '../ph/curve.js';
import type { HermiteJet, PowerCurve } from '../ph/hermite-c2.js';
import { ArcLengthSampler } from './arc-length-sampler.js';
import { byArcLength, jetAt, powerCurveOf, valueAt } from './piece.js';
import { chordLength, type Shape } from './shape.js';
import { phPiecesOf } from './splines.js';

/** Two pieces whose tangents and curvatures agree to this share join smoothly. */
const SMOOTH = 1e-6;
/** A curve may start or end with σ = 0, where only its neighbourhood has a direction. */
const NEAR_END = 1e-9;
const LEAST_CHORDS = 4;

/** A spline's PH pieces, as one shape for each run of them that has continuous curvature. All lie at one `w`. */
export function splineShapesOf(move: SplineMove, w: number, tolerance: number): Shape[] {
  const runs: PhCurve[][] = [];
  let end: HermiteJet | undefined;
  for (const curve of phPiecesOf(move, tolerance)) {
    const power = inPowerBasis(curve, w);
    if (end && isSmooth(end, unitJetAt(power, 0))) runs[runs.length - 1].push(curve);
    else runs.push([curve]);
    end = unitJetAt(power, 1);
  }
  return runs.map((run) => new SplineShape(run, w));
}

class SplineShape implements Shape {
  readonly length: number;
  readonly startDirection: Vec4;
  readonly endDirection: Vec4;
  readonly #curves: readonly PhCurve[];
  readonly #pieces: readonly (PowerCurve & { length: number })[];
  readonly #sampler: ArcLengthSampler;
  readonly #w: number;

  constructor(curves: readonly PhCurve[], w: number) {
    this.#w = w;
    const starts: number[] = [];
    let length = 0;
    this.#curves = curves;
    this.#pieces = curves
      .map((curve) => inPowerBasis(curve, w))
      .map((curve) => ({ ...curve, length: valueAt(curve.arc, 1) }));
    for (const piece of this.#pieces) {
      starts.push(length);
      length += piece.length;
    }
    this.#sampler = new ArcLengthSampler({ pieces: this.#pieces, starts });
    this.length = length;
    this.startDirection = this.jetAt(0).first;
    this.endDirection = this.jetAt(length).first;
  }

  jetAt(place: number): HermiteJet {
    const [index, t] = this.#locate(place);
    return unitJetAt(this.#pieces[index], t);
  }

  chords(from: number, to: number, tolerance: number, longest: number, visit: (point: Vec4) => void): void {
    for (const [index, low, high] of this.#parts(from, to)) {
      const piece = this.#pieces[index];
      const cut = (a: number, start: HermiteJet, b: number, end: HermiteJet, chords: number): void => {
        const middle = unitJetAt(piece, (a + b) / 2);
        const length = valueAt(piece.arc, b) - valueAt(piece.arc, a);
        const bend = Math.max(norm(start.second), norm(middle.second), norm(end.second));
        const isShort = chords <= 1 && length <= chordLength(bend, tolerance, longest);
        if (isShort || length <= 2 * tolerance) visit(end.point);
        else {
          cut(a, start, (a + b) / 2, middle, chords / 2);
          cut((a + b) / 2, middle, b, end, chords / 2);
        }
      };
      cut(low, unitJetAt(piece, low), high, unitJetAt(piece, high), LEAST_CHORDS * (high - low));
    }
  }

  curves(from: number, to: number): PowerCurve[] {
    return this.#parts(from, to).map(([index, low, high]) => {
      if (low === 0 && high === 1) return this.#pieces[index];
      const { points, speed } = this.#curves[index];
      const part = { points: restrictCurve(points, low, high), speed: scale(restrict(speed, low, high), high - low) };
      return inPowerBasis(part, this.#w);
    });
  }

  /** Each piece between two places, with its range of parameters. */
  #parts(from: number, to: number): [index: number, low: number, high: number][] {
    const [[first, low], [last, high]] = [this.#locate(from), this.#locate(to)];
    const parts: [number, number, number][] = [];
    for (let i = first; i <= last; i++) parts.push([i, i === first ? low : 0, i === last ? high : 1]);
    return parts.filter(([, a, b]) => b > a);
  }

  #locate(place: number): [index: number, t: number] {
    if (place === 0) return [0, 0];
    if (place === this.length) return [this.#pieces.length - 1, 1];
    this.#sampler.moveTo(Float64Array.of(place), 0);
    return [this.#sampler.index, this.#sampler.t];
  }
}

function unitJetAt(curve: PowerCurve, t: number): HermiteJet {
  const jet = jetAt(curve, t);
  const isStill = norm(jet.first) < NEAR_END * valueAt(curve.arc, 1);
  return { ...byArcLength(isStill ? jetAt(curve, t + (t < 0.5 ? 1e-4 : -1e-4)) : jet), point: jet.point };
}

function isSmooth(a: HermiteJet, b: HermiteJet): boolean {
  const isTangent = dot(a.first, b.first) > 0 && distance(a.first, b.first) < SMOOTH;
  return isTangent && distance(a.second, b.second) < SMOOTH * (1 + norm(a.second));
}

function inPowerBasis({ points, speed }: Pick<PhCurve, 'points' | 'speed'>, w: number): PowerCurve {
  const [x, y, z] = coordinatesOf(points).map(powersOf);
  const position = x.flatMap((_, i) => [x[i], y[i], z[i]]);
  return powerCurveOf(position, powersOf(integral(speed)), [w, 0]);
}
