import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { programOf } from '../../../src/controllers/grbl/export/program.js';
import { openJobFrom } from '../../../src/files/open-job.js';
import { gcodeJob } from '../../../src/job/gcode/gcode-job.js';
import { sourceOf } from '../../../src/job/text.js';
import { sendPlainly } from '../../../src/simulation/plain-sender.js';
import { say, started } from '../../firmware-sim/talk.js';
import { scratch } from '../../support/command.js';
import { reference } from '../../support/machines.js';
import { hasGrbl, streamToGrbl } from '../../support/rig.js';
import { distanceFrom } from '../../support/traces.js';

const router = { ...reference, tool: { ...reference.tool, kind: 'spindle', spinUp: 0 } };
const exported = (job, machine = router) => [
  ...programOf(gcodeJob(sourceOf('job.nc', job.replaceAll(' / ', '\n')), machine), machine),
];

/** Gives G28, G30 and work zero a place each, and ends at work zero. */
const SET_UP = 'G0 X1 Y2 Z3 / G28.1 / G0 X-2 Y1 Z2 / G30.1 / G0 X-3 Y-2 Z-4 / G10 L20 P1 X0 Y0 Z0';

/** The position after each pulse. */
function trailOf(pulses) {
  const at = [0, 0, 0];
  return pulses.map(({ axis, position }) => {
    at[axis] = position / 80;
    return [...at];
  });
}

/** Grbl loses what it is sent while it stores a place, so those lines go one at a time. */
function runOn(board, lines) {
  for (const line of SET_UP.split(' / ')) expect(say(board, `${line}\n`, 1)).toEqual(['ok']);
  Array.from(sendPlainly(board, lines));
}

function onModel(lines) {
  const { board, pulses } = started({}, router);
  runOn(board, lines);
  return trailOf(pulses);
}

function onRealGrbl(lines) {
  const steps = join(scratch({}), 'steps.csv');
  streamToGrbl(router, [...SET_UP.split(' / '), ...lines].join('\n'), steps);
  const rows = readFileSync(steps, 'utf8').trim().split('\n');
  return trailOf(
    rows.map((row) => row.split(',')).map(([, axis, position]) => ({ axis: 'xyz'.indexOf(axis), position })),
  );
}

/** Grbl's own reading of the job is the yardstick: both must go the same way, within the tolerance and the steps. */
function expectSameWay(run, job) {
  const trails = [run(job.split(' / ')), run(exported(job))];
  expect(trails[1].at(-1)).toEqual(trails[0].at(-1));
  for (const [one, other] of [trails, trails.toReversed()]) {
    const chords = other.slice(1).map((to, k) => [other[k], to]);
    const gaps = one.filter((_, k) => k % 40 === 39).map((point) => distanceFrom(chords, point));
    expect(Math.max(...gaps)).toBeLessThan(0.05);
  }
}

const POSTED = [
  'G90 G94 G17 G21 / G28 G91 Z0 / G90 / S5000 M3 / G54 / G0 X4 Y4 / Z2 / G1 Z-1 F300 / G2 X6 Y6 I2 F1000',
  'G0 Z2 / G53 G0 Z0 / G0 X0 Y1 / G1 Z0 / X3 / G30 Z1 / G28 G91 X0 Y0 / G90 / M5',
].join(' / ');

test("a post's retracts reach the machine's own places", () => expectSameWay(onModel, POSTED));

test.runIf(hasGrbl())('so they do on real Grbl', () => expectSameWay(onRealGrbl, POSTED), 60_000);

test('any mix of work and machine coordinates goes where Grbl would take it', () => {
  const words = fc
    .tuple(fc.subarray([...'XYZ'], { minLength: 1 }), fc.array(fc.integer({ min: -2, max: 2 }), { minLength: 3 }))
    .map(([axes, values]) => axes.map((axis, k) => axis + values[k]).join(' '));
  const line = fc.tuple(fc.constantFrom('G0', 'G1', 'G53 G0', 'G28', 'G30'), words).map((parts) => parts.join(' '));
  const goes = fc.property(fc.array(fc.oneof(line, line, line, fc.constant('G28')), { maxLength: 8 }), (lines) =>
    expectSameWay(onModel, ['F1200', ...lines].join(' / ')),
  );
  fc.assert(goes, { seed: 28, numRuns: 60 });
});

test('an axis that stays at home is not named again, and the cuts beside it are planned', () => {
  const lines = exported('G28 G91 Z0 / G90 G2 I5 F600');
  expect(lines.filter((line) => line.includes('Z'))).toEqual(['G91G28Z0']);
  expect(lines.filter((line) => line.startsWith('G1X')).length).toBeGreaterThan(30);
});

test('a place on the machine that the job reads is not taken for zero', () => {
  expect(exported('G0 X[#5161 - #5221] / X5')).toEqual(expect.arrayContaining(['G91G28X0', 'G0X5']));
  expect(() => exported('G0 X#5161 / X5')).toThrow('job.nc:1: this line depends on');
});

test('a job may read a place on the machine, where its moves do not depend on work zero', () => {
  expect(exported('#1 = #5221 / G0 X5')).toContainEqual(expect.stringContaining('X5'));
  expect(exported('G0 Z7 / #1 = #<_abs_z> / G53 G0 Z-1 / G53 G0 Z#1').slice(-2)).toEqual(['G53G0Z-1', 'G0Z7']);
  expect(() => exported('o1 if [#5221 LT -1] / G0 X5 / o1 endif / G0 Y1')).toThrow('depends on');
});

test('a job that homes first names each axis when it first moves it', () => {
  expect(exported('$H / G0 X0 Y0 / Z2').slice(0, 4)).toEqual(['$H', 'G21G90G94', 'G0X0Y0', 'G0Z2']);
});

test('a job with a kerf keeps its way home', async () => {
  const text = 'G0 X2 Y2\nM4 S800\nG1 X10 F900\nY10\nX2\nY2\nM5\nG28';
  const job = await openJobFrom('job.nc', text, reference, { kerf: 0.2 });
  expect([...programOf(job, reference)]).toContain('G91G28X0Y0Z0');
});

test('G61 outlasts a retract', () => {
  const lines = exported('G61 / G53 G0 Z-1 / G0 Z0 / G1 X5 F3000 / X10 Y1');
  expect(lines.some((line) => /^G1X5(Y0)?F/.test(line))).toBe(true);
});

test('a laser is dark on the way home and back', () => {
  const { board } = started();
  const lit = [];
  board.onStep = (_, axis) => board.toolOutput > 0 && lit.push(axis);
  const lines = exported('M4 S800 / G1 X3 F600 / G28 G91 Y0 / G90 G1 X6 / G53 G0 Z1 / G0 Y0 Z0', reference);
  runOn(board, lines);
  expect(new Set(lit)).toEqual(new Set([0]));
});

test.each([
  ['another work offset', 'G55 G0 X2', 'is in G55'],
  ['a cut in machine coordinates', 'G53 G1 X2', 'depends on'],
  ['a zero that is given in them', 'G10 L2 P1 X-9 / G1 X2', 'depends on'],
  ['a zero that is set at home', 'G28 / G92 X0 / G0 X2', 'depends on'],
  ['a step away from home', 'G28 / G91 G0 Z-1', 'depends on'],
  ['a circle at home', 'G28 / G2 I5', 'depends on'],
  ['a way back in a given time', 'G28 / G93 G1 X2 F10', 'depends on'],
  ['a drill cycle that starts at home', 'G53 G0 Z0 / G98 G81 X9 R2 Z-2', 'depends on'],
  ['a branch on the position', 'G28 / o1 if [#5420 GT 1] / G0 Y2 / o1 endif / G0 X0', 'depends on'],
])('%s is refused', (_, lines, cause) => {
  expect(() => exported(`G1 X1 F600 / ${lines}`)).toThrow(
    `job.nc:${1 + lines.split(' / ').length}: this line ${cause}`,
  );
});
