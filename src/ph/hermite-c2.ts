import { dot, minus, norm, plus, times, type Vec4 } from '../math/vector4.js';

/** A curve's position and its first two derivatives at one parameter. */
export interface HermiteJet {
  readonly point: Vec4;
  readonly first: Vec4;
  readonly second: Vec4;
}

/** A PH curve on 0 ≤ t ≤ 1 in the power basis, which is the quickest to evaluate. */
export interface PowerCurve {
  /** The x, y and z of each coefficient, from the constant term up. */
  readonly position: number[];
  /** The fourth coordinate, from the constant term up. */
  readonly w: number[];
  /** The arc length s(t) in all four, from the constant term up. */
  readonly arc: number[];
}

/**
 * The PH curve of degree 9 that meets two jets, which lie `span` apart in their own parameter (Šír and Jüttler 2007).
 *
 * The hodograph is A n A*, with a quartic preimage A of pure quaternions and n the mean direction of travel. For
 * planar data that is the complex preimage. Written as 2(A·n)A − |A|²n it has the length |A|² in any number of
 * dimensions, and here it has four. A tangent that vanishes or points against n gives NaN coefficients.
 */
export function hermiteC2(start: HermiteJet, end: HermiteJet, span: number): PowerCurve {
  const n = meanDirection(start.first, end.first);
  const a0 = squareRoot(times(start.first, span), n);
  const a4 = squareRoot(times(end.first, span), n);
  const a1 = quotient(sum(start.first, span, start.second, (span * span) / 8), a0, n);
  const a3 = quotient(sum(end.first, span, end.second, (-span * span) / 8), a4, n);

  // ∫ A n A* dt = Δp is a quadratic in A₂: (18/35)(A₂ + B)² = 9Δp + (18/35)B² − the terms without A₂.
  const b = sum(plus(a0, a4), 5 / 12, plus(a1, a3), 5 / 6);
  let square = sum(minus(end.point, start.point), 35 / 2, star(b, b, n), 1);
  square = sum(square, 1, star(a0, sum(plus(a0, a1), 35, sum(a3, 5, a4, 1), 1), n), -1 / 18);
  square = sum(square, 1, star(a4, sum(plus(a4, a3), 35, a1, 5), n), -1 / 18);
  square = sum(square, 1, star(a1, sum(a1, 20, a3, 16), n), -1 / 18);
  square = sum(square, 1, star(a3, a3, n), -20 / 18);
  const a2 = minus(squareRoot(square, n), b);

  return integrate(start.point, toPowerBasis(a0, a1, a2, a3, a4), n);
}

function sum(a: Vec4, p: number, b: Vec4, q: number): Vec4 {
  return [a[0] * p + b[0] * q, a[1] * p + b[1] * q, a[2] * p + b[2] * q, a[3] * p + b[3] * q];
}

/** A ⋆ B = (A n B* + B n A*)/2 for pure quaternions. */
function star(a: Vec4, b: Vec4, n: Vec4): Vec4 {
  const p = dot(b, n);
  const q = dot(a, n);
  const r = dot(a, b);
  return [
    a[0] * p + b[0] * q - n[0] * r,
    a[1] * p + b[1] * q - n[1] * r,
    a[2] * p + b[2] * q - n[2] * r,
    a[3] * p + b[3] * q - n[3] * r,
  ];
}

/** The A with A ⋆ A = h that lies on the side of n. */
function squareRoot(h: Vec4, n: Vec4): Vec4 {
  const size = norm(h);
  const scale = 1 / Math.sqrt(2 * (size + dot(h, n)));
  return sum(h, scale, n, size * scale);
}

/** The B with A ⋆ B = h. */
function quotient(h: Vec4, a: Vec4, n: Vec4): Vec4 {
  const an = dot(a, n);
  const bn = dot(a, h) / dot(a, a);
  return sum(sum(h, 1, a, -bn), 1 / an, n, 2 * bn - dot(h, n) / an);
}

function meanDirection(a: Vec4, b: Vec4): Vec4 {
  let mean = sum(a, 1 / norm(a), b, 1 / norm(b));
  // Opposite tangents leave any direction across them.
  if (norm(mean) < 1e-6) mean = [a[1], -a[0], a[3], -a[2]];
  return times(mean, 1 / norm(mean));
}

function toPowerBasis(a0: Vec4, a1: Vec4, a2: Vec4, a3: Vec4, a4: Vec4): Vec4[] {
  const d0 = minus(a1, a0);
  const d1 = minus(a2, a1);
  const d2 = minus(a3, a2);
  const d3 = minus(a4, a3);
  return [a0, times(d0, 4), sum(d1, 6, d0, -6), sum(plus(d0, d2), 4, d1, -8), sum(minus(d3, d0), 1, minus(d1, d2), 3)];
}

/** Copying these makes arrays of doubles at their full size, which is several times quicker than growing them. */
const BLANK = {
  position: Array.from({ length: 30 }, () => Number.NaN),
  arc: Array.from({ length: 10 }, () => Number.NaN),
};

/** Integrates the hodograph 2(A·n)A − |A|²n and the speed σ = |A|², term by term. */
function integrate(start: Vec4, preimage: readonly Vec4[], n: Vec4): PowerCurve {
  const position = BLANK.position.slice();
  const arc = BLANK.arc.slice();
  for (let axis = 0; axis < 3; axis++) position[axis] = start[axis];
  arc[0] = 0;
  const hasW = preimage.some((a) => a[3] !== 0);
  const w = hasW ? BLANK.arc.slice() : [0, 0];
  w[0] = start[3];
  for (let power = 1; power <= 9; power++) {
    let x = 0;
    let y = 0;
    let z = 0;
    let dw = 0;
    let speed = 0;
    for (let i = Math.max(0, power - 5); i <= Math.min(4, power - 1); i++) {
      const a = preimage[i];
      const b = preimage[power - 1 - i];
      const along = 2 * dot(b, n);
      x += a[0] * along;
      y += a[1] * along;
      z += a[2] * along;
      dw += a[3] * along;
      speed += dot(a, b);
    }
    position[3 * power] = (x - speed * n[0]) / power;
    position[3 * power + 1] = (y - speed * n[1]) / power;
    position[3 * power + 2] = (z - speed * n[2]) / power;
    if (hasW) w[power] = (dw - speed * n[3]) / power;
    arc[power] = speed / power;
  }
  return { position, w, arc };
}
