// Polynomial bounds on the speed of a planar cubic (Šír and Jüttler, Lifting cubics into (Minkowski) space).
// With c′ = f g for two linear complex polynomials, φ₁ = |f|², φ₂ = |g|² and p̃ = f ḡ. Unlike the paper's roots ξ₁ and
// ξ₂, these factors exist for parabolas, lines and cusps too.
import { add, mean, type Polynomial, scale } from '../math/bernstein.js';
import { type Bezier, hodographOf } from '../math/bezier.js';
import {
  abs,
  type Complex,
  conjugate,
  difference,
  fromXy,
  product,
  quotient,
  scaled,
  sqrt,
  sum,
} from '../math/complex.js';

/** A linear polynomial, as its values at 0 and 1. */
type Linear = readonly [Complex, Complex];

export interface Factors {
  readonly f: Linear;
  readonly g: Linear;
  /** A bound on |c′ − f g|. */
  readonly miss: number;
}

/** Quadratics with lower ≤ |c′| ≤ upper. */
export interface SpeedBounds {
  readonly lower: Polynomial;
  readonly upper: Polynomial;
}

const ZERO: Complex = [0, 0];
const ONE: Complex = [1, 0];

function multiplied([a0, a1]: Linear, [b0, b1]: Linear): Complex[] {
  return [product(a0, b0), scaled(sum(product(a0, b1), product(a1, b0)), 0.5), product(a1, b1)];
}

const conjugated = ([a0, a1]: Linear): Linear => [conjugate(a0), conjugate(a1)];

/** Step 1 of Algorithm 1. A quadratic is taken as the cubic that it also is. */
export function factorsOf(curve: Bezier): Factors {
  const h = hodographOf(curve).map(fromXy);
  const p = h.length === 2 ? multiplied([h[0], h[1]], [ONE, ONE]) : h;
  const [f, g] = factorise(p);
  return { f, g, miss: Math.max(...multiplied(f, g).map((value, k) => abs(difference(value, p[k])))) };
}

function factorise([p0, p1, p2]: readonly Complex[]): [Linear, Linear] {
  const root = sqrt(difference(product(p1, p1), product(p0, p2)));
  const [q] = [sum(p1, root), difference(p1, root)].sort((a, b) => abs(b) - abs(a));
  const linear = (start: Complex, end: Complex): Linear => [start, end];
  if (abs(q) > Number.EPSILON * (abs(p0) + abs(p2))) return [linear(q, p2), linear(quotient(p0, q), ONE)];
  return abs(p0) > abs(p2) ? [linear(p0, ZERO), linear(ONE, ZERO)] : [linear(ZERO, p2), linear(ZERO, ONE)];
}

/** Σ of (18) and the better σ of (19), over [a, b] stretched to [0, 1]. They bound |f g|. */
export function liftedSpeeds(factors: Factors, a: number, b: number): SpeedBounds {
  const [f, g] = [factors.f, factors.g].map(([start, end]): Linear => {
    const at = (t: number): Complex => sum(scaled(start, 1 - t), scaled(end, t));
    return [at(a), at(b)];
  });
  const [phi1, phi2] = [f, g].map((factor) => multiplied(factor, conjugated(factor)).map(([re]) => re));
  const tau = Math.sqrt(mean(phi2) / mean(phi1));
  // Each Minkowski speed is a hodograph's component along its own mean.
  const [sigma1, sigma2] = [multiplied(f, g), multiplied(f, conjugated(g))].map((p) => {
    const centre = p.reduce(sum);
    return p.map((value) => product(value, conjugate(centre))[0] / (abs(centre) || 1));
  });
  return {
    lower: mean(sigma1) > mean(sigma2) ? sigma1 : sigma2,
    upper: add(scale(phi1, tau / 2), scale(phi2, 0.5 / tau)),
  };
}

/** The means of those two bounds, max(δ, δ̃) and √(𝒜(φ₁) 𝒜(φ₂)), in scalars: a job may have a million cubics. */
export function liftedMeans({ f, g }: Factors, a: number, b: number): [low: number, high: number] {
  const t = (a + b) / 2;
  // The variance of t over [a, b] turns the slopes into the second term of each mean.
  const spread = (b - a) ** 2 / 12;
  const dfx = f[1][0] - f[0][0];
  const dfy = f[1][1] - f[0][1];
  const dgx = g[1][0] - g[0][0];
  const dgy = g[1][1] - g[0][1];
  const fx = f[0][0] + t * dfx;
  const fy = f[0][1] + t * dfy;
  const gx = g[0][0] + t * dgx;
  const gy = g[0][1] + t * dgy;
  const xx = fx * gx + spread * dfx * dgx;
  const xy = fx * gy + spread * dfx * dgy;
  const yx = fy * gx + spread * dfy * dgx;
  const yy = fy * gy + spread * dfy * dgy;
  const phi1 = fx * fx + fy * fy + spread * (dfx * dfx + dfy * dfy);
  const phi2 = gx * gx + gy * gy + spread * (dgx * dgx + dgy * dgy);
  const delta = Math.max((xx - yy) ** 2 + (xy + yx) ** 2, (xx + yy) ** 2 + (yx - xy) ** 2);
  return [Math.sqrt(delta), Math.sqrt(phi1 * phi2)];
}
