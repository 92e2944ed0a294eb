import fc from 'fast-check';
import { expect, test } from 'vitest';
import { arcJetsOf } from '../../src/job/geometry.js';
import { measure } from '../../src/job/measure.js';
import { distance, minus, times } from '../../src/math/vector.js';

const between = (min, max) => fc.integer({ min: min * 1000, max: max * 1000 }).map((value) => value / 1000);

const arcs = fc
  .tuple(fc.nat(2), between(1, 9), between(-0.02, 0.02), between(-4, 4), between(-30, 30), between(-5, 5))
  .map(([normal, radius, growth, angle, sweep, rise]) => {
    const at = (r, turn, height) =>
      [0, 1, 2].map((axis) => [height, 3 + r * Math.cos(turn), r * Math.sin(turn)][(axis - normal + 3) % 3]);
    const [from, to] = [at(radius, angle, 0), at(radius + growth, angle + sweep, rise)];
    return { kind: 'arc', from, to, centre: at(0, 0, 0), normal, sweep, feed: 1 };
  })
  .filter(({ sweep }) => Math.abs(sweep) > 0.5);

test("an arc's length and bounds are those of a fine polyline along it", () => {
  const property = fc.property(arcs, (arc) => {
    const jetAt = arcJetsOf(arc);
    const points = Array.from({ length: 5001 }, (_, k) => jetAt(k / 5000).point);
    expect(distance(points[0], arc.from) + distance(points[5000], arc.to)).toBeLessThan(1e-12);
    const lines = points.slice(1).map((to, k) => ({ kind: 'line', from: points[k], to, feed: 1 }));
    const [exact, sampled] = [measure([arc]), measure(lines)];
    expect(exact.feedLength / sampled.feedLength).toBeCloseTo(1, 5);
    for (const end of ['min', 'max']) expect(distance(exact.bounds[end], sampled.bounds[end])).toBeLessThan(1e-3);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test("an arc's derivatives are its central differences", () => {
  const property = fc.property(arcs, between(0, 1), (arc, share) => {
    const [before, here, after] = [-1e-6, 0, 1e-6].map((step) => arcJetsOf(arc)(share + step));
    expect(distance(times(minus(after.point, before.point), 5e5), here.velocity)).toBeLessThan(1e-5);
    expect(distance(times(minus(after.velocity, before.velocity), 5e5), here.acceleration)).toBeLessThan(1e-4);
  });
  fc.assert(property, { seed: 1 });
});

test('rapids count apart, and stay out of the bounds', () => {
  const start = [1, 1, 1];
  const rapid = { kind: 'line', from: start, to: [4, 5, 1], feed: Infinity };
  expect(measure([rapid], start)).toEqual({
    feedLength: 0,
    rapidLength: 5,
    bounds: { min: start, max: start },
    end: rapid.to,
  });
});
