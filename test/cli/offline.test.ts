import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { BUILT_IN_PROFILES } from '../../src/machine/built-in.js';
import { CLI, phstep, scratch } from '../support/command.js';

const JOB = 'G0 X3 Y4\nG1 X13 F600\nG4 P0.5\nG3 X13 Y14 J5\n';

describe('inspect', () => {
  const inspect = (text) =>
    JSON.parse(phstep(['inspect', 'job.nc', '--json'], { cwd: scratch({ 'job.nc': text }) }).stdout);

  test('measures the path as programmed, and the time as planned', () => {
    const { duration, ...measures } = inspect(JOB);
    expect(measures).toEqual({
      feedLength: expect.closeTo(10 + 5 * Math.PI, 9),
      rapidLength: 5,
      // The laser is never lit.
      cutLength: 0,
      bounds: { min: [3, 4, 0], max: [18, 14, 0] },
      end: [13, 14, 0],
      warnings: [],
    });
    expect(duration).toBeGreaterThan(0.5 + measures.feedLength / 10);
    expect(duration).toBeLessThan(0.8 + measures.feedLength / 10);
  });

  test('encloses the length of the splines', () => {
    // The parabola y = x²/10 from x = 0 to 10, and a PH cubic of length 40.
    const length = (2 * Math.sqrt(5) + Math.asinh(2)) * 2.5 + 40;
    const [low, high] = inspect('G5.1 I5 J0 X10 Y10 F600\nG5 I10 J0 P0 Q-20 X30 Y40\nG1 X0').splineLengthBounds;
    expect(low).toBeLessThan(length);
    expect(high).toBeGreaterThan(length);
    expect(high - low).toBeLessThan(1e-4);
  });
});

test('export writes a row for each period, through a dwell too', () => {
  const cwd = scratch({ 'job.nc': JOB });
  const { duration } = JSON.parse(phstep(['export', 'job.nc', '-o', 'out.csv', '--json'], { cwd }).stdout);
  const [header, ...rows] = readFileSync(join(cwd, 'out.csv'), 'utf8').trimEnd().split('\n');
  expect(header).toBe('t,x,y,z,feed,line');
  expect(rows.map((row) => Number.parseFloat(row))).toEqual(rows.map((_, tick) => tick / 1000));
  expect(rows.filter((row) => row.endsWith(',3'))).toHaveLength(500);
  expect(rows.at(-1).split(',').map(Number)).toEqual([duration, expect.closeTo(13, 9), expect.closeTo(14, 9), 0, 0, 4]);
});

test.each([
  ['a missing file', {}, /^job\.nc: .*no such file/i],
  ['an empty file', { 'job.nc': '' }, /^job\.nc: .*empty/],
  ['a binary file', { 'job.nc': Buffer.from([0x7f, 0x45, 0, 0, 1, 2, 0, 0, 0, 3]) }, /^job\.nc.*binary/],
  ['a bad word', { 'job.nc': 'G0 X1\nG47 X2' }, /^job\.nc:2: .*G47/],
  ['a cut with no feed', { 'job.nc': 'G0 X1\nG1 X2' }, /^job\.nc:2: .*feed/],
  ['a move beyond the travel', { 'job.nc': 'G0 Z1\nG0 Z51' }, /^job\.nc:2: Z would reach 51 mm/],
])('%s is refused in one line, and leaves the output as it was', (_, files, message) => {
  const all = { ...files, 'out.csv': 'kept', 'm.toml': `${BUILT_IN_PROFILES.reference}travel = [-50, 50]` };
  const cwd = scratch(all);
  const { status, stdout, stderr } = phstep(['export', 'job.nc', '--machine', 'm.toml', '-o', 'out.csv'], { cwd });
  expect([status, stdout]).toEqual([1, '']);
  expect(stderr.trimEnd().split('\n')).toEqual([expect.stringMatching(message)]);
  expect(readdirSync(cwd).sort()).toEqual(Object.keys(all).sort());
  expect(readFileSync(join(cwd, 'out.csv'), 'utf8')).toBe('kept');
});

test.each([
  ['inspect'],
  ['inspect job.nc --fast'],
  ['export job.nc'],
  ['export job.nc -o out.txt'],
  ['export job.nc -o job.nc'],
  ['polish'],
])('`phstep %s` is wrong usage', (words) =>
  expect(phstep(words.split(' '), { cwd: scratch({ 'job.nc': JOB }) }).status).toBe(2),
);

test('a job that exported G-code cannot place leaves no file, and still gives setpoints', () => {
  const cwd = scratch({ 'job.nc': 'G1 X1 F600\nG55 G0 X2\n' });
  const { status, stderr } = phstep(['export', 'job.nc', '-o', 'out.nc'], { cwd });
  expect([status, readdirSync(cwd)]).toEqual([1, ['job.nc']]);
  expect(stderr).toContain('job.nc:2: this line is in G55');
  expect(phstep(['export', 'job.nc', '-o', 'out.csv'], { cwd }).status).toBe(0);
});

test.runIf(process.platform === 'linux').each([
  ['inspect job.nc >/dev/full', /^standard output: the disk is full/],
  ['--help >/dev/full', /^standard output: the disk is full/],
  ['profile --help >out.txt', /^standard output: the file would be larger/],
  ['export job.nc -o out.csv', /^out.csv: the file would be larger/],
])('%s fails in words when its output cannot be written', (words, message) => {
  const script = `ulimit -f 1; "$0" "$1" ${words}`;
  const options = { cwd: scratch({ 'job.nc': 'G1 X9 F600' }), encoding: 'utf8' };
  const { status, stderr } = spawnSync('sh', ['-c', script, process.execPath, CLI], options);
  expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
});
