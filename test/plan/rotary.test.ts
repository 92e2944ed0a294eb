import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkJob } from '../../src/plan/summary.js';
import { csvRows } from '../../src/runtime/csv.js';
import { rotaryFaultOf } from '../support/judge.js';
import { reference, withChuck } from '../support/machines.js';
import { jobOf, movesOf, planOf, rowsAlong, runOf } from '../support/plans.js';
import { paths, rotaryMachines, turnings, withTurns } from './arbitraries.js';

const numRuns = process.env.PHSTEP_LONG ? 3000 : 60;

test('any four-axis path keeps every limit, the tolerance and the end point', { timeout: numRuns * 1000 }, () => {
  const starts = fc.constantFrom(0, 0, -123.4, 3600);
  const property = fc.property(paths, turnings, rotaryMachines, starts, (path, ways, machine, start) => {
    const moves = withTurns(path, ways, machine.rotary, start);
    expect(rotaryFaultOf(rowsAlong(moves, machine, start), moves, machine, start)).toBeUndefined();
  });
  fc.assert(property, { seed: 18, numRuns, endOnFailure: true });
});

test('the judge sees an angle that is off by more than the tolerance', () => {
  const moves = movesOf('G1 X10 A10 F600', withChuck);
  const rows = rowsAlong(moves, withChuck);
  const bow = (i) => 2 * withChuck.tolerance * Math.sin((Math.PI * i) / (rows.length - 1)) ** 4;
  const bowed = rows.map((row, i) => ({ ...row, angle: row.angle + bow(i) }));
  expect(rotaryFaultOf(bowed, moves, withChuck)).toMatch(/strays|feed/);
});

test('a move that only turns takes the time of its S-curve', () => {
  const { maxVelocity: v, maxAcceleration: a, maxJerk: j } = withChuck.rotary;
  expect(runOf('G0 A360', withChuck).length * withChuck.period).toBeCloseTo(360 / v + v / a + a / j, 2);
});

test('dense XA moves take the time that the same moves take in XY', () => {
  const machine = { ...withChuck, rotary: { ...withChuck.rotary, ...reference.axes[1] } };
  const ellipse = (letter) =>
    Array.from({ length: 400 }, (_, i) => {
      const turn = (2 * Math.PI * (i + 1)) / 400;
      return `G93 G1 X${(30 * Math.cos(turn) - 30).toFixed(3)} ${letter}${(12 * Math.sin(turn)).toFixed(3)} F9000`;
    }).join('\n');
  expect(runOf(ellipse('A'), machine).length / runOf(ellipse('Y'), reference).length).toBeCloseTo(1, 2);
});

test('corners are as true after 100,000 turns', () => {
  const start = 36_000_000;
  const moves = movesOf('G91 G1 X2 A3 F1800\nX2 A-3\nA0.5\nX0.1 A0.1\nX0.1\nG2 X2 I1 A2', withChuck).map((move) => ({
    ...move,
    turn: move.turn && { from: start + move.turn.from, to: start + move.turn.to },
  }));
  const rows = rowsAlong(moves, withChuck, start);
  const near = rows.map((row) => ({ ...row, angle: row.angle - start }));
  const plain = rowsAlong(
    movesOf('G91 G1 X2 A3 F1800\nX2 A-3\nA0.5\nX0.1 A0.1\nX0.1\nG2 X2 I1 A2', withChuck),
    withChuck,
  );
  expect(near.at(-1).angle).toBeCloseTo(2.6, 7);
  expect(Math.abs(near.length - plain.length)).toBeLessThanOrEqual(2);
});

test('a turn past the travel is refused, and one to its end is followed exactly', async () => {
  const machine = { ...withChuck, rotary: { ...withChuck.rotary, travel: [-90, 90] } };
  await expect(checkJob(jobOf('G0 X1\nA91', machine), machine)).rejects.toThrow(/job.nc:2: A would reach 91°/);
  const moves = movesOf('G1 X5 A90 F3000\nX10\nX15 A80', machine);
  expect(rotaryFaultOf(rowsAlong(moves, machine), moves, machine)).toBeUndefined();
});

test('the summary and the CSV have A', async () => {
  const text = 'G0 A-30\nG1 X3 A-26 F600\nG4 P0.01\nG0 A10';
  const summary = await checkJob(jobOf(text, withChuck), withChuck);
  expect(summary).toMatchObject({ feedLength: expect.closeTo(5), rotary: { min: -30, max: -26, end: 10 } });
  const rows = [...csvRows(planOf(text, withChuck), withChuck, true)].map((row) => row.trim().split(','));
  expect(rows[0].join()).toBe('t,x,y,z,a,feed,line,s,parameter,curvature,power,ax,ay,az,aa,jx,jy,jz,ja');
  expect(rows.slice(1).every((row) => row.length === rows[0].length && row.map(Number).every(Number.isFinite))).toBe(
    true,
  );
  expect(Number(rows.at(-1)[4])).toBeCloseTo(10, 9);
});
