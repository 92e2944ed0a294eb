// The bending energy ∫ κ² ds of a planar PH curve, by partial fractions (Farouki's equation 17.17).
// With ξⱼ the roots of u + iv, the tangent turns at the rate θ′ = −i Σ (1 / (t − ξⱼ) − 1 / (t − ξ̄ⱼ)), and κ² σ = θ′² / |σ|.
import { evaluate } from '../math/bernstein.js';
import {
  abs,
  type Complex,
  complexAt,
  conjugate,
  difference,
  log,
  product,
  quotient,
  scaled,
  sum,
} from '../math/complex.js';
import { complexRoots, toPowers } from '../math/complex-roots.js';
import { applyRule, gaussLegendre } from '../math/quadrature.js';
import { intervalsBetween } from '../math/roots.js';
import { type Preimage, planarPartsOf } from './construct.js';
import { turningOf } from './turning.js';

/** A root of σ, with its sign in θ′: 1 for ξⱼ, −1 for ξ̄ⱼ and 0 for a root of w. */
interface Pole {
  readonly at: Complex;
  readonly sign: number;
}

/** The coefficients of 1, h and h². */
type TaylorSeries = readonly Complex[];

const ONE: Complex = [1, 0];
const ZERO: Complex = [0, 0];

/** A root nearer than this to [0, 1] is a cusp. A double root is found only to half a double's digits. */
const CUSP_DISTANCE = 1e-7;

/** The closed form is given up where its terms are this many times larger than their sum. */
const MOST_CANCELLATION = 1e5;

const distanceOf = ({ at: [re, im] }: Pole): number => Math.hypot(Math.max(0, -re, re - 1), im);

/** The bending energy. It is zero for a straight curve, and otherwise Infinity if there is a cusp. */
export function bendingEnergyOf(preimage: Preimage): number {
  return energyOf(preimage).energy;
}

/** Where poles crowd together or lie far off, the closed form cancels its own digits, and quadrature stands in. */
export function energyOf(preimage: Preimage): { energy: number; isClosedForm: boolean } {
  const [u, v] = planarPartsOf(preimage);
  const turning = turningOf(u, v);
  if (turning.every((value) => value === 0)) return { energy: 0, isClosedForm: true };
  const z = u.map((value, k): Complex => [value, v[k]]);
  const poles = [
    ...complexRoots(toPowers(z)).flatMap((at) => [1, -1].map((sign) => ({ at: sign > 0 ? at : conjugate(at), sign }))),
    ...complexRoots(toPowers(preimage.w.map((value) => [value, 0]))).map((at) => ({ at, sign: 0 })),
  ];
  if (poles.some((pole) => distanceOf(pole) < CUSP_DISTANCE)) return { energy: Infinity, isClosedForm: true };
  const speedAt = (t: number): number => Math.abs(evaluate(preimage.w, t)) * abs(complexAt(z, t)) ** 2;
  const terms = poles.flatMap((pole) => termsAt(pole, poles));
  const total = terms.reduce(sum, ZERO);
  if (terms.reduce((size, term) => size + abs(term), 0) < MOST_CANCELLATION * abs(total)) {
    const monic = (t: number): number => poles.reduce((size, { at }) => size * abs(difference([t, 0], at)), 1);
    const fastest = [0, 0.3, 0.7, 1].reduce((a, b) => (speedAt(a) > speedAt(b) ? a : b));
    return { energy: (abs(total) * monic(fastest)) / speedAt(fastest), isClosedForm: true };
  }
  const density = (t: number): number => ((2 * evaluate(turning, t)) / abs(complexAt(z, t)) ** 2) ** 2 / speedAt(t);
  return { energy: gradedQuadrature(density, poles), isClosedForm: false };
}

function times(a: TaylorSeries, b: TaylorSeries): TaylorSeries {
  return a.map((_, k) => a.slice(0, k + 1).reduce((total, value, j) => sum(total, product(value, b[k - j])), ZERO));
}

/** 1 / (c + h). */
function reciprocal(c: Complex): TaylorSeries {
  const first = quotient(ONE, c);
  const second = scaled(product(first, first), -1);
  return [first, second, scaled(product(second, first), -1)];
}

/** The integrals over [0, 1] of one pole's three partial fractions in (iθ′)² / Π (t − pole), where h = t − pole. */
function termsAt(pole: Pole, poles: readonly Pole[]): Complex[] {
  let rate: TaylorSeries = [[pole.sign, 0], ZERO, ZERO];
  let rest: TaylorSeries = [ONE, ZERO, ZERO];
  for (const other of poles.filter((each) => each !== pole)) {
    const inverse = reciprocal(difference(pole.at, other.at));
    rate = rate.map((value, k) => (k === 0 ? value : sum(value, scaled(inverse[k - 1], other.sign))));
    rest = times(rest, inverse);
  }
  const [cubed, squared, simple] = times(times(rate, rate), rest);
  const [start, end] = [ZERO, ONE].map((t) => reciprocal(difference(t, pole.at)));
  return [
    product(cubed, scaled(end[1], 0.5)),
    product(cubed, scaled(start[1], -0.5)),
    product(squared, start[0]),
    product(squared, scaled(end[0], -1)),
    product(simple, log(quotient(start[0], end[0]))),
  ];
}

const GAUSS = gaussLegendre(16);

/** On panels that halve towards each pole, none is wider than its distance from one, and the rule reaches rounding. */
function gradedQuadrature(f: (t: number) => number, poles: readonly Pole[]): number {
  const cuts = [0.25, 0.5, 0.75];
  for (const pole of poles) {
    const nearest = Math.min(1, Math.max(0, pole.at[0]));
    for (let width = distanceOf(pole) / 2; width < 1; width *= 2) cuts.push(nearest - width, nearest + width);
  }
  const panels = intervalsBetween(cuts.filter((t) => t > 0 && t < 1).sort((a, b) => a - b));
  return panels.reduce((total, [from, to]) => total + applyRule(GAUSS, f, from, to), 0);
}
