import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { OFFLINE_SETUP } from '../../../src/job/job.js';
import { withChuck } from '../../support/machines.js';
import { hasProgram } from '../../support/outside.js';
import { read, refusalOf } from './read.js';
import { differenceFrom, stepsByRs274 } from './rs274.js';

const options = { machine: withChuck };
const movesOf = (text, setup) => read(text, { ...options, setup }).moves;

/** A degree is 1 mm on this machine. */
function secondsOf(text) {
  const { from, to, turn, feed } = movesOf(text).at(-1);
  return Math.hypot(...to.map((value, axis) => value - from[axis]), turn.to - turn.from) / feed;
}

test.each([
  ['G1 X10 A90 F600', 1],
  ['G1 A90 F600', 9],
  ['G20 G1 A90 F600', 9],
  ['G20 G1 X1 A90 F60', 1],
  ['G93 G1 X10 A90 F2', 30],
  ['G93 G20 G1 A90 F120', 0.5],
])('%s takes %d s', (text, seconds) => expect(secondsOf(text)).toBeCloseTo(seconds, 9));

test.each([
  ['G1 X10 A90 F600\nX20 A0', [expect.stringMatching(/:1: under G94/)]],
  ['G1 X10 A5 F600\nA90\nG0 X0 A0\nG93 G1 X1 A90 F2', []],
])('warns once where Grbl would take much longer over %j', (text, warnings) => {
  expect(read(text, options).warnings).toEqual(warnings);
});

test("A counts from the controller's offsets, and says so", () => {
  const rotary = { position: 7, workOffsets: [100, 200], g92: 1, g28: -45, g30: 0 };
  const moves = movesOf('G0 X1\nA5\nG55 A5\nG53 A5\nG91 A5\nG28', { ...OFFLINE_SETUP, rotary });
  expect(moves.map(({ turn }) => turn?.to)).toEqual([undefined, 106, 206, 5, 10, -45]);
  const anchors = [{ start: 1 }, { G54: 1, G92: 1 }, { G55: 1, G92: 1 }, { machine: 1 }, { machine: 1 }, { G28: 1 }];
  expect(moves.map(({ frame }) => frame.anchors[3])).toEqual(anchors);
});

test.each([
  ['G81 X1 A90 Z-1 R1 F60', /G81 cannot turn A/],
  ['G38.2 Z-5 A1 F60', /G38.2 cannot turn A/],
  ['G5 X5 Y5 A1 I1 J0 P0 Q1 F60', /G5 cannot turn A/],
  ['G41.1 D2\nG1 X5 A5 F60', /:2: A cannot turn while G41/],
  ['G0 B5', /B moves, but phstep drives only X, Y, Z and A/],
  ['G0 A200000000', /A lies more than 100,000,000°/],
  ['G1 A5', /no feed/],
  ['G93 G1 A5 F10\nA6', /:2: .* Under G93/],
  ['G80\nA5', /no kind of move/],
  ['G2 A5 F60', /needs either a centre or a radius/],
])('refuses %j', (text, message) => expect(refusalOf(text, options)).toMatch(message));

test("a job may state A's settings as the profile has them", () => {
  expect(refusalOf('$103=40\nG0 A1', options)).toBeUndefined();
  expect(refusalOf('$103=41\nG0 A1', options)).toMatch(/has \$103=40/);
});

test('an A word that changes nothing may stand in a cycle', () => {
  expect(movesOf('G0 A90 Z2\nG99 G81 X1 A90 Z-1 R1 F60').filter(({ turn }) => turn)).toHaveLength(1);
});

describe.skipIf(!hasProgram('rs274'))('agrees with rs274 in path and feed', () => {
  const expectAgreement = (program) => {
    const steps = stepsByRs274(program);
    expect(steps?.some(({ angle }) => angle)).toBe(true);
    expect(differenceFrom(steps, program, true), `${program}`.slice(0, 1000)).toBeUndefined();
  };

  test('on seeded programs', () => {
    const number = fc.integer({ min: -720, max: 720 }).map((n) => n / 4);
    const words = fc.tuple(fc.subarray(['X', 'Y', 'Z']), number, number);
    const line = fc.tuple(words, fc.integer({ min: 0, max: 17 })).map(([[letters, length, angle], kind]) => {
      const axes = `${letters.map((letter) => `${letter}${length / 10}`).join(' ')} A${angle}`;
      return [
        ...[
          'G0',
          'G1',
          'G1',
          'G90 G53 G0',
          'G92',
          'G10 L2 P1',
          'G10 L20 P2',
          'G28',
          'G91 G1',
          'G90 G1',
          'G54 G0',
          'G55 G0',
        ].map((code) => `${code} ${axes}`),
        `G93 G1 ${axes} F7\nG94 F300`,
        `G2 I1 J1 A${angle}`,
        'G92.1\nG28.1',
        'G20\nF20',
        'G21\nF500',
        `G90 G0 A[#<_a> + #5224 + ${angle}]`,
      ][kind];
    });
    const programs = fc
      .array(line, { minLength: 30, maxLength: 30 })
      .map((lines) => `G21 F600\nG0 A1\n${lines.join('\n')}`);
    for (const program of fc.sample(programs, { seed: 18, numRuns: process.env.PHSTEP_LONG ? 300 : 10 }))
      expectAgreement(program);
  }, 600_000);

  test('on the example', () => {
    expectAgreement(readFileSync(new URL('../../../examples/rotary/twist.nc', import.meta.url)));
  });

  const folder = process.env.PHSTEP_ROTARY_JOBS;
  test.each(folder ? readdirSync(folder) : [])(
    'on %s',
    (name) => expectAgreement(readFileSync(join(folder, name))),
    60_000,
  );

  test('and the comparison sees a wrong angle', () => {
    expect(differenceFrom(stepsByRs274('G0 X1 A2'), 'G0 X1 A2.001', true)).toBeDefined();
  });
});
