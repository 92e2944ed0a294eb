import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ArcLengthSampler } from '../../src/path/arc-length-sampler.js';

function walk(pieces, targets) {
  const starts = pieces.map((_, i) => pieces.slice(0, i).reduce((sum, { length }) => sum + length, 0));
  const sampler = new ArcLengthSampler({ pieces, starts });
  return targets.map((target) => {
    sampler.moveTo(Float64Array.of(target), 0);
    return [sampler.x, sampler.y, sampler.z];
  });
}

const shares = fc.array(fc.double({ min: 0, max: 1, noNaN: true }), { minLength: 1, maxLength: 20 });

test("finds the point at any arc length along Tschirnhausen's cubic, as Cardano's formula does", () => {
  // x = 3t − t³, y = 3t², s = 3t + t³.
  const cubic = { position: [0, 0, 0, 3, 0, 0, 0, 3, 0, -1, 0, 0], arc: [0, 3, 0, 1], length: 4 };
  const property = fc.property(shares, (values) => {
    walk(
      [cubic],
      values.map((share) => 4 * share),
    ).forEach(([x, y], i) => {
      const t = 2 * Math.sinh(Math.asinh(2 * values[i]) / 3);
      expect(Math.hypot(x - 3 * t + t ** 3, y - 3 * t * t)).toBeLessThan(1e-12);
    });
  });
  fc.assert(property, { seed: 1 });
});

test('is safe where σ is zero, and carries its remainder across pieces', () => {
  // Both run along x: the first starts with σ = 0, and the second has σ = 0 in its middle.
  const still = { position: [0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0], arc: [0, 0, 0, 1], length: 1 };
  const pausing = { position: [1, 0, 0, 3, 0, 0, -6, 0, 0, 4, 0, 0], arc: [0, 3, -6, 4], length: 1 };
  const property = fc.property(shares, (values) => {
    const targets = [0, 1.5, ...values.map((share) => 2 * share)];
    for (const [i, [x]] of walk([still, pausing], targets).entries()) expect(x).toBeCloseTo(targets[i], 11);
  });
  fc.assert(property, { seed: 2 });
});
