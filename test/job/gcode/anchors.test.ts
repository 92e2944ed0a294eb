// What the interpreter says that a coordinate counts from, against how the coordinate follows a change of the setup.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { gcodeJob } from '../../../src/job/gcode/gcode-job.js';
import { isMove, OFFLINE_SETUP } from '../../../src/job/job.js';
import { sourceOf } from '../../../src/job/text.js';
import { reference } from '../../support/machines.js';

const movesOf = (text, setup = OFFLINE_SETUP) =>
  [...gcodeJob(sourceOf('job.nc', text.replaceAll(' / ', '\n')), reference).instructions(setup)].filter(isMove);

test.each([
  ['G0 X1', { start: 1 }],
  ['G55 G0 Z1', { G55: 1, G92: 1, toolLength: 1 }],
  ['G92 Z3 / G0 Z1', { start: 1 }],
  ['G30 / G91 G0 Z-1', { G30: 1 }],
  ['G10 L2 P1 Z4 / G92.1 / G49 / G0 Z1', { machine: 1 }],
  ['G53 G0 Z-1 / #1 = #5161 / G91 G0 Z1', { machine: Number.NaN, G28: Number.NaN }],
])('the last Z of %j counts from %j', (job, anchor) => {
  expect(movesOf(job).at(-1).frame.anchors[2]).toEqual(anchor);
});

test('moves share a frame', () => {
  expect(new Set(movesOf('G0 X1 Y1 Z1 / X2 / Z3 / G91 Y4 / G90 Y0').map(({ frame }) => frame)).size).toBe(1);
});

test('each known factor is the rate at which the coordinate follows its datum', () => {
  const datums = ['start', 'G54', 'G55', 'G92', 'toolLength', 'G28', 'G30'];
  const setupOf = (values) => {
    const [position, g54, g55, g92, [toolLength], g28, g30] = values.map((value) => [value, value, value]);
    return { position, workOffsets: [g54, g55], activeOffset: 0, g92, toolLength, g28, g30 };
  };
  const words = fc.subarray(['X1', 'Y-2', 'Z3'], { minLength: 1 }).map((axes) => axes.join(' '));
  const codes = ['G90 G0', 'G91 G0', 'G90 G53 G0', 'G28', 'G30', 'G92', 'G52', 'G10 L2 P2', 'G10 L20 P1'];
  const line = fc.oneof(
    fc.tuple(fc.constantFrom(...codes), words).map((parts) => parts.join(' ')),
    fc.constantFrom('G54', 'G55', 'G92.1', 'G92.2', 'G92.3', 'G49', 'G43', 'G43.1 Z2', 'G28.1', 'G90 G0 X#5422'),
    fc.constantFrom('G90 G98 G81 X2 Z-1 R1 F60 / G80', 'G91 G99 G81 X2 Z-1 R1 F60 / G80'),
  );
  const follows = fc.property(fc.array(line, { maxLength: 10 }), (lines) => {
    const job = `${lines.join(' / ')} / G91 G0 X1`;
    const values = datums.map((_, k) => Math.sqrt(2 + 1.1 * k));
    const { to, frame } = movesOf(job, setupOf(values)).at(-1);
    for (const [k, datum] of datums.entries()) {
      const shifted = movesOf(job, setupOf(values.with(k, values[k] + 10))).at(-1).to;
      for (const [axis, { [datum]: factor = 0 }] of frame.anchors.entries()) {
        if (!Number.isNaN(factor)) expect(shifted[axis] - to[axis]).toBeCloseTo(10 * factor, 9);
      }
    }
  });
  fc.assert(follows, { seed: 12, numRuns: 300 });
});
