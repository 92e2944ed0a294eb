import fc from 'fast-check';
import { expect, test } from 'vitest';
import { gcodeJob } from '../../../src/job/gcode/gcode-job.js';
import { sourceOf } from '../../../src/job/text.js';
import { Refusal } from '../../../src/machine/refusal.js';
import { reference } from '../../support/machines.js';
import { FLOW_PROGRAMS, programs } from './programs.js';
import { read, refusalOf } from './read.js';

const many = (count, lineOf) => Array.from({ length: count }, (_, index) => lineOf(index)).join('\n');

/** A long line costs many steps and little time, which brings an endless loop to its limit quickly. */
const BALLAST = `;${'-'.repeat(1000)}\n`;

test.each([
  ['a long line', `G0 X1\n(${'a'.repeat(1e6)})`, /^job.nc:2: the line is longer than 1,000,000/],
  ['a file with no line end', `G0 X1\n${'a'.repeat(3e6)}`, /^job.nc:2: the line is longer than 1,000,000/],
  ['deep brackets', `G0 X${'['.repeat(50_000)}`, /nested more than 100 deep/],
  ['endless recursion', 'o1 sub\no1 call\no1 endsub\no1 call', /^job.nc:2: .*nested more than 100 deep/],
  ['an endless loop', `o1 while [1]\n#1 = [#1 + 1]${BALLAST}o1 endwhile`, /more than 2,000,000 steps/],
  ['a tiny peck', 'G83 Z-10 R0 Q0.00001 F60', /more than 100,000 moves/],
  ['many turns', 'G2 I1 P10001 F60', /from 1 to 10000/],
  ['many names', many(10_001, (index) => `#<p${index}>=1`), /more than 10,000 parameters/],
  ['many control points', `G5.2\n${many(10_000, (index) => `X${index} Y0`)}`, /more than 10,000 control points/],
  ['a far point', 'G0 X1000001', /^job.nc:1: X lies more than 1,000,000 mm/],
  ['a far centre', 'G2 X1 R99999999 F60', /^job.nc:1: Y lies more than 1,000,000 mm/],
  ['a slow cut', 'G1 X100 F0.001', /^job.nc:1: the job takes more than 30 days/],
  ['long rapids', many(2000, (index) => `G0 X${(index % 2) * 1e6}`), /more than 30 days/],
])('refuses %s', (_, text, message) => {
  expect(refusalOf(text)).toMatch(message);
});

test.each([
  ['steps', `G91 F600\no1 while [1]\nG1 X1${BALLAST}o1 endwhile`],
  ['days', `G1 F1\n${many(1000, (index) => `X${(index % 2) * 100}`)}`],
])('a job that will pass the limit on %s is refused before much of it is planned', (limit, text) => {
  let seconds = 0;
  const plan = () => {
    for (const { from, to, feed } of gcodeJob(sourceOf('job.nc', text), reference).instructions()) {
      seconds += Math.abs(to[0] - from[0]) / feed;
    }
  };
  expect(plan).toThrow(limit);
  expect(seconds).toBeLessThanOrEqual(600);
});

test.each(['\n', '\r\n', '\r'])('lines as long as the limit are read, with %j for their ends', (end) => {
  const longest = 'G91 G0 X1 ;'.padEnd(1e6, 'a');
  expect(read(['G0 Y1', longest, longest, 'Y1', longest].join(end))).toMatchObject({ end: [3, 2, 0] });
});

const SPLINES =
  'F600\nG5 X9 Y0 I1 J2 P-3 Q4\nG5.1 X1 Y1 I5\nG5.2 X1 Y2 P2\nX5 Y5\nX7 Y1 P.5\nG5.3\nG41.1 D2\nG1 X9\nG40';
const SCRAPS = [...'0019.,-+#[]<>()=*/%;\n\r \0\xff{GMXYZIJKRPQLFSEONAHDT'].concat(
  [
    'G93',
    'G20',
    'G91',
    'G18',
    'G5.2',
    'G5.3',
    'G43',
    'G64',
    'M6',
    'M2',
    'M104',
    'G92',
    '99999999999',
    '.0000000000001',
  ].map((scrap) => `${scrap} `),
);

test('a damaged program ends in finite, joined moves or in a refusal', () => {
  const whole = fc.oneof(programs, fc.constantFrom(SPLINES, ...FLOW_PROGRAMS.map(([, text]) => text)));
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(2), fc.constantFrom('', ...SCRAPS)), { minLength: 1, maxLength: 2 });
  const outcomes = { read: 0, refused: 0 };
  const property = fc.property(whole, edits, (original, changes) => {
    let text = original;
    for (const [place, cut, scrap] of changes) {
      const at = place % text.length;
      text = text.slice(0, at) + scrap + text.slice(at + cut);
    }
    try {
      const { moves, feedLength, rapidLength, bounds } = read(Buffer.from(text.replaceAll('\n', BALLAST), 'latin1'));
      expect([feedLength, rapidLength, ...bounds.min, ...bounds.max].every(Number.isFinite)).toBe(true);
      expect(moves.every(({ feed, from }, i) => feed > 0 && (i === 0 || from === moves[i - 1].to))).toBe(true);
      outcomes.read++;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      expect(error.message).not.toMatch(/undefined|NaN|\n/);
      outcomes.refused++;
    }
  });
  fc.assert(property, { seed: 2, numRuns: process.env.PHSTEP_LONG ? 100_000 : 600 });
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(30);
}, 1_800_000);
