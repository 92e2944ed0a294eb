// Farouki and Sakkalis, Pythagorean hodographs, 1990.
import { describe, expect, it } from 'vitest';
import * as ph from '../../../src/ph/index.js';
import { at, besideAt, expectNear, flat, grid, legsOf, lengthOf, mix, size, tracer } from '../oracle.js';
import { CUBICS, pointsOf } from './examples.js';

const planar = (coefficients, w = [1]) => ph.fromPreimage({ kind: 'complex', coefficients, w });
const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
const [z0, z1, z2] = pointsOf('1.2,-0.4 0.3,1.7 -0.8,0.9');
const [z00, z01, z11] = [times(z0, z0), times(z0, z1), times(z1, z1)];
const expectLegs = (curve, legs) => expectNear(legsOf(flat(curve.points)), legs, 1e-15);

describe('the five example cubics', () => {
  const legs = { a: [1, 1, 1], b: [1, 1, 1], c: [1, 1, 1], d: [2, 1, 1 / 2], e: [3 / 2, 1, 2 / 3] };

  describe.each(Object.keys(CUBICS))('(%s)', (name) => {
    const points = CUBICS[name];
    const polygon = ph.cubicPolygonOf(points);
    const [l1, l2, l3] = legs[name];
    const middle = -l2 * Math.cos(polygon.angles[0]);
    const curve = ph.identify(points);

    it('has the printed legs and equal angles (14), the speed (23), and no inflection', () => {
      expectNear(polygon.legs, legs[name], 1e-15);
      expectNear(polygon.angles[0], polygon.angles[1], 1e-15);
      expect(polygon.isTschirnhausen).toBe(true);
      expectNear(curve.speed, [3 * l1, 3 * middle, 3 * l3], 1e-14);
      expectNear(ph.arcLength(curve), lengthOf(points), 1e-11);
      expect(ph.inflectionsOf(curve.preimage)).toEqual([]);
    });

    it('fails the polygon test once a point is moved', () => {
      expect(ph.cubicPolygonOf(points.with(3, [points[3][0] + 1e-8, points[3][1]])).isTschirnhausen).toBe(false);
    });

    it('crosses itself at the parameters (25), and lies on the standard form (31)', () => {
      const [[u0, v0], [u1, v1]] = curve.preimage.coefficients;
      const [centre, spread] = [u0 ** 2 + v0 ** 2 - u0 * u1 - v0 * v1, Math.sqrt(3) * Math.abs(u0 * v1 - u1 * v0)];
      const printed = [centre - spread, centre + spread].map((t) => t / ((u1 - u0) ** 2 + (v1 - v0) ** 2));
      const { r, side, angle, crunode, crossings } = ph.tschirnhausenOf(points);
      expectNear(crossings, printed, 1e-13);
      for (const tau of [-1, -0.3, 0, 0.8, 1]) {
        const standard = [r * (tau ** 2 - 1), (side * r * tau * (tau ** 2 - 1)) / Math.sqrt(3)];
        const placed = mix([1, flat([crunode])[0]], [1, times(standard, [Math.cos(angle), Math.sin(angle)])]);
        expectNear(at(points, (printed[0] * (1 - tau) + printed[1] * (1 + tau)) / 2), placed, 1e-12);
      }
    });

    it('has the offset (50) at d = 1, as in Figure 8', () => {
      const p = points.map(([x, y]) => [x, y, 1]);
      const n = legsOf(points).map(([dx, dy]) => [dy, -dx, 0]);
      const sum = (divisor, along, across) =>
        mix(...along.map((by, k) => [by / divisor, p[k]]), ...across.map((by, k) => [by / divisor, n[k]]));
      const printed = [
        sum(1, [l1], [1]),
        sum(5, [2 * middle, 3 * l1], [3, 2]),
        sum(10, [l3, 6 * middle, 3 * l1], [3, 6, 1]),
        sum(10, [0, 3 * l3, 6 * middle, l1], [1, 6, 3]),
        sum(5, [0, 0, 3 * l3, 2 * middle], [0, 2, 3]),
        sum(1, [0, 0, 0, l3], [0, 0, 1]),
      ];
      const offset = ph.offsetOf(curve, 1);
      const homogeneous = offset.points.map(([x, y], k) => mix([offset.weights[k] / 3, [x, y, 1]]));
      expectNear(homogeneous, printed, 1e-14);
      for (const t of grid(8)) expectNear(flat([tracer(offset)(t)]), besideAt(points, t, 1), 1e-13);
    });
  });
});

describe('control points from a preimage', () => {
  it('are (13) for a cubic', () => {
    expectLegs(planar([z0, z1]), [mix([1 / 3, z00]), mix([1 / 3, z01]), mix([1 / 3, z11])]);
  });

  it('are (35) for a quartic, and keep (36)', () => {
    const xi = 0.3;
    const curve = planar([z0, z1], ph.cuspFactor([xi]));
    expectLegs(curve, [
      mix([-xi / 4, z00]),
      mix([(1 - xi) / 12, z00], [-xi / 6, z01]),
      mix([(1 - xi) / 6, z01], [-xi / 12, z11]),
      mix([(1 - xi) / 4, z11]),
    ]);
    const [l1, l2, l3, l4] = legsOf(curve.points).map(size);
    const left = xi ** 2 * l4 * (3 * (1 - xi) * l2 ** 2 - xi * l1 * l4);
    expectNear(left, (1 - xi) ** 2 * l1 * (3 * xi * l3 ** 2 - (1 - xi) * l1 * l4), 1e-15);
  });

  it('are (37) for a regular quintic, and keep (38)', () => {
    const curve = planar([z0, z1, z2]);
    const middle = mix([2 / 3, z11], [1 / 3, times(z0, z2)]);
    expectLegs(
      curve,
      [z00, z01, middle, times(z1, z2), times(z2, z2)].map((leg) => mix([1 / 5, leg])),
    );
    const [l1, l2, , l4, l5] = legsOf(curve.points).map(size);
    expectNear(l2 / l4, Math.sqrt(l1 / l5), 1e-14);
  });

  it('are (39) for a quintic with two cusps', () => {
    const [a, b] = [0.25, 0.6];
    const [w0, w1, w2] = [a * b, -((1 - a) * b + (1 - b) * a) / 2, (1 - a) * (1 - b)];
    expectLegs(planar([z0, z1], ph.cuspFactor([a, b])), [
      mix([w0 / 5, z00]),
      mix([w0 / 10, z01], [w1 / 10, z00]),
      mix([w0 / 30, z11], [(2 * w1) / 15, z01], [w2 / 30, z00]),
      mix([w1 / 10, z11], [w2 / 10, z01]),
      mix([w2 / 5, z11]),
    ]);
  });
});

describe('arc length', () => {
  it("is (45) on Tschirnhausen's cubic", () => {
    const [r, q] = [1.5, 1.5 / Math.sqrt(3)];
    const curve = ph.identify(pointsOf(`${-r},0 ${-r},${-q / 3} ${(-2 * r) / 3},${(-2 * q) / 3} 0,0`));
    for (const t of grid(5)) expectNear(ph.arcLength(curve, t), q * t * (t * t + 1), 1e-14);
    expectNear(ph.tschirnhausenOf(curve.points).r, r, 1e-13);
  });

  it.each([[[0.5]], [[0]], [[1]], [[0.25, 0.6]], [[0.4, 0.4]], [[0.4, 0.4, 0.4]], [[-1, 2]]])(
    'is right with the roots %j in w',
    (roots) => {
      const { points } = planar([z0, z1], ph.cuspFactor(roots));
      const curve = ph.identify(points);
      expectNear(ph.arcLength(curve), lengthOf(points), 1e-11);
      expect(ph.splitAtCusps(curve)).toHaveLength(1 + new Set(roots.filter((t) => t > 0 && t < 1)).size);
      expect(curve.preimage.w).toHaveLength(roots.length + 1);
      expect(ph.inflectionsOf(curve.preimage)).toEqual([]);
    },
  );
});

it('the crunodal cubic (1 − t², t − t³) is not PH', () => {
  expect(ph.identify(pointsOf('1,0 1,1/3 2/3,2/3 0,0'))).toBeUndefined();
});
