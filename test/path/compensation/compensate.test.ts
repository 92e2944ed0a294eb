import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { isMove } from '../../../src/job/job.js';
import { lengthOf } from '../../../src/job/measure.js';
import { compensate } from '../../../src/path/compensation/compensate.js';
import { scratch } from '../../support/command.js';
import { mill, reference } from '../../support/machines.js';
import { hasProgram } from '../../support/outside.js';
import { chordsAlong, distanceBetween, distanceFrom, pointsOn, widestGapOf } from '../../support/traces.js';
import { compensated, movesByRs274, movesOf, randomProgram } from './programs.js';

/** Line 1 sets the feed, so the first of `lines` is line 2. */
const program = (lines) => `G21 G17 F600\n${lines.split(' / ').join('\n')}\nM2\n`;
const ends = (moves) => moves.map(({ to }) => to.map((value) => Number(value.toFixed(6)) + 0).join(' '));
const lengthAlong = (moves) => moves.reduce((sum, move) => sum + lengthOf(move), 0);
const onLines = (moves, first, last) => moves.filter(({ line }) => line >= first && line <= last);

const SQUARE = 'G1 X10 / X20 / Y20 / X0 / Y0 / X10 / G40';

describe('corners', () => {
  test('an outer one is rounded about the programmed point', () => {
    const moves = onLines(movesOf(program(`G42.1 D4 / ${SQUARE}`)), 4, 8);
    expect(lengthAlong(moves)).toBeCloseTo(80 + 4 * Math.PI, 9);
    expect(moves[1]).toMatchObject({ kind: 'arc', centre: [20, 0, 0], sweep: Math.PI / 2, line: 5, feed: 10 });
  });

  test('an inner one is trimmed', () => {
    const moves = movesOf(program(`G41.1 D4 / ${SQUARE}`));
    expect(ends(moves)).toEqual(['10 2 0', '18 2 0', '18 18 0', '2 18 0', '2 2 0', '10 2 0']);
  });

  test('a reversal swings round the end', () => {
    const [, swing] = movesOf(program('G41.1 D4 / G1 X10 / X5'));
    expect(swing).toMatchObject({ kind: 'arc', sweep: -Math.PI, to: [10, -2, 0] });
  });

  test("a fillet of the cutter's own radius becomes a point", () => {
    const moves = movesOf(program('G41.1 D4 / G1 X10 / G3 X12 Y2 J2 / G1 Y10'));
    expect(ends(moves)).toEqual(['10 2 0', '10 10 0']);
  });

  test.each([
    ['pocket', 'X22.859 Y-11.519 / G3 X25.864 Y-8.183 I-0.166 J3.171 / G1 X24.867 Y10.841', 22.225 + 19.05],
    ['slot', 'X22.859 Y-11.519 / G3 X22.526 Y-5.179 I-0.166 J3.171 / G1 X0.332 Y-6.342', 2 * 22.225],
  ])("a %s of the cutter's own radius may be turned and rounded", (_, lines, length) => {
    const moves = movesOf(program(`G0 X-9.321 Y-13.206 / G41.1 D6.35 G1 X0.665 Y-12.683 / ${lines}`), mill);
    expect(lengthAlong(onLines(moves, 4, 6))).toBeCloseTo(length, 1);
    expect(widestGapOf(moves)).toBe(0);
  });

  test('plunges and events take place at the trimmed corner, in their order', () => {
    const steps = compensated(program('G41.1 D4 / G1 X10 / M8 / Z-1 / Y10 Z-2 / G40'));
    expect(steps.map(({ kind }) => kind).slice(0, 4)).toEqual(['line', 'coolant', 'line', 'line']);
    expect(ends(steps.filter(isMove))).toEqual(['8 2 0', '8 2 -1', '8 10 -2']);
  });
});

describe('leads', () => {
  test('a plunge before the lead-in stays where it is', () => {
    expect(ends(movesOf(program('G41.1 D4 / G1 Z-1 / X10')))).toEqual(['0 0 -1', '10 2 -1']);
  });

  test('the move after G40 returns to the programmed path, even if it names the same point', () => {
    const to = (from, x) => ({ kind: 'line', line: 1, from: [from, 0, 0], to: [x, 0, 0], feed: 1, power: 0 });
    const steps = [{ kind: 'compensation', offset: -2 }, to(0, 10), { kind: 'compensation', offset: 0 }, to(10, 10)];
    expect(ends([...compensate(steps, 'job.nc', 0.02)])).toEqual(['10 2 0', '10 0 0']);
  });

  test('a change of side starts from where the cutter stands', () => {
    const moves = movesOf(program('G41.1 D4 / G1 X10 / G40 / G42.1 D4 / X20 Y2 / X30'));
    expect(ends(moves)).toEqual(['10 2 0', '20 0 0', '30 0 0']);
    expect(widestGapOf(moves)).toBe(0);
  });

  test("the diameter comes from the profile's cutters", () => {
    const machine = { ...reference, cutters: { 3: { diameter: 5 } } };
    expect(ends(movesOf(program('T3 M6 / G42 / G1 X10'), machine))).toEqual(['10 -2.5 0']);
  });
});

describe('curves', () => {
  const SPLINE = 'G1 X10 / G5 X50 Y0 I15 J20 P-15 Q20 / G1 X70';

  test.each(['G41.1', 'G42.1'])('%s keeps its distance from a spline and its corners', (code) => {
    const walls = chordsAlong(movesOf(program(`G40 / ${SPLINE}`)));
    const moves = movesOf(program(`${code} D6 / ${SPLINE}`));
    expect(moves.some(({ kind }) => kind === 'spline')).toBe(true);
    expect(widestGapOf(moves)).toBe(0);
    expect(new Set(moves.map(({ feed }) => feed))).toEqual(new Set([10]));
    for (const point of pointsOn(chordsAlong(moves.slice(1)))) expect(distanceFrom(walls, point)).toBeCloseTo(3, 2);
  });

  test('a dense polyline with rounded coordinates stays a polyline at its distance', () => {
    const points = Array.from({ length: 3001 }, (_, k) => (2 * Math.PI * k) / 3000);
    const circle = points.map((a) => `X${(20 * Math.sin(a)).toFixed(3)} Y${(30 - 20 * Math.cos(a)).toFixed(3)}`);
    for (const [code, radius] of Object.entries({ 'G41.1': 17, 'G42.1': 23 })) {
      const moves = movesOf(program(`G0 X-10 Y10 / ${code} D6 / G1 ${circle.join(' / ')}`)).slice(1);
      expect(moves.filter(({ kind }) => kind !== 'line')).toEqual([]);
      for (const { to } of moves) expect(Math.abs(Math.hypot(to[0], to[1] - 30) - radius)).toBeLessThan(0.003);
    }
  });
});

test.each([
  ['a slot narrower than the cutter', 'G41.1 D6 / G1 X10 / Y-10 / X12 / Y0 / X30', /:5: a cutter of 6 mm.*gouge/],
  ['a fillet tighter than the cutter', 'G41.1 D6 / G1 X10 / G3 X12 Y2 J2 / G1 Y10', /:4: .*gouge/],
  ['a slot too narrow by the tolerance', 'G41.1 D6 / G1 X10 / G3 Y5.98 J2.99 / G1 X0', /:4: .*gouge/],
  ['a bore smaller than the cutter', 'G41.1 D6 / G1 X10 / G3 J2 / G40', /:4: .*gouge/],
  ['a spline that bends too tightly', 'G41.1 D6 / G1 X10 / G5 X10 Y12 I40 J0 P40 Q0', /:4: .*gouge/],
  ['a last move that the trim swallows', 'G41.1 D6 / G1 X10 / Y1 / G40', /:4: .*gouge/],
  [
    'a neck of a closed contour',
    'G41.1 D6 / G1 X10 / X30 / X50 Y18 / X70 Y0 / X90 / Y40 / X70 / X50 Y22 / X30 Y40 / X0 / Y0 / X10',
    /:5: .*gouge the contour of line 10/,
  ],
  ['a short lead-in', 'G41.1 D6 / G1 X2', /:3: this lead-in is no longer/],
  ['a tight lead-in arc', 'G41.1 D6 / G3 X4 I2', /:3: this lead-in arc/],
  ['a spline as the lead-in', 'G41.1 D6 / G5 X50 Y0 I15 J20 P-15 Q20', /:3: a spline cannot start/],
  ['an arc as the lead-out', 'G41.1 D6 / G1 X10 / G40 / G2 X20 I5', /:5: the first move after G40/],
])('refuses %s', (_, lines, message) => {
  expect(() => movesOf(program(lines))).toThrow(message);
});

test('passes instructions through untouched while it is off, and streams while it is on', () => {
  let taken = 0;
  const line = (k) => ({ kind: 'line', line: k, from: [5 * k, k % 2, 0], to: [5 * k + 5, 1 - (k % 2), 0], feed: 1 });
  const first = line(0);
  function* endless() {
    yield first;
    yield { kind: 'compensation', line: 1, offset: 1 };
    for (;;) yield line(++taken);
  }
  const [before, after] = compensate(endless(), 'job.nc', 0.02);
  expect(before).toBe(first);
  expect(after.from).toEqual(first.to);
  expect(taken).toBeLessThan(2100);
});

describe.runIf(hasProgram('rs274'))('against rs274', () => {
  const PROGRAMS = {
    'a pocket with arcs in and out': program(
      'G0 X20 Y20 / G1 Z-2 / G41.1 D6 / X10 Y10 / G3 X20 Y0 I10 / G1 X35 / G3 X40 Y5 J5 / G1 Y30 / X0 Y40 / Y0 / X20 / G3 X30 Y10 J10 / G40 / G1 X20 Y20',
    ),
    'a helical bore': program('G41.1 D5 / G3 X10 I5 / G3 I-10 Z-1 / G3 I-10 Z-4 P3 / G3 X0 I-5 / G40 / G0 Z5'),
    'inches and a negative diameter': program('G20 / G41.1 D-0.25 / G1 X1 / Y1 / G2 X2 R0.6 / G1 Y0 / G40 / G0 X3'),
  };
  const byRs274 = (text) => movesByRs274(join(scratch({ 'job.ngc': text }), 'job.ngc'));

  test.each(Object.entries(PROGRAMS))('%s', (_, text) => {
    expect(distanceBetween(chordsAlong(movesOf(text)), chordsAlong(byRs274(text)))).toBeLessThan(0.003);
  });

  test('random contours are cut alike or refused alike', () => {
    for (let seed = 1; seed <= 30; seed++) {
      const text = randomProgram(seed);
      const theirs = byRs274(text);
      if (theirs) expect(distanceBetween(chordsAlong(movesOf(text)), chordsAlong(theirs)), text).toBeLessThan(0.005);
      else expect(() => movesOf(text), text).toThrow(/job\.nc:\d/);
    }
  });
});
