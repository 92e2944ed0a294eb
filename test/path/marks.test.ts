import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openJobFrom } from '../../src/files/open-job.js';
import { interpolateJob } from '../../src/index.js';
import { reference } from '../support/machines.js';

test("a laser burns each of a raster's marks, near its place and with its energy to the millimetre", async () => {
  const pixels = fc.array(fc.integer({ min: 1, max: 6 }), { minLength: 2, maxLength: 30 });
  const holds = fc.asyncProperty(pixels, fc.constantFrom(0.001, 0.004), fc.boolean(), async (runs, period, hops) => {
    const edges = [20];
    for (const run of runs) edges.push(edges.at(-1) + 0.05 * run);
    const lines = edges.map((x, k) => (k % 2 ? `G1 X${x} S600` : hops ? `G0 X${x}` : `G1 X${x} S0`));
    const machine = { ...reference, period };
    const job = await openJobFrom('job.nc', `M4 F6000\n${lines.join('\n')}\nG0 X50\n`, machine);
    const found = [];
    let [wasOn, at] = [false, 0];
    for (const rows of interpolateJob(job, machine)) {
      for (let i = 0; i < (rows.count ?? 0); i++) {
        const dose = rows.power[i] / rows.programmedFeed[i] || 0;
        if (dose > 0) expect(dose).toBeCloseTo(600 / 100, 9);
        if (dose > 0 !== wasOn) found.push(at);
        [wasOn, at] = [dose > 0, rows.x[i]];
      }
    }
    expect(found.length).toBe(2 * Math.ceil(runs.length / 2));
    for (const [k, x] of found.entries()) expect(Math.abs(x - edges[k])).toBeLessThan(1.01 * 100 * period);
  });
  await fc.assert(holds, { seed: 3, numRuns: 60 });
});
