// Stepping by arc length without the PH property: the length of each step has to be integrated.
import { Bezier } from 'bezier-js';
import { binomials } from '../src/math/bernstein.js';
import { gaussLegendre } from '../src/math/quadrature.js';
import { ArcLengthSampler, type Route } from '../src/path/arc-length-sampler.js';

/** Pieces, the arc length of each tick along them, and that of the tick before. */
export interface SampledRoute extends Route {
  readonly targets: Float64Array;
  readonly from: number;
}

/** The sampler's own rule for ending Newton's method. */
const LAST_STEP = 1e-7;
const MOST_STEPS = 60;

/** Writes the point at each target of a segment into `points`. */
export type Stepper = (points: Float64Array) => void;

/** Gauss–Legendre quadrature from the last point, with Newton's method seeded by Δs/σ. */
export function gaussStepper({ pieces, starts, targets, from }: SampledRoute, order: number): Stepper {
  const rule = gaussLegendre(order);
  // The last node, at the step's end, gives Newton's method its slope.
  const nodes = Float64Array.of(...rule.nodes, 1);
  const weights = Float64Array.of(...rule.weights, 0);
  const hodographs = pieces.map(({ position }) =>
    Float64Array.from(position.slice(3), (c, i) => c * Math.floor(i / 3 + 1)),
  );
  const first = startOf({ pieces, starts, from });
  return (points) => {
    let index = first.index;
    let t = first.t;
    let s = +from;
    let sigma = +pieces[index].length;
    for (let i = 0; i < targets.length; i++) {
      while (index + 1 < starts.length && targets[i] > starts[index + 1]) {
        s = starts[++index];
        t = 0;
        sigma = pieces[index].arc[1];
      }
      const hodograph = hodographs[index];
      const wanted = targets[i] - s;
      let span = wanted / sigma;
      for (let step = 0; step < MOST_STEPS; step++) {
        let mean = 0;
        for (let node = 0; node < nodes.length; node++) {
          const u = t + span * nodes[node];
          let x = 0;
          let y = 0;
          let z = 0;
          for (let j = hodograph.length - 3; j >= 0; j -= 3) {
            x = x * u + hodograph[j];
            y = y * u + hodograph[j + 1];
            z = z * u + hodograph[j + 2];
          }
          sigma = Math.sqrt(x * x + y * y + z * z);
          mean += weights[node] * sigma;
        }
        const change = (mean * span - wanted) / sigma;
        span -= change;
        if (Math.abs(change) < LAST_STEP) break;
      }
      t += span;
      s = targets[i];
      const { position } = pieces[index];
      let x = 0;
      let y = 0;
      let z = 0;
      for (let j = position.length - 3; j >= 0; j -= 3) {
        x = x * t + position[j];
        y = y * t + position[j + 1];
        z = z * t + position[j + 2];
      }
      points[3 * i] = x;
      points[3 * i + 1] = y;
      points[3 * i + 2] = z;
    }
  };
}

/** The same Newton's method on bezier-js's own curves, derivatives and quadrature. Above degree 3 it drops z. */
export function bezierJsStepper({ pieces, starts, targets, from }: SampledRoute): Stepper {
  const curves = pieces.map(({ position }) => new Bezier(controlPointsOf(position)));
  const utils = Bezier.getUtils();
  const first = startOf({ pieces, starts, from });
  return (points) => {
    let { index, t } = first;
    let s = from;
    targets.forEach((target, i) => {
      while (index + 1 < starts.length && target > starts[index + 1]) [s, t] = [starts[++index], 0];
      const curve = curves[index];
      const speedAt = (u: number): number => utils.arcfn(u, (v) => curve.derivative(v));
      let span = (target - s) / speedAt(t);
      for (let step = 0; step < MOST_STEPS; step++) {
        const length = span * utils.length((u) => curve.derivative(t + span * u));
        const change = (length - (target - s)) / speedAt(t + span);
        span -= change;
        if (Math.abs(change) < LAST_STEP) break;
      }
      [s, t] = [target, t + span];
      const { x, y } = curve.get(t);
      points.set([x, y, pieces[index].position[2]], 3 * i);
    });
  };
}

function startOf(segment: Pick<SampledRoute, 'pieces' | 'starts' | 'from'>): { index: number; t: number } {
  const sampler = new ArcLengthSampler(segment);
  sampler.moveTo(Float64Array.of(segment.from), 0);
  return sampler;
}

function controlPointsOf(position: readonly number[]): { x: number; y: number; z: number }[] {
  const degree = position.length / 3 - 1;
  return Array.from({ length: degree + 1 }, (_, i) => {
    const along = (axis: number): number =>
      binomials(i).reduce((sum, binomial, k) => sum + (binomial / binomials(degree)[k]) * position[3 * k + axis], 0);
    return { x: along(0), y: along(1), z: along(2) };
  });
}
