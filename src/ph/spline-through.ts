// The C² spline of PH quintics through given points. Its preimage is a C¹ quadratic B-spline with one control point Z
// for each span, and each span's ∫ A ⋆ A = Δp is a quadratic equation in its own Z and those of its two neighbours.
import { isLevel } from '../math/bezier.js';
import { fromXy, sqrt } from '../math/complex.js';
import { inner, ONE, product, type Quaternion, scaled, star, starRoot, sum, ZERO } from '../math/quaternion.js';
import { minus, norm, ORIGIN, plus, times, type Vec3 } from '../math/vector.js';
import { CurveError, checkedPoint, checkOptions, type Point, SMALLEST } from './checks.js';
import { curveBetween, embed } from './construct.js';
import { lineBetween, type PhCurve } from './curve.js';
import { gram } from './hermite-space.js';

export interface SplineThroughOptions {
  /** Whether it goes on from the last point to the first, as smoothly as everywhere else. */
  readonly closed?: boolean;
  /** The interval of the spline's parameter that each piece takes: the length of its chord (the default), or 1. */
  readonly spacing?: 'chord' | 'uniform';
}

/** The equations are diagonally dominant, so each Gauss–Seidel sweep gains about half a digit. */
const MOST_SWEEPS = 500;
const CONVERGED = 1e-14;

/** One piece's Bernstein coefficient of the preimage, as `share` · Z + `rest`. */
interface PreimageTerm {
  readonly share: number;
  readonly rest: Quaternion;
}

/** A PH quintic from each point to the next, joined with continuous first and second derivatives. */
export function splineThrough(through: readonly Point[], options: SplineThroughOptions = {}): PhCurve[] {
  const { closed, spacing } = checkedOptions(options);
  const points = checkedNodes(through, closed);
  if (points.length === 2) return [lineBetween(points[0], points[1])];
  const chords = points.slice(1).map((point, k) => minus(point, points[k]));
  const spans = chords.map((chord) => (spacing === 'chord' ? norm(chord) : 1));
  const velocities = chords.map((chord, k) => times(chord, 1 / spans[k]));
  const rootNear = isLevel(points) ? planarRootNear : starRoot;
  const last = chords.length - 1;

  // Each root is taken nearest to that of the polygon, which gives the solution without loops.
  const guides: Quaternion[] = [];
  for (const velocity of velocities) guides.push(rootNear(velocity, guides.at(-1) ?? ONE));
  // Once round a closed spline, the preimage comes back turned about i. In the plane that is a change of sign at most.
  const twist = product(inverseOf(guides[0]), rootNear(velocities[0], guides[last]));
  const controls = [...guides];

  const joint = (k: number, side: -1 | 1): PreimageTerm | undefined => {
    const other = (k + side + chords.length) % chords.length;
    const wraps = other !== k + side;
    if (wraps && !closed) return undefined;
    const control = wraps ? product(controls[other], side > 0 ? twist : inverseOf(twist)) : controls[other];
    const share = spans[other] / (spans[other] + spans[k]);
    return { share, rest: scaled(control, 1 - share) };
  };
  const termsOf = (k: number): PreimageTerm[] => {
    const [start, end] = [joint(k, -1), joint(k, 1)];
    return [start ?? freeEnd(end), { share: 1, rest: ZERO }, end ?? freeEnd(start)];
  };

  for (let sweep = 0, change = 1; !(change < CONVERGED); sweep++) {
    if (sweep === MOST_SWEEPS) throw new CurveError('no spline was found: add points where the polygon turns sharply');
    change = 0;
    for (const [k, old] of controls.entries()) {
      controls[k] = controlFor(termsOf(k), velocities[k], (square) => rootNear(square, guides[k]));
      const shift = sum(controls[k], old, -1);
      change = Math.max(change, Math.sqrt(inner(shift, shift) / Math.max(inner(old, old), norm(velocities[k]))));
    }
  }
  return controls.map((control, k) => {
    const preimage = termsOf(k).map(({ share, rest }) => scaled(sum(rest, control, share), Math.sqrt(spans[k])));
    return curveBetween(preimage, points[k], points[k + 1]);
  });
}

/** The Z for which a piece's mean velocity is `velocity`. With g Z ⋆ Z + 2 Z ⋆ M + C for that, it completes the square. */
function controlFor(terms: readonly PreimageTerm[], velocity: Vec3, rootOf: (square: Vec3) => Quaternion): Quaternion {
  let [g, m, c] = [0, ZERO, ORIGIN];
  for (const [j, a] of terms.entries()) {
    for (const [k, b] of terms.entries()) {
      const weight = gram(2, j, k);
      g += weight * a.share * b.share;
      m = sum(m, b.rest, weight * a.share);
      c = plus(c, times(star(a.rest, b.rest), weight));
    }
  }
  return scaled(sum(rootOf(plus(times(minus(velocity, c), g), star(m, m))), m, -1), 1 / g);
}

/** An open spline ends in PH cubics, whose preimage is linear: A₀ = 2Z − A₂. */
const freeEnd = ({ share, rest }: PreimageTerm = { share: 1, rest: ZERO }): PreimageTerm => ({
  share: 2 - share,
  rest: scaled(rest, -1),
});

const inverseOf = (a: Quaternion): Quaternion => scaled([a[0], -a[1], -a[2], -a[3]], 1 / inner(a, a));

function planarRootNear(square: Vec3, guide: Quaternion): Quaternion {
  const root = embed(sqrt(fromXy(square)));
  return inner(root, guide) < 0 ? scaled(root, -1) : root;
}

function checkedOptions(options: SplineThroughOptions): Required<SplineThroughOptions> {
  checkOptions(options, ['closed', 'spacing']);
  const { closed = false, spacing = 'chord' } = options;
  if (typeof closed !== 'boolean') throw new CurveError(`closed must be true or false: got ${JSON.stringify(closed)}`);
  if (spacing !== 'chord' && spacing !== 'uniform') throw new CurveError("spacing must be 'chord' or 'uniform'");
  return { closed, spacing };
}

/** The points, and for a closed spline the first again. A caller may have repeated it, to within rounding. */
function checkedNodes(through: readonly Point[], closed: boolean): Vec3[] {
  if (!Array.isArray(through)) throw new CurveError('the points must be a list of [x, y] or [x, y, z]');
  const points = through.map((point, k) => checkedPoint(`point ${k}`, point));
  const gap = (a: number, b: number): number => norm(minus(points[a], points[b]));
  if (closed && points.length > 2 && gap(0, points.length - 1) <= 1e-9 * gap(0, 1)) points.pop();
  if (points.length < (closed ? 3 : 2)) throw new CurveError('a spline needs two points, and a closed one three');
  const repeat = points.findIndex((_, k) => k > 0 && gap(k, k - 1) < SMALLEST);
  if (repeat >= 0) throw new CurveError(`point ${repeat} is the same as the one before it`);
  return closed ? [...points, points[0]] : points;
}
