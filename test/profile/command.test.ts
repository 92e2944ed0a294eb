import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { streamToModel } from '../firmware-sim/talk.js';
import { phstep, scratch } from '../support/command.js';
import { reference } from '../support/machines.js';
import { hasShared, shared } from '../support/outside.js';
import { checkMotion, hasGrbl, streamToGrbl } from '../support/rig.js';
import { pulsesOf } from './motions.js';
import { recordingOf, rippled, stalled, straightAt } from './runs.js';

const CORNER = 'G21 G90\nG1 X20 F3000\nY20 (\x1b[2J)\n';

function profile(files, ...args) {
  const cwd = scratch(files);
  const result = phstep(['profile', ...args], { cwd });
  return { ...result, cwd, json: args.includes('--json') && JSON.parse(result.stdout) };
}

test('a job gets every cause, every method and a verdict, with its source as plain text', () => {
  const { status, stdout } = profile({ 'corner.nc': CORNER }, 'corner.nc', '--clock', '--seconds', '300ms');
  expect(status).toBe(0);
  for (const row of [
    'interpolator',
    'planned slowdowns',
    'host timing',
    'link',
    'step quantisation',
    'raw G-code',
    'two Newton steps',
  ])
    expect(stdout).toMatch(new RegExp(`${row} +\\d`));
  expect(stdout).toMatch(/[XY] acceleration .* line 3 +Y20 \(\\x1b\[2J\)/);
  expect(stdout).toMatch(/histogram[\s\S]*spectrum[\s\S]*Verdict\n.*The acceleration of X and Y limits this job/);
});

test("a file's name cannot drive the terminal, in text or in JSON", () => {
  const name = 'a\x1b\x9b\u202e\nVerdict.nc';
  const [text, { stdout, json }] = [[], ['--json']].map((more) => profile({ [name]: 'G0 X1' }, name, ...more));
  expect(text.stdout).toContain('a\\x1b\\x9b\\u202e\\nVerdict.nc, simulated');
  expect(stdout).toMatch(/^[\n -~]*$/);
  expect(json.file).toBe(name);
  expect(json.verdict[0]).toMatch('no feed to judge');
});

test('with no input it times the clock', () => {
  const { json } = profile({}, '--seconds', '0.25', '--json');
  expect(json).toMatchObject({ input: 'clock', causes: { host: { count: 250 } } });
  expect(json.causes.host.p50).toBeGreaterThan(0);
});

describe('thresholds', () => {
  const files = { 'run.jsonl': recordingOf(reference, { reached: stalled([2], 0.4) }).join('\n') };

  test('that are met leave the exit status 0', () => {
    expect(profile(files, 'run.jsonl', '--max-underruns', '1', '--max-late', '2ms').status).toBe(0);
  });

  test('that are passed, or that the input cannot show, make it 1', () => {
    const { status, stderr, json } = profile(
      files,
      'run.jsonl',
      '--max-underruns',
      '0',
      '--max-deviation',
      '1',
      '--json',
    );
    expect(status).toBe(1);
    expect(stderr).toMatch(/deviation was not measured.*\nThe number of underruns is 1, over the threshold of 0/);
    expect(json.thresholds).toContainEqual({ threshold: 'maxUnderruns', limit: 0, value: 1, passed: false });
  });
});

test("a logic analyser's capture is judged against --feed", () => {
  const pulses = pulsesOf((time) => [straightAt(rippled(0.03, 20)(time))], 2);
  const rows = pulses.flatMap(([time]) => [`${time.toFixed(7)},1,0`, `${(time + 1e-5).toFixed(7)},0,0`]);
  const files = { 'capture.csv': ['Time [s],D0,D1', '0.0,0,0', ...rows].join('\n') };
  const { status, json } = profile(files, 'capture.csv', '--feed', '3000', '--max-feed-error', '1%', '--json');
  expect(status).toBe(1);
  expect(json.assumedFeed).toBe(50);
  expect(json.feed.spectrum.peaks[0]).toEqual({ frequency: expect.closeTo(20, 1), amplitude: expect.closeTo(0.03, 3) });
});

test.each([
  [['bad.nc', '--report', 'out.html'], 1, 'bad.nc:2: '],
  [['cut.jsonl'], 1, 'cut.jsonl:1: the recording has no whole header'],
  [['empty.csv'], 1, 'empty.csv: it holds no step pulse'],
  [['corner.nc', '--report', 'missing/out.html'], 1, 'missing/out.html: no such file or folder'],
  [['corner.nc', '--report', 'corner.nc'], 2, 'must end in .html'],
  [['corner.nc', '--channels', 'x=D0:D1'], 2, '--channels does not apply to a job'],
  [['--depth', '1'], 2, '--depth does not apply to the clock alone'],
])('%j is refused', (args, status, message) => {
  const result = profile(
    { 'bad.nc': 'G1 X1 F100\nG1 Q', 'empty.csv': '', 'cut.jsonl': '{"form', 'corner.nc': CORNER },
    ...args,
  );
  expect(result).toMatchObject({ status, stdout: '', stderr: expect.stringContaining(message) });
  expect(existsSync(join(result.cwd, 'out.html'))).toBe(false);
});

test.skipIf(!hasShared())("agrees with check-motion on Grbl's pulses for the dense ellipse", () => {
  const [job, steps] = [shared('bench/dense-ellipse.nc'), join(scratch(), 'steps.csv')];
  (hasGrbl() ? streamToGrbl : streamToModel)(reference, readFileSync(job, 'utf8'), steps);
  const { duration, deviation, feedError, acceleration } = checkMotion(job, steps);
  const { json } = profile({}, steps, '--job', job, '--json');
  const wanted = { duration, deviation, feedError, peakAcceleration: Math.max(...acceleration) };
  for (const [name, value] of Object.entries(wanted)) expect(Math.abs(json[name] / value - 1), name).toBeLessThan(0.1);
  expect(json.feed.rms).toBeCloseTo(json.feedError, 9);
  expect(json.verdict[0]).toMatch('The link and the controller limit this job');
});
