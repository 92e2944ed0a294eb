// Arc length, and steps of equal length (Farouki, Pythagorean-Hodograph Curves, §17.3).
import { evaluate, integral, type Polynomial } from '../math/bernstein.js';
import { type Bezier, hodographOf, pointAt, polygonLength } from '../math/bezier.js';
import { integrate } from '../math/quadrature.js';
import { asRational, slowPointsOf } from '../math/rational.js';
import { intervalsBetween, rootBetween, signChanges } from '../math/roots.js';
import { norm, type Vec3 } from '../math/vector.js';
import { checkCount, checkParameter, checkPositive } from './checks.js';
import { checkedCurve, type PhCurve } from './curve.js';

export interface Step {
  readonly t: number;
  readonly point: Vec3;
  /** How many corrections it took from the seed t + Δs / σ. */
  readonly iterations: number;
}

/** A curve's arc length over any [from, to], and its speed. */
interface Measure {
  between(from: number, to: number): number;
  speedAt(t: number): number;
}

/** s = ∫ σ dt in Bernstein form (17.13). It is the arc length up to the first cusp at which the curve turns back. */
export const arcLengthPolynomial = (curve: PhCurve): Polynomial => integral(checkedCurve(curve).speed);

/** Adds up `measure` over the parts into which `cuts` divide an interval. */
function piecewise(cuts: readonly number[], measure: Measure['between']): Measure['between'] {
  const parts = intervalsBetween(cuts);
  return (from, to) =>
    parts.reduce((sum, [a, b]) => (a < to && b > from ? sum + measure(Math.max(a, from), Math.min(b, to)) : sum), 0);
}

function exactMeasure(speed: Polynomial): Measure {
  const s = integral(speed);
  return {
    between: piecewise(signChanges(speed), (from, to) => Math.abs(evaluate(s, to) - evaluate(s, from))),
    speedAt: (t) => Math.abs(evaluate(speed, t)),
  };
}

/** The exact arc length from the start to `t`, across cusps too. `pieces.map(arcLength)` gives whole lengths. */
export function arcLength(curve: PhCurve, t = 1, list?: readonly PhCurve[]): number {
  // An array's methods pass the index where `t` stands, and then the array.
  if (list?.[t] === curve) return arcLength(curve);
  checkParameter(t);
  return exactMeasure(checkedCurve(curve).speed).between(0, t);
}

/** The share of the whole length by which a step may be off, unless a caller says otherwise. */
const STEP_TOLERANCE = 1e-14;

/** `count` + 1 points at equal arc length, each within `tolerance` times the whole length of its place. */
export function equalSteps(curve: PhCurve, count: number, tolerance = STEP_TOLERANCE): Step[] {
  const { points, speed } = checkedCurve(curve);
  checkPositive('the tolerance', tolerance);
  return equalStepsBy(points, exactMeasure(speed), count, tolerance);
}

/** The same for a curve that is not PH, which takes a quadrature for each of Newton's steps. */
export function equalStepsByQuadrature(points: Bezier, count: number): Step[] {
  const hodograph = hodographOf(points);
  const speedAt = (t: number): number => norm(pointAt(hodograph, t));
  const tolerance = STEP_TOLERANCE * polygonLength(points);
  const between = piecewise(slowPointsOf(asRational(points)), (from, to) => integrate(speedAt, from, to, tolerance));
  return equalStepsBy(points, { between, speedAt }, count, STEP_TOLERANCE);
}

function equalStepsBy(points: Bezier, { between, speedAt }: Measure, count: number, tolerance: number): Step[] {
  checkCount('the number of steps', count);
  const length = between(0, 1);
  const steps: Step[] = [{ t: 0, point: points[0], iterations: 0 }];
  // What each step falls short by is carried into the next, so that error never adds up.
  let shortfall = 0;
  for (let k = 1; k < count; k++) {
    const from = steps[k - 1].t;
    const wanted = length / count + shortfall;
    let iterations = -1;
    const excessAt = (t: number): number => {
      iterations++;
      const excess = between(from, t) - wanted;
      return Math.abs(excess) <= tolerance * length ? 0 : excess;
    };
    const t = rootBetween(excessAt, speedAt, from, 1, Math.min(1, from + Math.abs(wanted) / speedAt(from)));
    shortfall = wanted - between(from, t);
    steps.push({ t, point: pointAt(points, t), iterations });
  }
  return [...steps, { t: 1, point: points[points.length - 1], iterations: 0 }];
}
