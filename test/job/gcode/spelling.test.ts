import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { gcodeJob } from '../../../src/job/gcode/gcode-job.js';
import { decodeBytes, sourceOf } from '../../../src/job/text.js';
import { reference } from '../../support/machines.js';
import { read, refusalOf } from './read.js';

const PLAIN = 'G21 G90 F600\nG1 X12.5\nY-0.5\n';
const utf16be = (text) => Buffer.from(text, 'utf16le').swap16();
/** A comment in Shift-JIS. Its second bytes include `\`, `[` and `|`. */
const SHIFT_JIS = '\x83\x5c\x83\x74\x83\x67\x81\x5b\x83\x7c\x95\x5c';
const checksummed = (line) => `${line}*${Buffer.from(line).reduce((sum, byte) => sum ^ byte)}`;

describe('one program reads the same, with no warning,', () => {
  test.each([
    ['packed and in lower case', 'g21g90f600\ng1x12.5\ny-.5'],
    ['spaced', '  G 21\tG 90 F 600.\nG01 X +12.50  \n\n Y - 0.5\n'],
    ['with its words in any order', 'X12.5 F600 G1 G21\nY-0.5'],
    ['with line numbers', 'N10 G21 F600\nN20G1X12.5\nn30 Y-0.5'],
    ['with checksums', ['N1 G21 F600', 'N2 G1 X12.5', 'N3 Y-0.5'].map(checksummed).join('\n')],
    ['as a tape', `%\nO0042 (LID)\n${PLAIN}%\n`],
    ['with a colon for its number', `%\n:42\n${PLAIN}M30\n%`],
    ['with nested comments', `(end mill (flat) X99; Y99)\n${PLAIN}`],
    ['with comments between words', 'G21 F600 ; (X99\nG1 (to the edge) X12.5(!?~)\nY-0.5;X99'],
    ['with a long comment', `(${'pocket '.repeat(10_000)})\n${PLAIN}`],
    ['with a comment in UTF-8', `(Ø 6 мм 刀具)\n${PLAIN}`],
    ['in Windows-1252', Buffer.from(`(Fräser Ø6 \x85 X99)\n${PLAIN}`, 'latin1')],
    ['in Shift-JIS', Buffer.from(`(${SHIFT_JIS})\x81\x40;${SHIFT_JIS}\n${PLAIN}`, 'latin1')],
    ['with full-width parentheses', '\uff08刀具\uff09G21 F600\nG1 (刀具\uff09\u3000X12.5\nY-0.5 \uff08X99)'],
    ['with them in Shift-JIS', Buffer.from(`\x81\x69${SHIFT_JIS}\x81\x6a${PLAIN}`, 'latin1')],
    ['with exponents', 'G21 F6E2\nG1 X1.25e+01 Z0E0\nG1Y-5E-1'],
    ['with an exponent in an expression', 'G21 F600\nG1 X[125E-1]\nY-50e-2'],
    ['with the first spindle named', `M48\nS500 $0\nM3 $0\n${PLAIN}M5 $-1`],
    ['with a byte order mark', `\ufeff${PLAIN}`],
    ['in UTF-16', Buffer.from(`\ufeff(\u0a29\u290a X99)\n${PLAIN}`, 'utf16le')],
    ['in big-endian UTF-16', utf16be(`\ufeff${PLAIN}`)],
    ['in unmarked UTF-16', Buffer.from(PLAIN, 'utf16le')],
    ['with CR LF', PLAIN.replaceAll('\n', '\r\n')],
    ['with CR', PLAIN.replaceAll('\n', ' ; note\r')],
    ['with no-break spaces', PLAIN.replaceAll(' ', '\u00a0')],
    ["with DOS's end of file", `${PLAIN}\x1a`],
    ['with a rotary axis at rest', 'G21 F600\nG0 A0\nG1 X12.5 A0.\nY-0.5'],
  ])('%s', (_, content) => {
    const { moves, warnings } = read(content);
    expect(moves.map(({ to, feed }) => [...to, feed])).toEqual([
      [12.5, 0, 0, 10],
      [12.5, -0.5, 0, 10],
    ]);
    expect(warnings).toEqual([]);
  });
});

test('a number is the nearest double, however its line is spelt', () => {
  const decimal = fc.tuple(fc.integer({ min: -9999, max: 9999 }), fc.stringMatching(/^\d{0,10}$/));
  const property = fc.property(decimal, ([whole, fraction]) => {
    const text = `${whole}.${fraction}`;
    for (const line of [`G0 X${text}`, `g0 x ${text} ()`]) expect(read(line).end[0]).toBe(Number(text) + 0);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test.each([
  ['decimal commas', 'G1 X12,5 F600\nG90.1 Y-0,5', [12.5, -0.5, 0], /^job.nc:1: commas/],
  ['a space inside a number', 'G0 X1 2', [12, 0, 0], /^job.nc:1: a number has a space/],
  ['a comment left open', '(cut sho\nG0 X1 (and X9\nY2 (a (b) c', [1, 2, 0], /^job.nc:1: a comment is not closed/],
  ['M49', 'M49\nG0 X1', [1, 0, 0], /^job.nc:1: M49 does not lock/],
  ['block delete', 'G0 X1\n/X2', [2, 0, 0], /^job.nc:2: .*--block-delete/],
  ['moves after the end', 'G0 X1\nM30\n(more)\nG0 X2', [1, 0, 0], /^job.nc:4: .*not run/],
  ['a tape that is cut short', '%\nG0 X1', [1, 0, 0], /cut short/],
  ['a dwell that looks like milliseconds', 'G4 P3000\nG0 X1', [1, 0, 0], /^job.nc:1: P is in seconds/],
])('warns of %s', (_, text, end, warning) => {
  expect(read(text)).toMatchObject({ end, warnings: [expect.stringMatching(warning)] });
});

test('block delete skips or runs its lines as told', () => {
  const text = 'G0 X1\n/N5 X2\nN6 /Y3';
  expect(read(text, { blockDelete: true })).toMatchObject({ end: [1, 0, 0], warnings: [] });
  expect(read(text, { blockDelete: false })).toMatchObject({ end: [2, 3, 0], warnings: [] });
});

test.each([
  ['G1 X1.5\nX10,5', '3: a number has a comma, but line 2'],
  ['G1 X10,5\nX1.5', '2: a number has a comma, but line 3'],
  ['G1 X1,Y2', '2: expected a letter'],
  ['G1 X1.2.3', '2: expected a letter'],
  ['G1 X', '2: expected a number'],
  ['G1 X--1', '2: expected a number'],
  ['G1 XNaN', '2: expected a number'],
  ['G1X1Y1E3', '2: E3 may be an exponent or an E word'],
  ['G1 X10E5', '2: E5 may be an exponent or an E word'],
  ['G1 X1 F1e+999', '2: a number is too large'],
  ['M3 $1 S500', '2: there is no spindle $1'],
  ['G1 X1 M17 Y1', '2: the words after M17'],
  ['G1 Y{depth}', '2: {depth} is an unfilled placeholder'],
  ['G1 Y[depth]', '2: [depth] is an unfilled placeholder'],
  ['M104 S{nozzle}', '2: {nozzle} is an unfilled placeholder'],
  ['G1 X\u22125', '2: "\u2212" is not a G-code character'],
  ['(tool (flat) G1 X1', '2: a comment is not closed'],
  ['G1 X1 X2', '2: the line has two X words'],
  ['G0 G1 X1', '2: G0 and G1 cannot share a line'],
  ['G1 X1 R5', '2: no code on this line uses R5'],
  ['G1.5 X1', '2: G1.5 is not supported'],
  ['G33 Z-5 K1', '2: G33 is not supported: it needs an encoder'],
  ['M98 P100', '2: M98 is not supported'],
  ['G1 X1 A90', '2: the rotary axis A moves'],
  ['G1 W1', '2: the axis W moves'],
  ['G1 @1 ^30', '2: polar coordinates'],
  ['$RST=*', '2: this is a command to the controller'],
  ['N2 G1 X1*0', '2: the checksum is 0'],
  ['G1 X1\n%\nG1 X2', '3: this "%" may or may not end'],
  ['G1 X1\nO200\nG1 X2', '3: a second program begins'],
  ['Dear customer,', '2: expected a number, but found "Dear customer,"'],
])('refuses %j', (text, message) => {
  expect(refusalOf(`F600\n${text}`)).toContain(`job.nc:${message}`);
});

test('refuses an empty file, a binary one, and binary data further on', () => {
  expect(refusalOf('')).toMatch(/^job.nc: the file is empty/);
  expect(refusalOf('\ufeff \r\n')).toMatch(/^job.nc: the file is empty/);
  expect(refusalOf(Buffer.from('89504e470d0a1a0a0000000d', 'hex'))).toMatch(/^job.nc: this is a binary file/);
  expect(refusalOf(`${'G0 X1\n'.repeat(1000)}G0 X2\0\0`)).toMatch(/^job.nc:1001: the line holds binary data/);
});

test.each(['\n', '\r\n', '\r'])('keeps every line and its number through a long file with %j', (end) => {
  const lines = Array.from({ length: 6000 }, (_, index) => `X${index + 1}`.padEnd(50));
  // The shifts put each byte of a line end at the edge of the first window.
  const toEdge = (2 ** 18 - 1) % (50 + end.length);
  for (let shift = 0; shift < 4; shift++) {
    const { moves } = read(' '.repeat(toEdge + shift) + lines.join(end));
    expect(moves.length).toBe(lines.length);
    expect(moves.every(({ line, to }) => to[0] === line)).toBe(true);
  }
});

test('reads only as far as it is asked, and starts afresh each time', () => {
  const source = sourceOf('job.nc', `G91 G0\n${'X.001\n'.repeat(500_000)}`);
  let furthest = 0;
  const watched = (offset, length) => {
    furthest = Math.max(furthest, offset + length);
    return source.read(offset, length);
  };
  const job = gcodeJob({ ...source, read: watched }, reference);
  const [first] = job.instructions();
  const [again] = job.instructions();
  expect([first.to, again.to]).toEqual([
    [0.001, 0, 0],
    [0.001, 0, 0],
  ]);
  expect(furthest).toBeLessThan(source.size / 10);
  expect(job.progress).toBeLessThan(0.01);
});

describe("a slicer's file", () => {
  const text =
    'M73 P0 R9\nM104 S210\nPRINT_START BED=60\nG0 X7 Y7 Z7\nG28 X Y\nM117 G1 X99\nG92 E0\nG10\nG29.1 Z0\nPAUSE\nG1X3Y4E.25F600\nG4 P500';

  test('moves as the printer would, with one warning', () => {
    const { feedLength, end, warnings, instructions } = read(text);
    expect({ feedLength, end }).toEqual({ feedLength: 5, end: [3, 4, 7] });
    expect(instructions.at(-1)).toMatchObject({ kind: 'dwell', seconds: 0.5 });
    expect(warnings).toEqual([expect.stringMatching(/^job.nc:1: .*E words/)]);
  });

  test('has E words where another file would have exponents', () => {
    expect(read('G1X5E-1F600\nG1X6E.5').moves[0].to).toEqual([5, 0, 0]);
    expect(read('M83\nG1 X6.1E-16 Y2 E1 F600').end).toEqual([6.1e-16, 2, 0]);
  });

  test('counts dwells in ms from a code that other jobs have too', () => {
    const { instructions, job } = read('M17\nG4 P500\nM104 S200\nG1 X1 F600');
    expect([instructions[0].seconds, job.unrunnable.line]).toEqual([0.5, 1]);
  });

  test('is marked as not to be run, also by an E word or a bare axis alone', () => {
    expect(read(text).job.unrunnable.line).toBe(1);
    expect(read('G1 X1 F600\nX2 E1').job.unrunnable.line).toBe(2);
    expect(read('G21\nG28 X Y').job.unrunnable.line).toBe(2);
    expect(read(PLAIN).job.unrunnable).toBeUndefined();
  });
});

test.each(['M17', 'M18 X Y', 'M84 S0', 'M117 G1 X99 (50%', 'M300 S440 P200', 'M400', 'M73 P50', 'M5 M18', 'M17 G21'])(
  "%s does not make a job a printer's",
  (line) => {
    const { job, instructions, end, warnings } = read(`G1 X1 F600\n${line}\nG4 P1.5`);
    expect([job.unrunnable, end, instructions.at(-1).seconds]).toEqual([undefined, [1, 0, 0], 1.5]);
    expect(warnings).toEqual([expect.stringMatching(/^job.nc:2: M\d+ is one of Marlin's codes/)]);
  },
);

test('Shift-JIS is told from Windows-1252', () => {
  const decode = (text) => decodeBytes(Buffer.from(text, 'latin1'));
  expect([SHIFT_JIS, 'Fräser'].map(decode)).toEqual(['ソフトーポ表', 'Fräser']);
});

test.each([
  [100, 0.099, 0.101],
  [1000, 0.499, 0.501],
  [5, 0.028, 0.029],
])('an arc of radius %d may miss by %d mm, but not by %d', (radius, allowed, refused) => {
  const arc = (miss) => `G0 X${radius}\nG3 X0 Y${radius + miss} I-${radius} F600`;
  expect(read(arc(allowed)).end).toEqual([0, radius + allowed, 0]);
  expect(refusalOf(arc(refused))).toMatch(/:2: an arc starts/);
});
