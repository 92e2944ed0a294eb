import fc from 'fast-check';
import { expect, test } from 'vitest';
import { faultOf } from '../support/judge.js';
import { rowsAlong } from '../support/plans.js';
import { machines, paths } from './arbitraries.js';

const numRuns = process.env.PHSTEP_LONG ? 5000 : 200;

test('any path on any machine keeps every limit, the tolerance and the end point', {
  timeout: 20 * numRuns * 1000,
}, () => {
  const property = fc.property(paths, machines, (moves, machine) => {
    expect(faultOf(rowsAlong(moves, machine), moves, machine)).toBeUndefined();
  });
  fc.assert(property, { seed: 4, numRuns, endOnFailure: true });
});
