import fc from 'fast-check';
import { expect, test } from 'vitest';
import { withHeightMap } from '../../../src/path/levelling/level-job.js';
import { Surface } from '../../../src/path/levelling/surface.js';
import { planJob } from '../../../src/plan/plan.js';
import { interpolate } from '../../../src/runtime/interpolate.js';
import { machines, paths } from '../../plan/arbitraries.js';
import { faultOf, pointsOf } from '../../support/judge.js';
import { rowsOf } from '../../support/plans.js';

const numRuns = process.env.PHSTEP_LONG ? 500 : 20;
const share = fc.integer({ min: -1000, max: 1000 }).map((n) => n / 1000);
const count = fc.integer({ min: 4, max: 9 });

const gridOf = (x, y, columns, rows, heightAt) => {
  const along = ([low, high], n) => Array.from({ length: n }, (_, i) => low + ((high - low) * i) / (n - 1));
  return { x, y, heights: along(y, rows).map((v) => along(x, columns).map((u) => heightAt(u, v))) };
};

/** A polynomial of degree 3 in u and in v, which is 0 at the origin. */
const bicubic = (factors) => (u, v) =>
  factors.reduce((sum, factor, k) => sum + (k && factor * u ** (k % 4) * v ** (k >> 2)), 0);
const factors = fc.array(share, { minLength: 16, maxLength: 16 });

test('any path on any surface keeps every limit, the tolerance and the end point', { timeout: numRuns * 2000 }, () => {
  const warps = fc.record({ factors, slope: fc.constantFrom(0.002, 0.02, 0.15), columns: count, rows: count });
  const property = fc.property(paths, machines, warps, fc.boolean(), (path, machine, warp, exactStop) => {
    // A job's rapids are levelled from its first cut on.
    const moves = path.with(0, { ...path[0], feed: 40 });
    const flat = moves.flatMap((move) => pointsOf(move, machine.tolerance / 1000).map((to) => ({ ...move, to })));
    const [x, y] = [0, 1].map((axis) =>
      flat.reduce(([low, high], { to }) => [Math.min(low, to[axis]), Math.max(high, to[axis])], [-1, 1]),
    );
    const size = Math.max(-x[0], x[1], -y[0], y[1]);
    const heightAt = (u, v) => warp.slope * size * bicubic(warp.factors)(u / size, v / size);

    let from = [0, 0, 0];
    const expected = flat.flatMap(({ to, feed, line }) => {
      const start = from;
      from = to;
      const parts = Math.ceil((400 * Math.hypot(to[0] - start[0], to[1] - start[1])) / size) || 1;
      return Array.from({ length: parts }, (_, i) => {
        const [u, v, w] = start.map((at, axis) => at + ((to[axis] - at) * (i + 1)) / parts);
        return { kind: 'line', from: [0, 0, 0], to: [u, v, w + heightAt(u, v)], feed, line };
      });
    });
    const job = { name: 'job.nc', warnings: [], instructions: () => [{ kind: 'blending', exactStop }, ...moves] };
    const levelled = withHeightMap(job, gridOf(x, y, warp.columns, warp.rows, heightAt), machine);
    expect(faultOf(rowsOf(interpolate(planJob(levelled, machine))), expected, machine)).toBeUndefined();
  });
  fc.assert(property, { seed: 18, numRuns, endOnFailure: true });
});

const anySize = fc.integer({ min: 2, max: 7 });
const roughMaps = fc
  .tuple(anySize, anySize, fc.array(share, { minLength: 49, maxLength: 49 }))
  .map(([columns, rows, values]) => gridOf([-5, 25], [10, 30], columns, rows, () => values.pop()));

test('the surface passes through every point, with no crease between its cells', () => {
  const property = fc.property(roughMaps, (map) => {
    const surface = new Surface(map);
    const places = gridOf(map.x, map.y, map.heights[0].length, map.heights.length, (x, y) => [x, y]).heights;
    for (const [row, values] of places.entries()) {
      for (const [column, [x, y]] of values.entries()) {
        const height = surface.heightAt(x, y);
        expect(height).toBeCloseTo(map.heights[row][column], 12);
        if (row % (places.length - 1) === 0 || column % (values.length - 1) === 0) continue;
        const turn = surface.heightAt(x - 1e-5, y - 2e-5) - 2 * height + surface.heightAt(x + 1e-5, y + 2e-5);
        expect(Math.abs(turn)).toBeLessThan(1e-9);
      }
    }
  });
  fc.assert(property, { seed: 19, numRuns });
});

test('the chords of any line, within the map or across its edges, stay on the roughest surface', () => {
  const place = share.map((value) => 15 + 25 * value);
  const property = fc.property(roughMaps, place, place, place, place, (map, x, y, endX, endY) => {
    const surface = new Surface(map);
    const at = (t) => surface.heightAt(x + t * (endX - x), y + t * (endY - y));
    const shares = [0, ...surface.divide(x, y, endX - x, endY - y, 0.002)];
    const errors = shares.slice(1).map((end, i) => Math.abs(at((shares[i] + end) / 2) - (at(shares[i]) + at(end)) / 2));
    expect(Math.max(...errors)).toBeLessThanOrEqual(0.002);
  });
  fc.assert(property, { seed: 20, numRuns: 5 * numRuns });
});
