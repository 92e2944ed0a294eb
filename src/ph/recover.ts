// Reverse engineering: a PH curve's preimage from its control points (Farouki, Giannelli and Sestini 2015, §4).
// The paper solves r′ = A i A* for cubics and quintics, case by case. Multiplied by A it reads r′ A = σ A i, which is
// linear in A, holds with a factor w too, and has no special case at any degree.
import { basisAt, evaluate, type Polynomial } from '../math/bernstein.js';
import { hodographOf, isLevel, pointAt, polygonLength } from '../math/bezier.js';
import { fromXy, sqrt } from '../math/complex.js';
import { chebyshevNodes, leastSquares } from '../math/least-squares.js';
import { I, J, K, ONE, product, pure, type Quaternion, scaled, star, starRoot, sum, ZERO } from '../math/quaternion.js';
import { minus, times, type Vec3 } from '../math/vector.js';
import { embed, type Preimage } from './construct.js';
import type { PhCurve } from './curve.js';

/** A curve scaled to a polygon of length 1, at enough nodes to fix any polynomial of twice its degree. */
interface Samples {
  readonly nodes: readonly number[];
  readonly velocities: readonly Vec3[];
  readonly speeds: readonly number[];
  /** What A's coefficients are made of: 1 and k in the plane. */
  readonly units: readonly Quaternion[];
}

interface PreimageTrial {
  readonly a: readonly Quaternion[];
  readonly w: Polynomial;
  /** r′ − w A i A*, for each coordinate at each node. */
  readonly errors: readonly number[];
  /** The largest of them. */
  readonly miss: number;
}

/** A trial that misses by more than this has the wrong degrees, and is not worth polishing. */
const PLAUSIBLE = 0.01;

/** Polishing gains a bit a step where the solution is multiple, and a double has fewer bits than this. */
const POLISHING_STEPS = 60;

/** The preimage that gives the curve's hodograph to within `slack`, with A of the lowest degree and then w. */
export function preimageOf({ points, speed }: PhCurve, slack: number): Preimage | undefined {
  const size = polygonLength(points);
  const hodograph = hodographOf(points);
  const nodes = chebyshevNodes(2 * hodograph.length);
  const samples = {
    nodes,
    velocities: nodes.map((t) => times(pointAt(hodograph, t), 1 / size)),
    speeds: nodes.map((t) => evaluate(speed, t) / size),
    units: isLevel(points) ? [ONE, K] : [ONE, I, J, K],
  };
  const fits = ({ miss }: PreimageTrial): boolean => miss <= slack / size;
  for (let m = 0; 2 * m < hodograph.length; m++) {
    const widest = withFactor(samples, solveForA(samples, m), hodograph.length - 1 - 2 * m);
    if (!fits(widest)) continue;
    for (let degree = 0; ; degree++) {
      const trial = degree === widest.w.length - 1 ? widest : withFactor(samples, widest.a, degree);
      if (fits(trial)) return normalised(trial, size, isLevel(points));
    }
  }
  return undefined;
}

function valueAt(a: readonly Quaternion[], t: number): Quaternion {
  return basisAt(a.length - 1, t).reduce((total, share, k) => sum(total, a[k], share), ZERO);
}

/** For each of the numbers in an A of degree `m`, what `effect` lists for a unit change of it. */
function columnsOf({ units }: Samples, m: number, effect: (change: Quaternion[]) => number[]): number[][] {
  const zero: Quaternion[] = new Array(m + 1).fill(ZERO);
  return zero.flatMap((_, k) => units.map((unit) => effect(zero.with(k, unit))));
}

function changed({ units }: Samples, a: readonly Quaternion[], changes: readonly number[]): Quaternion[] {
  return a.map((value, k) => units.reduce((total, unit, j) => sum(total, unit, changes[k * units.length + j]), value));
}

/** Solves r′ A = σ A i. Its value where the curve is fastest fixes the constant factor that this leaves open. */
function solveForA(samples: Samples, m: number): Quaternion[] {
  const { nodes, velocities, speeds, units } = samples;
  const fastest = speeds.reduce((best, speed, k) => (Math.abs(speed) > Math.abs(speeds[best]) ? k : best), 0);
  const heading = times(velocities[fastest], 1 / speeds[fastest]);
  const anchor = units.includes(I) ? starRoot(heading, ONE) : embed(sqrt(fromXy(heading)));
  const columns = columnsOf(samples, m, (a) => {
    const values = nodes.map((t) => valueAt(a, t));
    const rows = values.flatMap((value, k) => sum(product(pure(velocities[k]), value), product(value, I), -speeds[k]));
    return [...rows, ...values[fastest]];
  });
  const target = [...nodes.flatMap(() => ZERO), ...anchor];
  return changed(samples, new Array(m + 1).fill(ZERO), leastSquares(columns, target));
}

/** For each coefficient of a w of this degree, its part in w A i A*. */
function factorColumns({ nodes }: Samples, a: readonly Quaternion[], degree: number): number[][] {
  const squares = nodes.map((t) => valueAt(a, t)).map((value) => star(value, value));
  const bases = nodes.map((t) => basisAt(degree, t));
  return bases[0].map((_, j) => squares.flatMap((square, k) => times(square, bases[k][j])));
}

function trialOf({ nodes, velocities }: Samples, a: readonly Quaternion[], w: Polynomial): PreimageTrial {
  const errors = nodes.flatMap((t, k) => {
    const value = valueAt(a, t);
    return minus(velocities[k], times(star(value, value), evaluate(w, t)));
  });
  return { a, w, errors, miss: Math.max(...errors.map(Math.abs)) };
}

/** Fits a w of this degree to A, and polishes both. A nearly straight curve fixes A only loosely, and needs that. */
function withFactor(samples: Samples, a: readonly Quaternion[], degree: number): PreimageTrial {
  let best = trialOf(samples, a, leastSquares(factorColumns(samples, a, degree), samples.velocities.flat()));
  for (let step = 0; step < POLISHING_STEPS && best.miss < PLAUSIBLE; step++) {
    const next = polished(samples, best);
    if (!(next.miss < 0.9 * best.miss)) break;
    best = next;
  }
  return best;
}

/** One Levenberg–Marquardt step on w A i A* = r′, damped by the error itself. */
function polished(samples: Samples, { a, w, errors, miss }: PreimageTrial): PreimageTrial {
  const slopes = samples.nodes.map((t) => scaled(valueAt(a, t), 2 * evaluate(w, t)));
  const effect = (change: Quaternion[]): number[] =>
    samples.nodes.flatMap((t, k) => star(slopes[k], valueAt(change, t)));
  const columns = [...columnsOf(samples, a.length - 1, effect), ...factorColumns(samples, a, w.length - 1)];
  const zeros = columns.map(() => 0);
  const damped = columns.map((column, j) => [...column, ...zeros.with(j, miss)]);
  const changes = leastSquares(damped, [...errors, ...zeros]);
  const newW = changes.slice(-w.length).map((change, k) => w[k] + change);
  return trialOf(samples, changed(samples, a, changes), newW);
}

/** Makes w's largest coefficient ±1, and chooses the free factor of (27) as the paper does: φ₀ = 0, or Re w₀ ≥ 0. */
function normalised({ a, w }: PreimageTrial, size: number, isPlanar: boolean): Preimage {
  const largest = Math.max(...w.map(Math.abs));
  const phase = isPlanar ? (a[0][0] < 0 ? Math.PI : 0) : Math.atan2(a[0][0], a[0][1]);
  const turn: Quaternion = [Math.cos(phase), isPlanar ? 0 : Math.sin(phase), 0, 0];
  const coefficients = a.map((value) => scaled(product(value, turn), Math.sqrt(size * largest)));
  const factor = w.map((value) => value / largest);
  return isPlanar
    ? { kind: 'complex', coefficients: coefficients.map(([u, , , v]) => [u, v]), w: factor }
    : { kind: 'quaternion', coefficients, w: factor };
}
