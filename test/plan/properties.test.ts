import fc from 'fast-check';
import { expect, test } from 'vitest';
import { pathOf } from '../../src/path/path.js';
import { limitsOf } from '../../src/plan/limits.js';
import { planInstructions } from '../../src/plan/plan.js';
import { Planner } from '../../src/plan/planner.js';
import { lastTickOf } from '../../src/plan/trajectory.js';
import { interpolate } from '../../src/runtime/interpolate.js';
import { faultOf } from '../support/judge.js';
import { rowsAlong, rowsOf } from '../support/plans.js';
import { everydayMachines, jobs, machines, paths } from './arbitraries.js';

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

// The forward pass is greedy, not optimal, so this is no theorem: docs/performance.md says how often it fails.
test('raising any limit lengthens no job by more than 0.5%', { timeout }, () => {
  const ticksOf = (moves, machine) => lastTickOf([...planInstructions(moves, 'job.nc', moves[0].from, machine)].at(-1));
  const limits = fc.constantFrom('maxVelocity', 'maxAcceleration', 'maxJerk');
  const raise = fc.tuple(limits, fc.subarray([0, 1, 2], { minLength: 1 }), fc.constantFrom(1.1, 1.5, 2, 5));
  const property = fc.property(jobs, everydayMachines, raise, (moves, machine, [limit, raised, factor]) => {
    const axes = machine.axes.map((axis, i) =>
      raised.includes(i) ? { ...axis, [limit]: factor * axis[limit] } : axis,
    );
    expect(ticksOf(moves, { ...machine, axes }) / ticksOf(moves, machine)).toBeLessThanOrEqual(1.005);
  });
  fc.assert(property, { seed: 6, numRuns: 30, endOnFailure: true });
});
