// Plain geometry that shares no code with the library, for the tests to judge it by.
import { expect } from 'vitest';

export const gap = (a, b) => Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + ((a[2] ?? 0) - (b[2] ?? 0)) ** 2);
export const size = (a) => Math.hypot(...a);
export const range = (count) => Array.from({ length: count }, (_, k) => k);
/** `count` + 1 even parameters from 0 to 1. */
export const grid = (count) => range(count + 1).map((k) => k / count);
export const legsOf = (points) => points.slice(1).map((point, k) => point.map((x, axis) => x - points[k][axis]));
export const polygonSize = (points) => legsOf(points).reduce((sum, leg) => sum + size(leg), 0);
export const derived = (points) =>
  points.length > 1 ? legsOf(points).map((leg) => leg.map((x) => x * (points.length - 1))) : [points[0].map(() => 0)];

const work = new Float64Array(64);

/** De Casteljau's algorithm. */
export function at(points, t) {
  return points[0].map((_, axis) => {
    for (let k = 0; k < points.length; k++) work[k] = points[k][axis];
    for (let n = points.length - 1; n > 0; n--) for (let k = 0; k < n; k++) work[k] += t * (work[k + 1] - work[k]);
    return work[0];
  });
}

export const valueAt = (coefficients, t) =>
  at(
    coefficients.map((value) => [value]),
    t,
  )[0];

/** A rational Bézier curve as a function of t. */
export function tracer({ points, weights = points.map(() => 1) }) {
  const lifted = points.map((point, k) => [weights[k], ...point.map((x, axis) => (x - points[0][axis]) * weights[k])]);
  return (t) => {
    const value = at(lifted, t);
    return points[0].map((x, axis) => x + value[axis + 1] / value[0]);
  };
}

/** The curvature times the unit binormal. */
export function bendAt(points, t) {
  const [[a, b, c = 0], [d, e, f = 0]] = [at(derived(points), t), at(derived(derived(points)), t)];
  return [b * f - c * e, c * d - a * f, a * e - b * d].map((x) => x / Math.hypot(a, b, c) ** 3);
}

/** Adaptive Simpson quadrature, from 16 uneven parts so that no symmetry deceives it. */
export function simpson(f, tolerance, from = 0, to = 1) {
  const refine = (a, b, fa, fm, fb, depth) => {
    const [left, right] = [f(0.75 * a + 0.25 * b), f(0.25 * a + 0.75 * b)];
    const coarse = ((b - a) * (fa + 4 * fm + fb)) / 6;
    const fine = ((b - a) * (fa + 4 * left + 2 * fm + 4 * right + fb)) / 12;
    if (depth === 0 || Math.abs(fine - coarse) <= tolerance) return fine + (fine - coarse) / 15;
    return refine(a, (a + b) / 2, fa, left, fm, depth - 1) + refine((a + b) / 2, b, fm, right, fb, depth - 1);
  };
  const cuts = grid(16).map((t) => from + (to - from) * t ** 1.1);
  return cuts.slice(1).reduce((sum, b, k) => sum + refine(cuts[k], b, f(cuts[k]), f((cuts[k] + b) / 2), f(b), 40), 0);
}

/** The arc length of a Bézier curve, to about 11 digits. */
export function lengthOf(points, from = 0, to = 1) {
  const hodograph = derived(points);
  return simpson((t) => size(at(hodograph, t)), 1e-13 * polygonSize(points), from, to);
}

/** Tells whether a point lies within a limit of a curve on [0, 1], by halving each of `count` parts that could hold it. */
export function nearnessTo(trace, count = 64) {
  const samples = grid(count).map(trace);
  const chords = legsOf(samples).map(size);
  // A part that holds a cusp can be longer than its chord, but not than its neighbours'.
  const lengths = chords.map((chord, k) => Math.max(chord, chords[k - 1] ?? 0, chords[k + 1] ?? 0));
  return (point, limit) => {
    const isNear = (a, b, from, to, length) => {
      const least = Math.min(gap(from, point), gap(to, point));
      if (least <= limit || least - length > limit || b - a < 1e-15) return least <= limit;
      const middle = trace((a + b) / 2);
      const half = Math.max(gap(from, middle), gap(middle, to), length / 4);
      return isNear(a, (a + b) / 2, from, middle, half) || isNear((a + b) / 2, b, middle, to, half);
    };
    return lengths.some((length, k) => isNear(k / count, (k + 1) / count, samples[k], samples[k + 1], length));
  };
}

/** Consecutive curves as one function on [0, 1]. */
export function chained(curves) {
  const traces = curves.map(tracer);
  return (u) => {
    const k = Math.min(curves.length - 1, Math.floor(u * curves.length));
    return traces[k](u * curves.length - k);
  };
}

/** Asserts that two numbers, or two nested lists of them, differ nowhere by more than `tolerance`. */
export function expectNear(actual, expected, tolerance) {
  const [got, wanted] = [actual, expected].map((value) => [value].flat(3));
  if (got.length === wanted.length && got.every((value, k) => Math.abs(value - wanted[k]) <= tolerance)) return;
  expect.fail(`${JSON.stringify(actual)} is not within ${tolerance} of ${JSON.stringify(expected)}`);
}

export const flat = (points) => points.map(([x, y]) => [x, y]);
export const inner = (a, b) => a.reduce((sum, value, k) => sum + value * b[k], 0);
/** The sum of vectors, each given after its factor. */
export const mix = (...terms) => terms[0][1].map((_, axis) => terms.reduce((sum, [by, v]) => sum + by * v[axis], 0));

/** The point at `distance` to the right of a planar Bézier curve. */
export function besideAt(points, t, distance) {
  const [dx, dy] = at(derived(points), t);
  return mix([1, at(flat(points), t)], [distance / Math.hypot(dx, dy), [dy, -dx]]);
}

/** The Hermite data at both ends of a Bézier curve. */
export const endsOf = (points) =>
  [0, 1].map((t) => ({ point: at(points, t), velocity: at(derived(points), t), curvature: bendAt(points, t)[2] }));

/** The polygon from the origin that has these legs. */
export const polygonOf = (legs) =>
  range(legs.length + 1).map((k) => mix([0, legs[0]], ...legs.slice(0, k).map((leg) => [1, leg])));
