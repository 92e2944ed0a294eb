// Šír and Jüttler, Lifting cubics into (Minkowski) space. It does not print the control points of its figures.
import { describe, expect, it } from 'vitest';
import * as ph from '../../../src/ph/index.js';
import {
  at,
  besideAt,
  derived,
  expectNear,
  flat,
  gap,
  grid,
  mix,
  polygonOf,
  simpson,
  size,
  tracer,
  valueAt,
} from '../oracle.js';
import { CUBICS } from './examples.js';

const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
const bar = ([a, b]) => [a, -b];
const average = (f) => simpson(f, 1e-15);
const K = [2, 1];

describe.each([
  ['first', [0.3, 0.8], [0.9, -0.5]],
  ['second', [0.3, 0.8], [0.9, 0.5]],
])('a cubic whose better lift is of the %s kind', (kind, xi1, xi2) => {
  const hodographWith = (a, b) => (t) => times(K, times([t - a[0], -a[1]], [t - b[0], -b[1]]));
  const p = hodographWith(xi1, xi2);
  const legs = [p(0), mix([2, p(0.5)], [-0.5, p(0)], [-0.5, p(1)]), p(1)];
  const cubic = polygonOf(legs.map((leg) => mix([1 / 3, leg])));
  const partner = kind === 'first' ? xi2 : bar(xi2);

  it('has the speed bounds (18) and (19), no further apart than (27)', () => {
    const [phi1, phi2] = [xi1, xi2].map(
      ([re, im]) =>
        (t) =>
          size(K) * ((t - re) ** 2 + im ** 2),
    );
    const [a1, a2] = [phi1, phi2].map(average);
    const lifted = hodographWith(xi1, partner);
    const centre = [0, 1].map((axis) => average((t) => lifted(t)[axis]));
    const [{ speed }] = ph.encloseArc(cubic, 1);
    for (const t of grid(10)) {
      const [lower, upper] = [valueAt(speed.lower, t), valueAt(speed.upper, t)];
      expectNear(upper, (a2 * phi1(t) + a1 * phi2(t)) / (2 * Math.sqrt(a1 * a2)), 1e-12);
      expectNear(lower, times(lifted(t), bar(centre))[0] / size(centre), 1e-12);
      expect(upper - lower).toBeLessThan((size(K) * gap(xi1, bar(partner))) ** 2 / (6 * size(centre)));
    }
  });

  it('has bounds on its length whose gap falls to a quarter at each halving (Theorem 4)', () => {
    const gaps = [10, 20, 40, 80].map((count) => {
      const { lower, upper } = ph.encloseArc(cubic, count).at(-1).arcLength;
      return upper[3] - lower[3];
    });
    expectNear(
      gaps.slice(1).map((value, k) => Math.log2(gaps[k] / value)),
      [2, 2, 2],
      0.01,
    );
  });

  it('has an enclosure of its offset that takes twice the parts for a quarter of the width (Theorem 4)', () => {
    const counts = [1e-4, 1e-4 / 4, 1e-4 / 16].map((tolerance) => ph.encloseOffset(cubic, 1, tolerance).length);
    expectNear([counts[1] / counts[0], counts[2] / counts[1]], [2, 2], 0.05);
  });

  it('(29) and (30) are misprinted: c′ must be turned by a right angle to reach the offset', () => {
    const [{ from, to, near, far }] = ph.encloseOffset(cubic, 0.5, 1e-3);
    const t = (from + to) / 2;
    const offset = besideAt(cubic, t, 0.5);
    expectNear(flat([tracer(near)(0.5), tracer(far)(0.5)]), [offset, offset], 1e-3);
    const velocity = at(derived(cubic), t);
    expect(gap(mix([1, at(cubic, t)], [0.5 / size(velocity), velocity]), offset)).toBeGreaterThan(0.7);
  });
});

it('both lifts of a PH cubic lie in its plane (Theorem 1)', () => {
  const [{ speed }] = ph.encloseArc(CUBICS.b, 1);
  expectNear([speed.lower, speed.upper], [3, 0, 3, 3, 0, 3], 1e-12);
});
