// Seeded curves for the property tests.
import fc from 'fast-check';
import { at } from './oracle.js';

export const check = (numRuns, ...parts) =>
  fc.assert(fc.property(...parts), { seed: 1990, numRuns, endOnFailure: true });

export const whole = (min, max) => fc.noBias(fc.integer({ min, max }));
/** An even spread, which fast-check's own doubles are not. */
export const real = (min, max) => whole(0, 2 ** 30).map((k) => min + ((max - min) * k) / 2 ** 30);
export const list = (item, length) => fc.array(item, { minLength: length, maxLength: length });
export const vector = (length) => list(real(-1, 1), length);
const speck = real(-9, -1).map((power) => 10 ** power);

/** Turns, scales and moves points: to tiny, huge and far-off places too. Planar points stay planar. */
export const placement = fc
  .tuple(real(0, 7), real(0, 7), fc.constantFrom(1, 1, 1e-9, 1e9, 37), fc.constantFrom(0, 1, 1e4), vector(3))
  .map(([yaw, roll, scale, reach, shift]) => {
    const turn = (a, b, angle) => [
      a * Math.cos(angle) - b * Math.sin(angle),
      a * Math.sin(angle) + b * Math.cos(angle),
    ];
    const place = ([x, y, z]) => {
      const [u, v] = turn(x, y, yaw);
      return (z === undefined ? [u, v] : [u, ...turn(v, z, roll)]).map((c, axis) => scale * (c + reach * shift[axis]));
    };
    return { scale, reach, place };
  });

const anyPoints = (dimension, degrees) => degrees.chain((degree) => list(vector(dimension), degree + 1));

/** Bézier curves of about unit size: plain, on a coarse grid, with repeated points, straight or nearly cuspidal. */
export function beziers(dimension, degrees = whole(2, 6)) {
  const nudged = (curves) =>
    fc
      .tuple(curves, fc.oneof(fc.constant(0), speck), list(vector(dimension), 8))
      .map(([points, by, noise]) => points.map((point, k) => point.map((x, axis) => x + by * noise[k][axis])));
  const plain = anyPoints(dimension, degrees);
  const coarse = plain.map((points) => points.map((point) => point.map((x) => Math.round(1.4 * x))));
  const repeated = fc
    .tuple(plain, whole(0, 9))
    .map(([p, k]) => p.with(k % (p.length - 1), p[(k % (p.length - 1)) + 1]));
  const straight = plain.map((points) => points.map(([x]) => points[0].map((along) => x * along)));
  // The hodograph of this cubic is zero at t.
  const cuspidal = fc.tuple(vector(dimension), vector(dimension), real(0.2, 0.8)).map(([a, b, t]) => {
    const middle = a.map((x, axis) => x - ((1 - t) ** 2 * x + t ** 2 * b[axis]) / (2 * t * (1 - t)));
    return [a.map(() => 0), a, middle, middle.map((x, axis) => x + b[axis])];
  });
  return fc
    .oneof(plain, plain, nudged(coarse), nudged(repeated), nudged(straight), nudged(cuspidal))
    .filter((points) => points.some((point) => point.some((x, axis) => Math.abs(x - points[0][axis]) > 0.01)));
}

/** Preimages of about unit size: plain, straight or nearly so, nearly cuspidal, or with a factor w. */
export function preimages(kind) {
  const parts = kind === 'complex' ? 2 : 4;
  const plain = anyPoints(parts, whole(1, 3));
  const nudge = fc.oneof(fc.constant(0), speck, speck, speck);
  const straight = fc
    .tuple(plain, nudge)
    .map(([all, by]) => all.map((one) => all[0].map((x, part) => x * (1 + one[0] / 2) + by * one[part])));
  const cuspidal = fc.tuple(plain, nudge, real(0, 1), vector(parts)).map(([all, by, t, beside]) => {
    const value = at(all, t);
    return all.map((one) => one.map((x, part) => x - value[part] + by * beside[part]));
  });
  const factor = fc.oneof(fc.constant([1]), fc.constant([1]), whole(2, 3).chain(vector));
  return fc
    .tuple(fc.oneof(plain, plain, straight, cuspidal), factor)
    .map(([coefficients, w]) => ({ kind, coefficients, w }));
}
