import { basisAt } from './bernstein.js';
import { leastSquares } from './least-squares.js';

/** A quadrature rule on [0, 1]. */
export interface QuadratureRule {
  readonly nodes: readonly number[];
  readonly weights: readonly number[];
}

/** The Legendre polynomial of degree `m`, and its slope. */
function legendre(m: number, x: number): [value: number, slope: number] {
  let [before, value] = [1, x];
  for (let k = 2; k <= m; k++) [before, value] = [value, ((2 * k - 1) * x * value - (k - 1) * before) / k];
  return [value, (m * (before - x * value)) / (1 - x * x)];
}

/** The Gauss–Legendre rule with `m` nodes, exact up to degree 2m − 1. */
export function gaussLegendre(m: number): QuadratureRule {
  const roots = Array.from({ length: m }, (_, k) => {
    // This estimate has two digits, and each of Newton's steps doubles them.
    let x = -Math.cos((Math.PI * (k + 0.75)) / (m + 0.5));
    for (let step = 0; step < 5; step++) {
      const [value, slope] = legendre(m, x);
      x -= value / slope;
    }
    return x;
  });
  return {
    nodes: roots.map((x) => (x + 1) / 2),
    weights: roots.map((x) => 1 / ((1 - x * x) * legendre(m, x)[1] ** 2)),
  };
}

/** The closed Newton–Cotes rule with `m` ≥ 2 nodes, exact up to degree m − 1, or m if that is odd. */
export function newtonCotes(m: number): QuadratureRule {
  const nodes = Array.from({ length: m }, (_, k) => k / (m - 1));
  // Each Bernstein basis function of degree m − 1 has the integral 1/m.
  const basis = nodes.map((t) => basisAt(m - 1, t));
  return { nodes, weights: leastSquares(basis, new Array(m).fill(1 / m)) };
}

export function applyRule({ nodes, weights }: QuadratureRule, f: (t: number) => number, from = 0, to = 1): number {
  let sum = 0;
  for (let k = 0; k < nodes.length; k++) sum += weights[k] * f(from + (to - from) * nodes[k]);
  return sum * (to - from);
}

const GAUSS = gaussLegendre(8);

/**
 * The integral of `f`, by halving until each part's two estimates agree within `tolerance`, or to rounding.
 * A kink or a spike can hide between the nodes, so cut the interval there first.
 */
export function integrate(f: (t: number) => number, from: number, to: number, tolerance: number): number {
  const refine = (a: number, b: number, whole: number): number => {
    const middle = (a + b) / 2;
    const [left, right] = [applyRule(GAUSS, f, a, middle), applyRule(GAUSS, f, middle, b)];
    const isRough = Math.abs(left + right - whole) > Math.max(tolerance, 64 * Number.EPSILON * Math.abs(whole));
    return isRough ? refine(a, middle, left) + refine(middle, b, right) : left + right;
  };
  return refine(from, to, applyRule(GAUSS, f, from, to));
}
