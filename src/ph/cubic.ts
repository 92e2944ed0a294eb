// Planar PH cubics, which are all parts of Tschirnhausen's curve (Farouki and Sakkalis 1990, §4).
import { hodographOf } from '../math/bezier.js';
import { abs, arg, conjugate, difference, fromXy, product, quotient, scaled, sum } from '../math/complex.js';
import type { Vec3 } from '../math/vector.js';
import { CurveError, checkedBezier, checkedCubic, type Point, speedSlackOf } from './checks.js';
import { identify } from './identify.js';

export interface CubicPolygon {
  /** L₁, L₂ and L₃. */
  readonly legs: readonly number[];
  /** θ₁ and θ₂ in radians, measured on the left of travel. */
  readonly angles: readonly number[];
  /** Whether (14) holds: L₂ = √(L₁L₃) and θ₁ = θ₂. A straight cubic is PH even where it does not. */
  readonly isTschirnhausen: boolean;
}

export function cubicPolygonOf(points: readonly Point[]): CubicPolygon {
  const cubic = checkedCubic('the polygon test', points);
  const legs = hodographOf(cubic).map((leg) => scaled(fromXy(leg), 1 / 3));
  const sizes = legs.map(abs);
  // As complex numbers, the two conditions are one: Δp₁² = Δp₀ Δp₂.
  const miss = abs(difference(product(legs[1], legs[1]), product(legs[0], legs[2])));
  return {
    legs: sizes,
    angles: [1, 2].map((k) => Math.PI - arg(product(legs[k], conjugate(legs[k - 1])))),
    isTschirnhausen: miss <= 2 * speedSlackOf(cubic) * Math.max(...sizes),
  };
}

/**
 * Where a PH cubic lies on the standard form (31), x = r (τ² − 1) and y = side · r τ (τ² − 1) / √3. That form has its
 * origin at the crunode and its x-axis at `angle`.
 */
export interface Tschirnhausen {
  readonly r: number;
  readonly side: 1 | -1;
  readonly angle: number;
  /** The point at which the whole curve crosses itself. */
  readonly crunode: Vec3;
  /** The cubic's two parameters there (25), which are τ = −1 and τ = 1. It has a loop if both are in [0, 1]. */
  readonly crossings: readonly [number, number];
}

export function tschirnhausenOf(points: readonly Point[]): Tschirnhausen {
  const cubic = checkedBezier(points);
  const preimage = identify(cubic)?.preimage;
  if (preimage?.kind !== 'complex' || preimage.coefficients.length !== 2 || preimage.w.length !== 1) {
    throw new CurveError("only a planar PH cubic that is not straight is a part of Tschirnhausen's curve");
  }
  // With u + iv = K (t − ξ), the curve is r(0) + K² ((t − ξ)³ + ξ³) / 3.
  const [z0, z1] = preimage.coefficients;
  const k = difference(z1, z0);
  const k2 = product(k, k);
  const xi = scaled(quotient(z0, k), -1);
  const side = xi[1] < 0 ? -1 : 1;
  const spread = Math.sqrt(3) * Math.abs(xi[1]);
  const [x, y] = scaled(product(k2, sum([0, -8 * xi[1] ** 3], product(xi, product(xi, xi)))), 1 / 3);
  return {
    r: 3 * abs(k2) * Math.abs(xi[1]) ** 3,
    side,
    angle: arg(product(k2, [0, -side])),
    crunode: [cubic[0][0] + x, cubic[0][1] + y, cubic[0][2]],
    crossings: [xi[0] - spread, xi[0] + spread],
  };
}
