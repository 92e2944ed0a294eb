// Farouki, Giannelli and Sestini, Identification and "reverse engineering" of Pythagorean-hodograph curves, 2015.
// Its figures have sixteen digits, of which the last is rounding.
import { describe, expect, it } from 'vitest';
import { gaussLegendre, newtonCotes } from '../../../src/math/quadrature.js';
import { I, starRoot, ZERO } from '../../../src/math/quaternion.js';
import { withMiddle } from '../../../src/ph/hermite-space.js';
import * as ph from '../../../src/ph/index.js';
import { derived, endsOf, expectNear, flat, grid, inner, lengthOf, mix, size, valueAt } from '../oracle.js';
import { EXAMPLES, ORDINARY, pointsOf } from './examples.js';

const numbers = (text) => pointsOf(text).flat();
const rebuilt = (points) => ph.fromPreimage(ph.identify(points).preimage, points[0]).points;

/** A column of a table, from the fewest nodes on. Its own rows differ by 3e-15 where they should be equal. */
function expectColumn(points, rule, text) {
  const fewest = rule === 'gauss-legendre' ? 1 : 2;
  for (const [k, length] of numbers(text).entries()) {
    expectNear(ph.quadratureLength(points, rule, fewest + k), length, 2e-15 * Math.max(length, 2));
  }
}

describe('identification by the control polygon', () => {
  it.each([1, 2])('Example %i keeps (17) to (20) to rounding', (example) => {
    // The printed residuals are rounding too, and depend on the order of the sums. The paper allows 100η to 1000η.
    expectNear(ph.polygonResiduals(EXAMPLES[example]), [0, 0, 0, 0], 200 * 2 ** -53);
    expect(ph.isPhByPolygon(EXAMPLES[example])).toBe(true);
  });

  it.each([1, 2])('Example %i is a Hermite interpolant of its ends', (example) => {
    const [fairest] = ph.hermiteQuintics(...endsOf(EXAMPLES[example]));
    expectNear(flat(fairest.points), EXAMPLES[example], 1e-14);
  });

  it('the ordinary quintic of Example 1 has the printed residuals', () => {
    const [symmetric, ...others] = ph.polygonResiduals(ORDINARY);
    expectNear(symmetric, 0, 1e-14);
    expect(others.map((residual) => residual.toPrecision(2))).toEqual(['-0.091', '-0.091', '-0.92']);
    expect([ph.isPhByPolygon(ORDINARY), ph.identify(ORDINARY)]).toEqual([false, undefined]);
  });
});

describe('identification by arc length', () => {
  it('Table 1: the Gauss–Legendre rules', () => {
    const { sqrt } = Math;
    const rows = [
      [[0], [2]],
      [[sqrt(1 / 3)], [1]],
      [
        [0, sqrt(3 / 5)],
        [8 / 9, 5 / 9],
      ],
      [[-2, 2].map((by) => sqrt((3 + by * sqrt(6 / 5)) / 7)), [1, -1].map((by) => (18 + by * sqrt(30)) / 36)],
      [
        [0, ...[-2, 2].map((by) => sqrt(5 + by * sqrt(10 / 7)) / 3)],
        [128 / 225, ...[13, -13].map((by) => (322 + by * sqrt(70)) / 900)],
      ],
    ];
    for (const [k, row] of rows.entries()) {
      const { nodes, weights } = gaussLegendre(k + 1);
      const upperHalf = [nodes.map((t) => 2 * t - 1), weights.map((w) => 2 * w)].map((all) => all.slice((k + 1) >> 1));
      expectNear(upperHalf, row, 1e-15);
    }
  });

  it('Table 2, Example 3: a PH quintic saturates at three nodes, and an ordinary one does not', () => {
    const saturated = '5.458972718024720 5.458972718024721 5.458972718024720';
    expectColumn(EXAMPLES[1], 'gauss-legendre', `5.026711675008204 4.507171181637951 ${saturated}`);
    const ordinary = '5.081369156044461 4.472998552356430 5.462598411370442 5.469779178678197 5.460633553605954';
    expectColumn(ORDINARY, 'gauss-legendre', ordinary);
    expectNear(ph.arcLength(ph.identify(EXAMPLES[1])), 5.45897271802472, 5e-15);
    expect([EXAMPLES[1], ORDINARY].map((points) => ph.saturationOf(points, 'gauss-legendre'))).toEqual([3, undefined]);
  });

  it('Table 3, Example 4: so does one with a severe change of speed', () => {
    const saturated = '11.080978828432336 11.080978828432333 11.080978828432333';
    expectColumn(EXAMPLES[2], 'gauss-legendre', `1.553608834708754 9.099750036509274 ${saturated}`);
    expectNear(ph.arcLength(ph.identify(EXAMPLES[2])), 11.080978828432336, 1e-14);
    expect(ph.saturationOf(EXAMPLES[2], 'gauss-legendre')).toBe(3);
  });

  it('Table 3, Example 5: a degree-elevated cubic saturates at two', () => {
    expectColumn(EXAMPLES[5], 'gauss-legendre', '1.25 4/3 4/3 4/3 4/3');
    expect(ph.saturationOf(EXAMPLES[5], 'gauss-legendre')).toBe(2);
    const { degree, preimage } = ph.identify(EXAMPLES[5]);
    const cubic = ph.fromPreimage(preimage);
    expect(degree).toBe(3);
    expectNear(flat(cubic.points), pointsOf('0,0 0,2/3 1/3,1 2/3,1'), 1e-15);
    expectNear([...cubic.speed, ph.arcLength(cubic)], [2, 1, 1, 4 / 3], 2e-15);
  });

  it('Table 4: the Newton–Cotes rules', () => {
    const rows = '2,1 6,1,4 8,1,3 90,7,32,12 288,19,75,50 840,41,216,27,272 17280,751,3577,1323,2989';
    for (const [k, [divisor, ...weights]] of pointsOf(rows).entries()) {
      expectNear(newtonCotes(k + 2).weights.slice(0, weights.length), mix([1 / divisor, weights]), 5e-15);
    }
  });

  it.each([
    [
      1,
      '10.606601717798217 6.886675022604875 6.093507075615900 5.458972718024720 5.458972718024721 5.458972718024720 5.458972718024719',
    ],
    [
      2,
      '39.051248379533270 14.052822016316927 12.401798023047711 11.080978828432334 11.080978828432336 11.080978828432334 11.080978828432334',
    ],
  ])('Table 5: Newton–Cotes saturates at five nodes on Example %i', (example, column) => {
    expectColumn(EXAMPLES[example], 'newton-cotes', column);
    expect([EXAMPLES[example], ORDINARY].map((points) => ph.saturationOf(points, 'newton-cotes'))).toEqual([
      5,
      undefined,
    ]);
  });
});

describe('reverse engineering', () => {
  it('Example 6: the complex preimage, to the 14 decimals on which (24) and (25) agree', () => {
    const { coefficients, w } = ph.identify(EXAMPLES[1]).preimage;
    const printed = '3.0088703625944260,-1.2463149116090630 0.0038308962625464,4.5675312287005045';
    expectNear(coefficients, pointsOf(`${printed} 3.0088703625944269,-1.2463149116090637`), 5e-15);
    expect(w).toEqual([1]);
  });

  it('(25) is misprinted: its last formula gives w₀, not w₂', () => {
    const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
    const over = (a, [c, d]) => times(a, mix([1 / (c * c + d * d), [c, -d]]));
    const [, , d2, d3, d4] = derived(EXAMPLES[2]);
    const [w0, , w2] = ph.identify(EXAMPLES[2]).preimage.coefficients;
    expectNear(times(w2, w2), d4, 1e-13);
    expectNear(over(mix([3, d2], [-2, over(times(d3, d3), d4)]), w2), w0, 1e-13);
    expect(size(mix([1, w0], [-1, w2]))).toBeGreaterThan(1);
  });

  it('Example 7: the quaternion preimage of a cubic', () => {
    const a0 = '0,3.3460652149512313,0,0.8965754721680534';
    const a1 = '2.8977774788672042,1.3448632082520799,-0.7764571353075622,5.0190978224268470';
    expectNear(ph.identify(EXAMPLES[7]).preimage.coefficients, pointsOf(`${a0} ${a1}`), 5e-15);
    expectNear(rebuilt(EXAMPLES[7]), EXAMPLES[7], 46e-16);
    expectNear(ph.polygonResiduals(EXAMPLES[7]), [0, 0], 2e-15);
  });

  it('Example 7 is misprinted: σ is three times 10t² − 2t + 4, as quadrature confirms', () => {
    const { speed } = ph.identify(EXAMPLES[7]);
    for (const t of grid(4)) expectNear(valueAt(speed, t), 3 * (10 * t * t - 2 * t + 4), 1e-13);
    expectNear(lengthOf(EXAMPLES[7]), 3 * (10 / 3 - 1 + 4), 1e-10);
  });

  it('Example 8: the speed and the preimage of a quintic', () => {
    const { speed, preimage } = ph.identify(EXAMPLES[8]);
    const printed = (t) => 2 * (19 * t ** 4 - 40 * t ** 3 + 27 * t ** 2 - 6 * t + 1);
    for (const t of grid(6)) expectNear(valueAt(speed, t), printed(t), 1e-14);
    expectNear(preimage.coefficients, pointsOf('0,1,-1,0 1,1,2,1 0,1,0,-1'), 2e-15);
    expectNear(rebuilt(EXAMPLES[8]), EXAMPLES[8], 33e-16);
  });

  it('(38) is misprinted: on Example 8, with ζ = Δφ = 0, it holds only with a factor √(d₀d₄) before u', () => {
    const [d0, d1, d2, , d4] = derived(EXAMPLES[8]);
    const unit = (v) => mix([1 / size(v), v]);
    const i = [1, 0, 0];
    const [n0, n1] = [d0, d4].map((d) => unit(mix([1, unit(d)], [1, i])));
    const u = mix([n1[0], n0], [n0[0], n1], [-inner(n0, n1), i]);
    const right = mix([3 * size(d0), d2], [2 * inner(d1, d1), unit(d0)], [-4 * inner(unit(d0), d1), d1]);
    const factor = Math.sqrt(size(d0) * size(d4));
    expectNear(mix([size(d0) * factor, u]), right, 1e-13);
    // The example's own p = 2 has that factor, which is 2 here.
    expectNear([factor, size(d0) * factor * u[0]], [2, 2], 1e-14);
  });

  it('Example 9: the interpolant with φ₀ = φ₂ = 0, and its points from its preimage', () => {
    const [a0, a2] = endsOf(EXAMPLES[9]).map(({ velocity }) => starRoot(velocity, I));
    const coefficients = withMiddle([a0, ZERO, a2], [1, 1, 1], I);
    expectNear(ph.fromPreimage({ kind: 'quaternion', coefficients, w: [1] }).points, EXAMPLES[9], 1e-15);
    expectNear(rebuilt(EXAMPLES[9]), EXAMPLES[9], 33e-16);
  });
});
