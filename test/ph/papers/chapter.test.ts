// Farouki, Pythagorean-Hodograph Curves, chapter 17.
import { describe, expect, it } from 'vitest';
import * as ph from '../../../src/ph/index.js';
import { check, list, vector } from '../curves.js';
import { bendAt, expectNear, inner, legsOf, lengthOf, mix, range, valueAt } from '../oracle.js';
import { CUBICS, EXAMPLES, pointsOf } from './examples.js';

const [z0, z1, z2] = pointsOf('1.2,-0.4 0.9,1.1 -0.3,0.9');
const quintic = ph.fromPreimage({ kind: 'complex', coefficients: [z0, z1, z2], w: [1] });

it('σ and s have the coefficients (17.12) to (17.14)', () => {
  const sigma = [inner(z0, z0), inner(z0, z1), (2 * inner(z1, z1) + inner(z0, z2)) / 3, inner(z1, z2), inner(z2, z2)];
  const s = range(6).map((k) => sigma.slice(0, k).reduce((sum, value) => sum + value / 5, 0));
  expectNear(quintic.speed, sigma, 1e-15);
  expectNear(ph.arcLengthPolynomial(quintic), s, 1e-15);
  expectNear([ph.arcLength(quintic), lengthOf(quintic.points)], [s[5], s[5]], 1e-11);
});

describe("Newton's method for equal steps", () => {
  const { 2: _severe, ...others } = EXAMPLES;

  it.each(Object.entries({ ...CUBICS, ...others }))('reaches 1e-12 in three iterations on example %s', (_, points) => {
    const curve = ph.identify(points);
    const length = lengthOf(points);
    for (const count of [100, 1000]) {
      const steps = ph.equalSteps(curve, count, 1e-12);
      expect(Math.max(...steps.map((step) => step.iterations))).toBeLessThanOrEqual(3);
      for (let k = 0; k <= count; k += count / 20) {
        expectNear(lengthOf(points, 0, steps[k].t) / length, k / count, 1.1e-12);
      }
    }
  });

  it('is misprinted: with s(t) for its numerator, and not s(t) − kΔs, it runs back to the start', () => {
    const s = ph.arcLengthPolynomial(quintic);
    const settle = (target) => range(9).reduce((t) => t - (valueAt(s, t) - target) / valueAt(quintic.speed, t), 0.2);
    expectNear(settle(0), 0, 1e-15);
    expectNear(settle(s[5] / 4), ph.equalSteps(quintic, 4)[1].t, 1e-13);
  });
});

it('a quintic has two real inflections where (17.8) is positive, and none where it is negative', () => {
  const skew = (a, b) => a[0] * b[1] - a[1] * b[0];
  check(500, list(vector(2), 3), ([a, b, c]) => {
    const delta = skew(c, a) ** 2 - 4 * skew(a, b) * skew(b, c);
    // The same curve over t = −50 to 51, which holds both inflections unless the leading term is tiny.
    const blossom = (s, t) => mix([(1 - s) * (1 - t), a], [s + t - 2 * s * t, b], [s * t, c]);
    const wide = { kind: 'complex', coefficients: [blossom(-50, -50), blossom(-50, 51), blossom(51, 51)], w: [1] };
    if (Math.abs(skew(a, b) + skew(b, c) + skew(c, a)) < 0.1) return;
    const found = ph.inflectionsOf(wide);
    expect(found).toHaveLength(delta > 0 ? 2 : 0);
    const { points } = ph.fromPreimage(wide);
    for (const t of found) expect(bendAt(points, t - 1e-6)[2] * bendAt(points, t + 1e-6)[2]).toBeLessThan(0);
  });
});

// Each row is: the divisor; the factors of σⱼ Pₖ₋ⱼ for j = 0, 1, …, which are those of n d ΔPⱼ⊥ too.
it.each([
  [5, ph.identify(CUBICS.e), '1,1 5,3,2 10,3,6,1 10,1,6,3 5,0,2,3 1,0,0,1'],
  [
    9,
    quintic,
    '1,1 9,5,4 18,5,10,3 42,5,20,15,2 126,5,40,60,20,1 126,1,20,60,40,5 42,0,2,15,20,5 18,0,0,3,10,5 9,0,0,0,4,5 1,0,0,0,0,1',
  ],
])('the offset of degree %i has the control points of §17.5', (_, curve, rows) => {
  const [d, n] = [0.4, curve.speed.length];
  const p = curve.points.map(([x, y]) => [1, x, y]);
  const across = legsOf(curve.points).map(([dx, dy]) => [0, dy, -dx]);
  const printed = pointsOf(rows).map(([divisor, ...factors], k) => {
    const terms = factors.map((by, j) => by && mix([curve.speed[j], p[k - j]], [n * d, across[j]]));
    return mix(...terms.flatMap((term, j) => (term ? [[factors[j] / divisor, term]] : [])));
  });
  const { points, weights } = ph.offsetOf(curve, d);
  expectNear(
    points.map(([x, y], k) => mix([weights[k], [1, x, y]])),
    printed,
    1e-13,
  );
});
