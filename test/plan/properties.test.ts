import fc from 'fast-check';
import { expect, test } from 'vitest';
import { pathOf } from '../../src/path/path.js';
import { limitsOf } from '../../src/plan/limits.js';
import { Planner } from '../../src/plan/planner.js';
import { interpolate } from '../../src/runtime/interpolate.js';
import { faultOf } from '../support/judge.js';
import { rowsAlong, rowsOf } from '../support/plans.js';
import { machines, paths } from './arbitraries.js';

const numRuns = process.env.PHSTEP_LONG ? 5000 : 150;
const timeout = numRuns * 1000;

test('any path on any machine keeps every limit, the tolerance and the end point', { timeout }, () => {
  const property = fc.property(paths, machines, (moves, machine) => {
    expect(faultOf(rowsAlong(moves, machine), moves, machine)).toBeUndefined();
  });
  fc.assert(property, { seed: 4, numRuns, endOnFailure: true });
});

test('so it does when the look-ahead is far too short', { timeout }, () => {
  const property = fc.property(paths, machines, fc.integer({ min: 8, max: 100 }), (moves, machine, window) => {
    const planner = new Planner(limitsOf(machine), window);
    const plan = [...pathOf(moves, 'job.nc', machine)].flatMap((piece) => planner.add(piece));
    const rows = [{ tick: 0, point: moves[0].from }, ...rowsOf(interpolate(plan))];
    expect(faultOf(rows, moves, machine)).toBeUndefined();
  });
  fc.assert(property, { seed: 5, numRuns: numRuns / 2, endOnFailure: true });
});
