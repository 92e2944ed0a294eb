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
import { cross, dot, minus, norm, ORIGIN, plus, times, type Vec3 } from '../math/vector.js';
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

/** Fills in the middle coefficient, zero in `a`, so that the curve spans `chord`: it completes a square in ∫ A ⋆ A. */
export function withMiddle(a: readonly Quaternion[], chord: Vec3, guide: Quaternion): Quaternion[] {
  const m = a.length - 1;
  const moments = a.map((_, j) => a.reduce((total, value, k) => sum(total, value, gram(m, j, k)), ZERO));
  const reached = a.reduce((total, value, j) => plus(total, star(value, moments[j])), ORIGIN);
  const [moment, g] = [moments[m / 2], gram(m, m / 2, m / 2)];
  const root = starRoot(plus(times(minus(chord, reached), g), star(moment, moment)), guide);
  return a.with(m / 2, scaled(sum(root, moment, -1), 1 / g));
}

/** Each round of the search looks this many steps to either side, and the next takes steps that much shorter. */
const SEARCH = { steps: 8, rounds: 9 };

/**
 * The PH quintic with these points and velocities at its ends that is nearest to a PH cubic: of the family's two free
 * angles, one is searched and the other follows, for the least |A₀ − 2A₁ + A₂|. Coplanar data give a planar curve.
 */
export function quinticInSpace(start: Tangent, end: Tangent): PhCurve {
  const guide = guideFor(start, end);
  const chord = minus(end.point, start.point);
  const [a0, a2] = [starRoot(start.velocity, guide), starRoot(end.velocity, guide)];
  const preimageAt = (angle: number): Quaternion[] => {
    const turned = product(a2, [Math.cos(angle), Math.sin(angle), 0, 0]);
    const middle = sum(a0, turned);
    return withMiddle([a0, ZERO, turned], chord, inner(middle, middle) > 0 ? middle : guide);
  };
  const bendAt = (angle: number): number => {
    const [first, middle, last] = preimageAt(angle);
    const bend = sum(sum(first, last), middle, -2);
    return inner(bend, bend);
  };
  const best = (angles: number[]): number => angles.reduce((a, b) => (bendAt(b) < bendAt(a) ? b : a));
  const volume = dot(cross(start.velocity, end.velocity), chord);
  const isCoplanar = Math.abs(volume) <= 1e-9 * norm(start.velocity) * norm(end.velocity) * norm(chord);
  let angle = best([0, Math.PI]);
  for (let round = 1; round <= SEARCH.rounds && !isCoplanar; round++) {
    const step = Math.PI / SEARCH.steps ** round;
    angle = best(Array.from({ length: 2 * SEARCH.steps + 1 }, (_, k) => angle + (k - SEARCH.steps) * step));
  }
  return curveBetween(preimageAt(angle), start.point, end.point);
}

/** The PH curve of degree 9 with these points, velocities and accelerations at its ends. No velocity is zero. */
export function nonicInSpace(start: Jet, end: Jet): PhCurve {
  const guide = guideFor(start, end);
  const [a0, a4] = [starRoot(start.velocity, guide), starRoot(end.velocity, guide)];
  // r″(0) = 8 A₀ ⋆ (A₁ − A₀), and x = −v A i / |A|² is the shortest solution of A ⋆ x = v.
  const beside = (a: Quaternion, v: Vec3, side: number): Quaternion =>
    sum(a, product(product(pure(v), a), I), -side / (8 * inner(a, a)));
  const a = [a0, beside(a0, start.acceleration, 1), ZERO, beside(a4, end.acceleration, -1), a4];
  return curveBetween(withMiddle(a, minus(end.point, start.point), guide), start.point, end.point);
}
