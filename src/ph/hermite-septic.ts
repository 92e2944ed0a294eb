// G²[C¹] Hermite interpolation in the plane by PH curves of degree 7 (Jüttler 2001, §3), with a complex preimage.
import { abs, arg, type Complex, fromXy, polar, product, quotient, scaled, sqrt, sum } from '../math/complex.js';
import { complexRoots } from '../math/complex-roots.js';
import { minus, type Vec3 } from '../math/vector.js';
import { curveBetween, embed } from './construct.js';
import type { PhCurve } from './curve.js';
import { gram } from './hermite-space.js';

export interface CurvedEnd {
  readonly point: Vec3;
  readonly velocity: Vec3;
  /** Positive to the left. */
  readonly curvature: number;
}

type Mu = readonly [mu0: number, mu1: number];

/** The coefficients of 1, μ₀, μ₁, μ₀², μ₀μ₁ and μ₁². */
type Conic = readonly number[];

/** The interpolants of one kind, before the two parameters that bring them to the end point are chosen. */
interface Family {
  /** The end point's error along the bisector of the tangents, R in (3.10). It has no term in μ₀μ₁. */
  readonly along: Conic;
  /** The error across it, Q in (3.10). It has no square terms. */
  readonly across: Conic;
  /** The parameters for which the preimage is nearest to linear. */
  readonly natural: Mu;
  preimageAt(mu: Mu): Complex[];
}

/** Steps 1 and 2 of Table 1. `kind` is the sign of τ₁ / τ₀ in (3.8). Lengths are taken in the mean end speed. */
function familyOf(start: CurvedEnd, end: CurvedEnd, kind: 1 | -1): Family {
  const [d0, d1] = [fromXy(start.velocity), fromXy(end.velocity)];
  const unit = (abs(d0) + abs(d1)) / 2;
  const phi = arg(quotient(d1, d0)) / 2;
  const frame = polar(unit, arg(d0) + phi);
  const [e0, e1] = [polar(1, -phi / 2), polar(1, phi / 2)];
  const [tau0, tau1] = [Math.sqrt(abs(d0) / unit), kind * Math.sqrt(abs(d1) / unit)];
  // κ = 2 Im(z̄ z′) / |z|⁴ fixes how far the inner coefficients stand off the rays through the outer ones.
  const [rho0, rho1] = [(start.curvature * unit * tau0 ** 3) / 6, (-end.curvature * unit * tau1 ** 3) / 6];
  const inFrame = ([mu0, mu1]: Mu): Complex[] => [
    scaled(e0, tau0),
    product(e0, [mu0 + mu1, rho0]),
    product(e1, [mu0 - mu1, rho1]),
    scaled(e1, tau1),
  ];
  const fixed = inFrame([0, 0]);
  const [by0, by1] = [1, -1].map((sign): Complex[] => [[0, 0], e0, scaled(e1, sign), [0, 0]]);
  const terms = [
    sum(integralOf(fixed, fixed), scaled(quotient(fromXy(minus(end.point, start.point)), frame), -1)),
    scaled(integralOf(fixed, by0), 2),
    scaled(integralOf(fixed, by1), 2),
    integralOf(by0, by0),
    scaled(integralOf(by0, by1), 2),
    integralOf(by1, by1),
  ];
  return {
    along: terms.map((term) => term[0]),
    across: terms.map((term) => term[1]),
    natural: [(tau0 + tau1) / 2, (tau0 - tau1) / 6],
    preimageAt: (mu) => inFrame(mu).map((z) => product(z, sqrt(frame))),
  };
}

/** ∫ a b dt for two cubics. */
function integralOf(a: readonly Complex[], b: readonly Complex[]): Complex {
  let total: Complex = [0, 0];
  for (let j = 0; j < 4; j++)
    for (let k = 0; k < 4; k++) total = sum(total, scaled(product(a[j], b[k]), gram(3, j, k)));
  return total;
}

/** A conic's value, and its two slopes. */
function conicAt(c: Conic, [x, y]: Mu): Vec3 {
  const value = c[0] + x * (c[1] + c[3] * x + c[4] * y) + y * (c[2] + c[5] * y);
  return [value, c[1] + 2 * c[3] * x + c[4] * y, c[2] + c[4] * x + 2 * c[5] * y];
}

/** Newton's method doubles the digits at a simple solution, and gains one bit a step at a double one. */
const NEWTON_STEPS = 30;

/** Step 3 of Table 1: Newton's method on both equations. Undefined if it finds no solution from `seed`. */
function solveFrom({ along, across }: Family, seed: Mu): Mu | undefined {
  let mu = seed;
  for (let step = 0; step < NEWTON_STEPS; step++) {
    const [[r, r0, r1], [q, q0, q1]] = [conicAt(along, mu), conicAt(across, mu)];
    const noise = 8 * Number.EPSILON * (1 + Math.abs(along[0]) + mu[0] ** 2 + mu[1] ** 2);
    if (Math.abs(r) <= noise && Math.abs(q) <= noise) return mu;
    const det = r0 * q1 - r1 * q0;
    // On straight data Q says nothing, and μ₁ stays as it is.
    const isStraight = Math.hypot(q, q0, q1) <= noise;
    mu = isStraight ? [mu[0] - r / r0, mu[1]] : [mu[0] - (r * q1 - r1 * q) / det, mu[1] - (r0 * q - r * q0) / det];
  }
  return undefined;
}

/** The real parts of the roots of (3.12), which comes of putting μ₀ = −(a + c μ₁) / (b + e μ₁) from Q into R. */
function quarticRoots({ along: r, across: [a, b, c, , e] }: Family): number[] {
  const quartic = [
    r[0] * b * b - r[1] * a * b + r[3] * a * a,
    2 * r[0] * b * e + r[2] * b * b - r[1] * (a * e + b * c) + 2 * r[3] * a * c,
    r[0] * e * e + 2 * r[2] * b * e + r[5] * b * b - r[1] * c * e + r[3] * c * c,
    r[2] * e * e + 2 * r[5] * b * e,
    r[5] * e * e,
  ];
  return complexRoots(quartic.map((value) => [value, 0])).map(([re]) => re);
}

function solutionsOf(family: Family): Mu[] {
  const r = family.along;
  const isStraight = family.across.every((value) => Math.abs(value) <= 8 * Number.EPSILON);
  // On symmetric data (3.11) is 0 / 0, so μ₀ comes from R instead, and Newton's method sorts out the candidates.
  const seeds = (isStraight ? [family.natural[1]] : quarticRoots(family)).flatMap((mu1) => {
    const half = r[1] / (2 * r[3]);
    const spread = Math.sqrt(Math.max(0, half ** 2 - conicAt(r, [0, mu1])[0] / r[3]));
    return [spread, -spread].map((shift): Mu => [shift - half, mu1]);
  });
  const found = seeds.map((seed) => solveFrom(family, seed)).filter((mu) => mu !== undefined);
  const isSame = (a: Mu, b: Mu): boolean => Math.hypot(a[0] - b[0], a[1] - b[1]) < 1e-5 * (1 + Math.hypot(...a));
  return found.filter((mu, k) => !found.slice(0, k).some((other) => isSame(mu, other)));
}

/** Those of every real interpolant: at most four of each kind. Straight data has endless ones, of which these are a few. */
export function septicPreimages(start: CurvedEnd, end: CurvedEnd): Complex[][] {
  const families = [familyOf(start, end, 1), familyOf(start, end, -1)];
  return families.flatMap((family) => solutionsOf(family).map(family.preimageAt));
}

/** The interpolant that follows a smooth curve over a short step: the third of the first kind (Theorem 4.12). */
export function regularSeptic(start: CurvedEnd, end: CurvedEnd): PhCurve | undefined {
  const family = familyOf(start, end, 1);
  const mu = solveFrom(family, family.natural);
  return mu && curveBetween(family.preimageAt(mu).map(embed), start.point, end.point);
}
