import fc from 'fast-check';
import { expect, test } from 'vitest';
import { distance, norm } from '../../src/math/vector4.js';
import { jetAt, valueAt } from '../../src/path/piece.js';
import { hermiteC2 } from '../../src/ph/hermite-c2.js';

const helix = (u) => ({
  point: [Math.cos(u), Math.sin(u), u / 2, u / 3],
  first: [-Math.sin(u), Math.cos(u), 1 / 2, 1 / 3],
  second: [-Math.cos(u), -Math.sin(u), 0, 0],
});

test('meets both jets, and its polynomial is the arc length', () => {
  const near = (x) =>
    fc.tuple(...[x, 0, 0, 0].map((middle) => fc.integer({ min: -50, max: 50 }).map((n) => middle + n / 100)));
  const jet = (x) => fc.record({ point: near(x), first: near(1), second: near(0) });
  const property = fc.property(jet(0), jet(1.5), (start, end) => {
    const curve = hermiteC2(start, end, 1);
    for (const [t, wanted] of [start, end].entries()) {
      for (const key of ['point', 'first', 'second'])
        expect(distance(jetAt(curve, t)[key], wanted[key])).toBeLessThan(1e-9);
    }
    const sigma = curve.arc.slice(1).map((value, i) => (i + 1) * value);
    for (const t of [0.2, 0.5, 0.9]) expect(valueAt(sigma, t)).toBeCloseTo(norm(jetAt(curve, t).first), 9);
  });
  fc.assert(property, { seed: 9, numRuns: 300 });
});

test('follows a smooth curve to the sixth order', () => {
  const errorOf = (span) => distance(jetAt(hermiteC2(helix(0), helix(span), span), 0.5).point, helix(span / 2).point);
  expect(Math.log2(errorOf(0.4) / errorOf(0.2))).toBeCloseTo(6, 0);
});
