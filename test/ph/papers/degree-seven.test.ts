// Jüttler, Hermite interpolation by Pythagorean hodograph curves of degree seven, 2001.
import { describe, expect, it } from 'vitest';
import * as ph from '../../../src/ph/index.js';
import { at, bendAt, endsOf, expectNear, grid, range } from '../oracle.js';
import { pointsOf } from './examples.js';

/** Hermite data (4.8) over [from, from + step], from a curve's point and first two derivatives. */
const dataOf = (jet, from, step) =>
  [from, from + step].map(jet).map(([point, [dx, dy], [ddx, ddy]]) => ({
    point,
    velocity: [dx * step, dy * step],
    curvature: (dx * ddy - dy * ddx) / Math.hypot(dx, dy) ** 3,
  }));

const ellipse = (u) => [0, 1, 2].map((k) => [2 * Math.cos(u + (k * Math.PI) / 2), Math.sin(u + (k * Math.PI) / 2)]);
/** The graph of f, run at an uneven speed: r₂ = 0 in (4.5) is a special case, with a higher order at an inflection. */
const graph = (f) => (u) => {
  const [x, dx] = [u + u ** 2 / 2, 1 + u];
  const [y, slope, second] = f(x);
  return [
    [x, y],
    [dx, slope * dx],
    [1, second * dx ** 2 + slope],
  ];
};
const valuesOf = (ends) =>
  ends.map(({ point, velocity, curvature }) => [point[0], point[1], velocity[0], velocity[1], curvature]);

it('Example 3.2: an arc of an ellipse has eight interpolants, and only one follows it', () => {
  const data = dataOf(ellipse, 0.4, 0.9);
  const [fairest, ...others] = ph.hermiteSeptics(...data);
  expect(others).toHaveLength(7);
  for (const { points } of [fairest, ...others]) expectNear(valuesOf(endsOf(points)), valuesOf(data), 1e-11);
  for (const [x, y] of grid(20).map((t) => at(fairest.points, t))) expectNear(Math.hypot(x / 2, y), 1, 1e-3);
  // The ellipse's own curvature is 2 at most.
  const peakOf = ({ points }) => Math.max(...grid(400).map((t) => Math.abs(bendAt(points, t)[2])));
  expect(peakOf(fairest)).toBeLessThan(2);
  expect(Math.min(...others.map(peakOf))).toBeGreaterThan(100);
});

it('§3.2: the data (3.13) have no, two or four solutions of each kind, as the end point moves', () => {
  const [s, c] = [Math.sin(Math.PI / 12), Math.cos(Math.PI / 12)];
  const counts = [new Set(), new Set()];
  for (const point of range(60).map((k) => [(k % 5) / 2, Math.floor(k / 5) - 2])) {
    const start = { point: [0, 0], velocity: [-1.8 * s, 1.8 * c], curvature: 5 };
    const solutions = ph.hermiteSeptics(start, { point, velocity: [s, c], curvature: 7 });
    const firstKind = solutions.filter(
      ({ preimage: { coefficients: z } }) => z[0][0] * z[3][0] + z[0][1] * z[3][1] > 0,
    );
    counts[0].add(firstKind.length);
    counts[1].add(solutions.length - firstKind.length);
  }
  expect(counts).toEqual([new Set([0, 2, 4]), new Set([0, 2, 4])]);
});

it('Remark 4.6: a short arc of a circle has eight solutions too', () => {
  const circle = (u) => ellipse(u).map(([x, y]) => [x / 2, y]);
  expect(ph.hermiteSeptics(...dataOf(circle, 0, 0.3))).toHaveLength(8);
});

describe('the order of approximation', () => {
  /** How many times the greatest error is halved at each halving of the step. */
  function ordersOn(f, steps) {
    const errors = steps.map((step) => {
      const [{ points }] = ph.hermiteSeptics(...dataOf(graph(f), 0, step));
      return Math.max(
        ...grid(100)
          .map((t) => at(points, t))
          .map(([x, y]) => Math.abs(y - f(x)[0])),
      );
    });
    return errors.slice(1).map((error, k) => Math.log2(errors[k] / error));
  }

  it('is 6 where the curve bends (Proposition 4.9)', () => {
    const exponential = (x) => [Math.expm1(x), Math.exp(x), Math.exp(x)];
    expectNear(ordersOn(exponential, [0.2, 0.1, 0.05]), [6, 6], 0.15);
  });

  it('is 5 at an inflection (Proposition 4.10)', () => {
    const inflected = (x) => [x ** 3 + x ** 4, 3 * x ** 2 + 4 * x ** 3, 6 * x + 12 * x ** 2];
    expectNear(ordersOn(inflected, [0.02, 0.01, 0.005]), [5, 5], 0.15);
  });
});

it('Example 5.2: halves of a quartic join G² at degree 7, where quintics jump in curvature', () => {
  const quartic = pointsOf('0,0 1,3 4,4 6,1 9,2');
  const pieces = ph.toPhSpline({ points: quartic }, 0.01);
  const jumpsOf = (curves) =>
    curves.slice(1).map(({ points }, k) => bendAt(points, 0)[2] - bendAt(curves[k].points, 1)[2]);
  expect(new Set(pieces.map(({ points }) => points.length - 1))).toEqual(new Set([7]));
  expectNear(Math.max(...jumpsOf(pieces).map(Math.abs)), 0, 1e-11);
  const quintics = pieces.map(({ points }) => ph.hermiteQuintic(...endsOf(points)));
  expect(Math.max(...jumpsOf(quintics).map(Math.abs))).toBeGreaterThan(1e-3);
});
