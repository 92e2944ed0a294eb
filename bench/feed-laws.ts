// `stepAlong` beside the Taylor interpolators of the literature, on laws whose arc length has a closed form.
import { derivative, evaluate } from '../src/math/bernstein.js';
import { hodographOf, pointAt } from '../src/math/bezier.js';
import { distance, type Vec3 } from '../src/math/vector.js';
import { bendOf } from '../src/ph/frame.js';
import { type FeedState, fromPreimage, stepAlong } from '../src/ph/index.js';
import { show } from './figures.js';

const PERIOD = 0.001;

/** Tschirnhausen's cubic x = 10(3t − t³), y = 30t². It has s = 10(3t + t³), and its tangent has turned by 2 atan t. */
const CURVE = fromPreimage({
  kind: 'complex',
  coefficients: [
    [1, 0],
    [1, 1],
  ],
  w: [30],
});
const pointOf = (t: number): Vec3 => [10 * (3 * t - t ** 3), 30 * t * t, 0];
const parameterOf = (length: number): number => 2 * Math.sinh(Math.asinh(length / 20) / 3);

interface Law {
  readonly name: string;
  readonly feed: (state: FeedState) => number;
  /** dV/dt, which the second-order interpolator is given in closed form. */
  readonly acceleration: (time: number, t: number, feed: number) => number;
  /** The exact parameter at a time. */
  readonly parameterAt: (time: number) => number;
}

const LAWS: readonly Law[] = [
  {
    name: 'V = 20 + 2s',
    feed: ({ length }) => 20 + 2 * length,
    acceleration: (_time, _t, feed) => 2 * feed,
    parameterAt: (time) => parameterOf(10 * Math.expm1(2 * time)),
  },
  {
    name: 'V = 10 + 90 time²',
    feed: ({ time }) => 10 + 90 * time * time,
    acceleration: (time) => 180 * time,
    parameterAt: (time) => parameterOf(10 * time + 30 * time ** 3),
  },
  {
    name: 'V = 50 / (1 + 5κ)',
    feed: ({ curvature }) => 50 / (1 + 5 * curvature),
    // κ = 1 / 15(1 + t²)², and dV/dt = −V³/10 · dκ/ds.
    acceleration: (_time, t, feed) => (feed ** 3 / 10) * ((4 * t) / (450 * (1 + t * t) ** 4)),
    parameterAt(time) {
      let [low, high] = [0, 2];
      for (let k = 0; k < 60; k++) {
        const t = (low + high) / 2;
        if (10 * (3 * t + t ** 3) + 10 * Math.atan(t) < 50 * time) low = t;
        else high = t;
      }
      return low;
    },
  },
];

/** Δt = V·T/σ, and at second order also (dV/dt − σ′V²/σ²)·T²/2σ. It is given the exact length and curvature at its own t. */
function taylorPoints({ feed, acceleration }: Law, order: 1 | 2): Vec3[] {
  const first = hodographOf(CURVE.points);
  const [second, slope] = [hodographOf(first), derivative(CURVE.speed)];
  const points: Vec3[] = [];
  for (let t = 0, time = 0; t < 1; time = PERIOD * points.length) {
    points.push(pointAt(CURVE.points, t));
    const curvature = bendOf(pointAt(first, t), pointAt(second, t))[2];
    const [sigma, speed] = [evaluate(CURVE.speed, t), feed({ time, length: 10 * t * (3 + t * t), curvature })];
    const change = order === 1 ? 0 : acceleration(time, t, speed) - evaluate(slope, t) * (speed / sigma) ** 2;
    t += (speed * PERIOD + (change * PERIOD * PERIOD) / 2) / sigma;
  }
  return points;
}

function phPoints({ feed }: Law): Vec3[] {
  const points: Vec3[] = [];
  for (const { point, arrival } of stepAlong(CURVE, { period: PERIOD, feed }))
    if (arrival === undefined) points.push(point);
  return points;
}

export function benchFeedLaws(): void {
  const rows = LAWS.map((law) => {
    const entrants = [() => phPoints(law), () => taylorPoints(law, 1), () => taylorPoints(law, 2)];
    const errors = entrants.map((run) =>
      Math.max(...run().map((point, k) => distance(point, pointOf(law.parameterAt(k * PERIOD))))),
    );
    // They take turns, so that a change in the computer's load meets them all.
    const times = entrants.map(() => Infinity);
    for (let round = 0; round < 200; round++) {
      for (const [k, run] of entrants.entries()) {
        const start = performance.now();
        const ticks = run().length;
        times[k] = Math.min(times[k], (1e6 * (performance.now() - start)) / ticks);
      }
    }
    if (!(errors[0] < 1e-8)) throw new Error(`stepAlong misses ${law.name} by ${errors[0]} mm`);
    return [law.name, ...errors.map((error) => error.toExponential(1)), ...times.map((time) => time.toFixed(0))];
  });
  show('Feed laws along 40 mm at a period of 1 ms: the worst error in mm, and the ns for a tick', [
    ['law', 'stepAlong', 'Taylor 1', 'Taylor 2', 'stepAlong', 'Taylor 1', 'Taylor 2'],
    ...rows,
  ]);
}
