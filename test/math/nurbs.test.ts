import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { nurbsBounds, nurbsLength } from '../../src/math/nurbs.js';
import { distance } from '../../src/math/vector.js';
import { nurbsPointAt } from '../support/nurbs.js';

const bezier = (points, weights = points.map(() => 1)) => ({
  degree: points.length - 1,
  points: points.map(([x, y]) => [x, y, 0]),
  weights,
  knots: [...points.map(() => 0), ...points.map(() => 1)],
});

/** The definition: the Cox–de Boor recursion. */
function byDefinition({ degree, points, weights, knots }, u) {
  const ramp = (i, p) => (knots[i + p] > knots[i] ? (u - knots[i]) / (knots[i + p] - knots[i]) : 0);
  const basis = (i, p) =>
    p === 0
      ? +(knots[i] <= u && u < knots[i + 1])
      : ramp(i, p) * basis(i, p - 1) + (1 - ramp(i + 1, p)) * basis(i + 1, p - 1);
  const sum = (value) => points.reduce((total, point, i) => total + basis(i, degree) * weights[i] * value(point), 0);
  return [0, 1, 2].map((axis) => sum((point) => point[axis]) / sum(() => 1));
}

describe('a NURBS curve', () => {
  it('has the points of the Cox–de Boor recursion, with repeated and unclamped knots', () => {
    const whole = (min, max) => fc.integer({ min, max });
    const twelve = (item) => fc.array(item, { minLength: 12, maxLength: 12 });
    const points = twelve(fc.tuple(whole(-9, 9), whole(-9, 9), whole(-9, 9)));
    const check = (degree, points, weights, gaps, share) => {
      const knots = [0];
      for (const gap of [...gaps, ...gaps].slice(0, 12 + degree)) knots.push(knots.at(-1) + gap);
      fc.pre(knots[12] > knots[degree]);
      const u = knots[degree] + ((knots[12] - knots[degree]) * share) / 1009;
      const curve = { degree, points, weights, knots };
      expect(distance(nurbsPointAt(curve, u), byDefinition(curve, u))).toBeLessThan(1e-12);
    };
    fc.assert(fc.property(whole(1, 5), points, twelve(whole(1, 9)), twelve(whole(0, 3)), whole(1, 1008), check), {
      seed: 1,
      numRuns: 300,
    });
  });

  it('measures a circle', () => {
    const corners = Array.from({ length: 9 }, (_, k) => {
      const [radius, angle] = [k % 2 ? 5 * Math.SQRT2 : 5, 0.3 + (k * Math.PI) / 4];
      return [1000 + radius * Math.cos(angle), radius * Math.sin(angle), 2];
    });
    const weights = corners.map((_, k) => (k % 2 ? Math.SQRT1_2 : 1));
    const circle = { degree: 2, points: corners, weights, knots: [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4] };
    expect(nurbsLength(circle)).toBeCloseTo(10 * Math.PI, 11);
    expect(distance(nurbsBounds(circle).min, [995, -5, 2])).toBeLessThan(1e-12);
    expect(distance(nurbsBounds(circle).max, [1005, 5, 2])).toBeLessThan(1e-12);
  });

  it('measures across a cusp, and with extreme weights', () => {
    // The speed is 3|x|√(x² + 1) with x = 1 − 2t.
    expect(
      nurbsLength(
        bezier([
          [0, 0],
          [1, 1],
          [0, 1],
          [1, 0],
        ]),
      ),
    ).toBeCloseTo(2 * Math.SQRT2 - 1, 12);
    const corner = [
      [0, 0],
      [1, 0],
      [1, 1],
    ];
    expect(nurbsLength(bezier(corner, [1, 1e9, 1]))).toBeCloseTo(2, 7);
    expect(nurbsLength(bezier(corner, [1e-6, Math.SQRT1_2, 1e6]))).toBeCloseTo(Math.PI / 2, 12);
  });
});
