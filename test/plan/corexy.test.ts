import fc from 'fast-check';
import { expect, test } from 'vitest';
import { faultOf } from '../support/judge.js';
import { reference } from '../support/machines.js';
import { movesOf, rowsAlong, runOf } from '../support/plans.js';
import { machines, paths } from './arbitraries.js';

const numRuns = process.env.PHSTEP_LONG ? 5000 : 60;
const asCoreXy = (machine) => ({ ...machine, kinematics: 'corexy' });
const coreXy = asCoreXy(reference);

test('any path on any CoreXY keeps the limits of its motors, the tolerance and the end point', {
  timeout: numRuns * 1000,
}, () => {
  const property = fc.property(paths, machines.map(asCoreXy), (moves, machine) => {
    expect(faultOf(rowsAlong(moves, machine), moves, machine)).toBeUndefined();
  });
  fc.assert(property, { seed: 18, numRuns, endOnFailure: true });
});

test('the plan for a Cartesian machine would pass those limits', () => {
  const text = 'G0 X50 Y50\n';
  expect(faultOf(runOf(text), movesOf(text), coreXy)).toMatch(/passes derivative 1 of axis 0/);
});

test.each([
  ['X60', 70],
  ['Y60', 70],
  ['X60 Y60', 100 / Math.SQRT2],
  ['X60 Y-60', 70 / Math.SQRT2],
])('a rapid to %s, with motors of 100 and 70 mm/s, reaches %d mm/s', (words, speed) => {
  const machine = { ...coreXy, axes: coreXy.axes.with(1, { ...coreXy.axes[1], maxVelocity: 70 }) };
  expect(Math.max(...runOf(`G0 ${words}\n`, machine).map(({ feed }) => feed))).toBeCloseTo(speed, 3);
});
