import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { referenceTime } from '../support/bench-table.js';
import { phstep, scratch } from '../support/command.js';
import { BENCH_JOBS, hasShared, shared } from '../support/outside.js';
import { checkMotion } from '../support/rig.js';

function exported(name, machine) {
  const [job, profile] = [shared(`bench/${name}.nc`), shared(`bench/${machine}.toml`)];
  const output = join(scratch(), 'out.csv');
  expect(phstep(['export', job, '--machine', profile, '-o', output]).status).toBe(0);
  const verdict = checkMotion(job, output, profile);
  expect(verdict.faults, name).toEqual([]);
  return verdict;
}

describe.skipIf(!hasShared())('the benchmark jobs, judged by check-motion.mjs', () => {
  test('come near their reference times', () => {
    const verdicts = BENCH_JOBS.map((name) => exported(name, 'reference'));
    const ratios = verdicts.map(({ duration }, i) => duration / referenceTime(BENCH_JOBS[i]));
    expect(Math.max(...ratios)).toBeLessThanOrEqual(1.08);
    expect(ratios.reduce((a, b) => a * b) ** (1 / ratios.length)).toBeLessThanOrEqual(1.03);

    const ellipse = verdicts[BENCH_JOBS.indexOf('dense-ellipse')];
    expect(ellipse.duration).toBeLessThanOrEqual(3.6);
    expect(ellipse.feedError).toBeLessThanOrEqual(1e-6);
  });

  test.each(BENCH_JOBS)('%s passes on a mill whose axes differ', (name) => void exported(name, 'mill'));
});
