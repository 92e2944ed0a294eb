// Hermite interpolation in space. Each equation A ⋆ A = v has a circle of roots. Taking the one nearest to the root of
// the mean velocity keeps the preimage closest to a constant, and makes the result turn with its data.
import { binomials } from '../math/bernstein.js';
import {
  I,
  inner,
  ONE,
  product,
  pure,
  type Quaternion,
  scaled,
  star,
  starRoot,
  sum,
  ZERO,
} from '../math/quaternion.js';
import type { Jet } from '../math/rational.js';
import { minus, norm, ORIGIN, plus, times, type Vec3 } from '../math/vector.js';
import { curveBetween } from './construct.js';
import type { PhCurve } from './curve.js';

type Tangent = Pick<Jet, 'point' | 'velocity'>;

function guideFor(start: Tangent, end: Tangent): Quaternion {
  const heading = [plus(start.velocity, end.velocity), minus(end.point, start.point)].find((v) => norm(v) > 0);
  return starRoot(heading ?? start.velocity, ONE);
}

/** The integral of the product of the Bernstein basis functions `j` and `k` of degree `m`. */
export function gram(m: number, j: number, k: number): number {
  return (binomials(m)[j] * binomials(m)[k]) / (binomials(2 * m)[j + k] * (2 * m + 1));
}

/** Fills in the middle coefficient, zero in `a`, so that the curve reaches its end: it completes a square in ∫ A ⋆ A. */
function joinEnds(a: readonly Quaternion[], start: Vec3, end: Vec3, guide: Quaternion): PhCurve {
  const m = a.length - 1;
  const moments = a.map((_, j) => a.reduce((total, value, k) => sum(total, value, gram(m, j, k)), ZERO));
  const reached = a.reduce((total, value, j) => plus(total, star(value, moments[j])), ORIGIN);
  const [moment, g] = [moments[m / 2], gram(m, m / 2, m / 2)];
  const root = starRoot(plus(times(minus(minus(end, start), reached), g), star(moment, moment)), guide);
  return curveBetween(a.with(m / 2, scaled(sum(root, moment, -1), 1 / g)), start, end);
}

/** The PH quintic with these points and velocities at its ends. */
export function quinticInSpace(start: Tangent, end: Tangent, guide = guideFor(start, end)): PhCurve {
  return joinEnds(
    [starRoot(start.velocity, guide), ZERO, starRoot(end.velocity, guide)],
    start.point,
    end.point,
    guide,
  );
}

/** The PH curve of degree 9 with these points, velocities and accelerations at its ends. No velocity is zero. */
export function nonicInSpace(start: Jet, end: Jet): PhCurve {
  const guide = guideFor(start, end);
  const [a0, a4] = [starRoot(start.velocity, guide), starRoot(end.velocity, guide)];
  // r″(0) = 8 A₀ ⋆ (A₁ − A₀), and x = −v A i / |A|² is the shortest solution of A ⋆ x = v.
  const beside = (a: Quaternion, v: Vec3, side: number): Quaternion =>
    sum(a, product(product(pure(v), a), I), -side / (8 * inner(a, a)));
  const a = [a0, beside(a0, start.acceleration, 1), ZERO, beside(a4, end.acceleration, -1), a4];
  return joinEnds(a, start.point, end.point, guide);
}
