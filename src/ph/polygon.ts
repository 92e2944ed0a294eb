// Identification by constraints on the control polygon (Farouki, Giannelli and Sestini 2015, §3.1).
import { square, subtract } from '../math/bernstein.js';
import { type Bezier, dotProduct, hodographOf, polygonLength } from '../math/bezier.js';
import { cross, dot, minus, norm, times } from '../math/vector.js';
import { checkedBezier, type Point, speedSlackOf } from './checks.js';
import { fittedSpeedOf, signedSpeedOf } from './speed.js';

/** The printed constraints are multiplied through by powers of the end legs, so they go blind as those shrink. */
const SHORTEST_END_LEG = 0.2;

/** How much the constraints can magnify an error in the legs. The Bernstein basis doubles that with each degree. */
const gainAt = (degree: number): number => 200 * 2 ** Math.max(0, degree - 11);

/**
 * What the polygon misses each constraint by, with legs of mean length 1: (11) and (12) for a cubic, and (17) to (20)
 * for a quintic. Any other degree, or a short end leg, gets the system (10) that those come from.
 */
export function polygonResiduals(points: readonly Point[]): number[] {
  const curve = checkedBezier(points);
  const [size, slack] = [polygonLength(curve), speedSlackOf(curve)];
  const legs = hodographOf(curve).map((leg) => times(leg, 1 / size));
  const speedAt = signedSpeedOf(curve, slack);
  // The paper has σ > 0. After a cusp, σ(1) is minus the last leg's length.
  const [first, last] = [speedAt(0) / size, speedAt(1) / size];
  if (Math.min(first, Math.abs(last)) >= SHORTEST_END_LEG) {
    if (legs.length === 3) return cubicResiduals(legs, first, last);
    if (legs.length === 5) return quinticResiduals(legs, first, last);
  }
  const sigma = fittedSpeedOf(speedAt, legs.length).polynomial.map((value) => value / size);
  return [...subtract(square(sigma), dotProduct(legs, legs))];
}

export function isPhByPolygon(points: readonly Point[]): boolean {
  const curve = checkedBezier(points);
  const limit = (gainAt(curve.length - 1) * speedSlackOf(curve, 1e-13)) / polygonLength(curve);
  return polygonResiduals(curve).every((residual) => Math.abs(residual) <= limit);
}

function cubicResiduals([d0, d1, d2]: Bezier, s0: number, s2: number): number[] {
  return [
    s2 * dot(d0, d1) - s0 * dot(d1, d2),
    s0 * s2 * (dot(d0, d2) - s0 * s2 + 2 * dot(d1, d1)) - 2 * dot(d0, d1) * dot(d1, d2),
  ];
}

function quinticResiduals(legs: Bezier, s0: number, s4: number): number[] {
  const [d0, d1, d2, d3, d4] = legs;
  const [bend0, bend4] = [norm(cross(d0, d1)) ** 2, norm(cross(d3, d4)) ** 2];
  const balance = dot(minus(times(d0, s4), times(d4, s0)), d2);
  const middle = dot(d0, d4) - s0 * s4 + 18 * dot(d2, d2) + 16 * dot(d1, d3);
  return [
    4 * s0 ** 3 * bend4 - 4 * s4 ** 3 * bend0 - 3 * (s0 * s4) ** 2 * balance,
    endResidual(legs, s0, s4),
    endResidual(legs.toReversed(), s4, s0),
    2 * (3 * s0 ** 2 * dot(d0, d2) + 4 * bend0) * (3 * s4 ** 2 * dot(d2, d4) + 4 * bend4) -
      (s0 * s4) ** 2 * (s0 * s4 * middle - 16 * dot(d0, d1) * dot(d3, d4)),
  ];
}

/** (18), which is (19) for the reversed polygon. */
function endResidual([d0, d1, d2, d3, d4]: Bezier, s0: number, s4: number): number {
  const bend = cross(d0, d1);
  const left = s0 ** 4 * dot(minus(times(d0, s4), times(d4, s0)), d3) + 6 * s0 ** 2 * s4 * dot(bend, cross(d0, d2));
  return 8 * s4 * dot(d0, d1) * dot(bend, bend) - left;
}
