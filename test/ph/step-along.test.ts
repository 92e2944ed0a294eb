import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import * as ph from '../../src/ph/index.js';
import { check, list, real, vector, whole } from './curves.js';
import { at, bendAt, derived, expectNear, gap, grid, lengthOf, range } from './oracle.js';

// Tschirnhausen's cubic x = 10(3t − t³), y = 30t², has s = 10(3t + t³), and its tangent has turned by 2 atan t.
const cubic = ph.identify([
  [0, 0],
  [10, 0],
  [20, 10],
  [20, 30],
]);
const parameterOf = (s) => 2 * Math.sinh(Math.asinh(s / 20) / 3);
const pointOf = (t) => [10 * (3 * t - t ** 3), 30 * t * t, 0];
const line = (from, to) => ph.identify([from, to]);

function worstMiss(feed, lengthAt, period = 0.001) {
  const ticks = [...ph.stepAlong([cubic], { period, feed })];
  expect(ticks.map(({ time }) => time)).toEqual(ticks.map((_, k) => k * period));
  expect(ticks.at(-1).point).toEqual([20, 30, 0]);
  const misses = ticks.map(({ time, arrival = time, point }) => gap(point, pointOf(parameterOf(lengthAt(arrival)))));
  return Math.max(...misses);
}

describe('stepAlong', () => {
  it.each([0.001, 0.3])('matches the laws that have a closed form, with a period of %f s', (period) => {
    const laws = [
      [17, (time) => 17 * time],
      [({ length }) => 5 + 0.3 * length, (time) => (5 / 0.3) * Math.expm1(0.3 * time)],
      [({ time }) => 3 * time * time + 2 * time, (time) => time ** 3 + time ** 2],
      // From rest to rest, just at the end.
      [({ time }) => 30 * time * (2 - time), (time) => 30 * time ** 2 - 10 * time ** 3],
      [({ time }) => (time < 0.7777 ? 0 : 25), (time) => 25 * Math.max(0, time - 0.7777)],
    ];
    for (const [feed, lengthAt] of laws) expect(worstMiss(feed, lengthAt, period)).toBeLessThan(1e-9);
  });

  it('holds constant removal, where V₀ · time is the length plus (d − δ/2) times the turning', () => {
    const feed = ({ curvature }) => 20 / (1 + 2.5 * curvature);
    for (const { time, arrival = time, length, t } of ph.stepAlong(cubic, { period: 0.002, feed })) {
      expect(Math.abs(length + 2.5 * 2 * Math.atan(t) - 20 * arrival)).toBeLessThan(1e-10);
    }
  });

  it('misses no bend that is shorter than a tick, nor a jump of the curvature', () => {
    const bend = ph.identify(cubic.points.map(([x, y]) => [x / 1e4, -y / 1e4]));
    const pieces = [line([-5.003, 0], [0, 0]), bend, line([0.002, -0.003], [0.002, -5.003])];
    const feed = ({ curvature }) => 20 / (1 - 0.001 * curvature);
    const { arrival } = [...ph.stepAlong(pieces, { period: 0.01, feed })].at(-1);
    expect(20 * arrival).toBeCloseTo(10.007 + (0.001 * Math.PI) / 2, 9);
  });

  it('ends on the tick that reaches the end', () => {
    for (const feed of [10, () => 10]) expect([...ph.stepAlong([cubic], { period: 0.1, feed })]).toHaveLength(41);
  });

  it('agrees with quadrature at any degree, in space and across cusps, and so does parameterAt', () => {
    const preimages = whole(2, 14).chain((count) => list(vector(4), count));
    check(25, preimages, fc.array(real(0.1, 0.9), { maxLength: 1 }), (coefficients, cusps) => {
      const curve = ph.fromPreimage({ kind: 'quaternion', coefficients, w: ph.cuspFactor(cusps) });
      const total = ph.arcLength(curve);
      for (const { length, t, point, curvature } of ph.stepAlong(curve, { period: 0.3, feed: total })) {
        expect(curvature / Math.hypot(...bendAt(curve.points, t))).toBeCloseTo(1, 6);
        const cut = Math.min(t, cusps[0] ?? 0);
        expect(lengthOf(curve.points, 0, cut) + lengthOf(curve.points, cut, t)).toBeCloseTo(length, 9);
        expectNear(point, at(curve.points, t), 1e-12);
        expect(ph.parameterAt(curve, length)).toBeCloseTo(t, 9);
      }
    });
  });

  it.each([
    [{ period: '0.001', feed: 1 }, /the period must be a number: got string/],
    [{ period: 0.1 }, /the feed, unless it is a function, must be a number/],
    [{ period: 0.1, feed: 0 }, /above 0/],
    [{ period: 0.1, feed: 1, speed: 1 }, /no option "speed"/],
    [{ period: 0.1, feed: ({ s }) => s }, /finite number, and is undefined at the time 0/],
    [{ period: 0.1, feed: ({ time }) => 1 - time }, /falls below 0 at the time 1 /],
    [{ period: 0.1, feed: ({ length }) => length }, /stays at 0/],
    [{ period: 0.1, feed: Math.random }, /too abruptly/],
  ])('refuses %o', (options, message) => {
    expect(() => [...ph.stepAlong([cubic], options)]).toThrow(message);
  });

  it('refuses pieces that do not meet, before the first tick', () => {
    expect(() => ph.stepAlong([cubic, cubic], { period: 1, feed: 1 })).toThrow(/piece 1 starts 36.1 away/);
  });
});

it('arcLength does not take the index of map for a parameter', () => {
  expectNear([cubic, cubic, cubic].map(ph.arcLength), [40, 40, 40], 1e-12);
});

describe('splineThrough', () => {
  const polygons = fc.tuple(whole(2, 3), whole(3, 9)).chain(([size, count]) => list(vector(size), count));

  it('passes through any points with PH quintics that join C²', () => {
    check(150, polygons, fc.boolean(), fc.constantFrom('chord', 'uniform'), (points, closed, spacing) => {
      const pieces = ph.splineThrough(points, { closed, spacing });
      expect(pieces).toHaveLength(points.length - (closed ? 0 : 1));
      const jetOf = ({ points: own }, t) => {
        const span = spacing === 'chord' ? gap(own[0], own[5]) : 1;
        const [first, second] = [derived(own), derived(derived(own))].map((curve) => at(curve, t));
        return [...at(own, t), ...first.map((x) => x / span), ...second.map((x) => x / span ** 2)];
      };
      for (const [k, piece] of pieces.entries()) {
        expect(gap(piece.points[0], points[k])).toBe(0);
        expect(ph.identify(piece.points)).toBeDefined();
        if (points[0].length === 2) expect(piece.points.every((point) => point[2] === 0)).toBe(true);
        if (closed || k > 0) expectNear(jetOf(piece, 0), jetOf(pieces.at(k - 1), 1), 1e-8);
      }
    });
  });

  it('follows a circle through uneven points, without a loop', () => {
    const angles = [0, 0.05, 0.6, 1.2, 1.25, 1.8, 2.4, 3, 3.6, 3.7, 4.3, 4.9, 5.6, 2 * Math.PI];
    const points = angles.map((angle) => [10 * Math.cos(angle), 10 * Math.sin(angle)]);
    for (const piece of ph.splineThrough(points, { closed: true })) {
      for (const t of grid(8)) {
        expect(Math.abs(gap(at(piece.points, t), [0, 0]) - 10)).toBeLessThan(0.01);
        expect(Math.abs(bendAt(piece.points, t)[2] - 0.1)).toBeLessThan(0.005);
      }
    }
  });

  it('gives back a PH cubic from points at even steps of its parameter', () => {
    const pieces = ph.splineThrough(grid(4).map(pointOf), { spacing: 'uniform' });
    for (const k of range(4)) expectNear(at(pieces[k].points, 0.5), pointOf((k + 0.5) / 4), 1e-11);
  });

  it.each([
    [[[0, 0]], {}, /needs two points/],
    [[pointOf(0), pointOf(1), pointOf(1)], {}, /point 2 is the same/],
    [grid(3).map(pointOf), { closed: 'yes' }, /closed must be true or false/],
    [grid(3).map(pointOf), true, /the options must be/],
  ])('refuses %j with %j', (points, options, message) => {
    expect(() => ph.splineThrough(points, options)).toThrow(message);
  });
});
