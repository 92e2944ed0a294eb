import { expect, test } from 'vitest';
import { cornerCurve } from '../../src/ph/corner.js';

const derivativeAt = (powers, order, x) =>
  order === 0
    ? powers.reduce((sum, value, k) => sum + value * x ** k, 0)
    : derivativeAt(
        powers.slice(1).map((value, k) => value * (k + 1)),
        order - 1,
        x,
      );

test.each([5, 45, 90, 150])('a corner of %d° is a PH curve that meets its legs with no curvature', (degrees) => {
  const half = (degrees * Math.PI) / 360;
  const { along, across, arc, depth } = cornerCurve(Math.cos(2 * half));
  const at = (order, x) => [along, across].map((powers) => derivativeAt(powers, order, x));
  for (const x of [-1, -0.3, 0, 0.6]) expect(Math.hypot(...at(1, x))).toBeCloseTo(derivativeAt(arc, 1, x), 12);

  // The corner lies `depth` outside the middle, and each leg has length 1.
  const [end, first, second] = [0, 1, 2].map((order) => at(order, 1));
  expect(end).toEqual([expect.closeTo(Math.cos(half), 12), expect.closeTo(Math.sin(half) - depth, 12)]);
  expect(Math.atan2(first[1], first[0])).toBeCloseTo(half, 12);
  expect(first[0] * second[1] - first[1] * second[0]).toBeCloseTo(0, 12);
});
