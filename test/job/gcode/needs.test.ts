// What a job leaves to the machine: settings, homing, the spindle's speed and probing.
import { describe, expect, test } from 'vitest';
import { programOf } from '../../../src/controllers/grbl/export/program.js';
import { OFFLINE_SETUP } from '../../../src/job/job.js';
import { checkSettings, settingOfProfile } from '../../../src/job/needs.js';
import { mill, reference } from '../../support/machines.js';
import { read, refusalOf } from './read.js';

describe('a $ command', () => {
  const check = (text) => checkSettings(read(text).job, (number) => settingOfProfile(reference, number), 'the profile');

  test.each(['$', '$$', '$#', '$g (modes)', '$I', '$N', '$32', '?'])('%s is a query, and is left out', (query) => {
    expect(read(`G0 X1\n${query}\nX2`)).toMatchObject({ end: [2, 0, 0], warnings: [] });
  });

  test('may set what holds already', () => {
    const text = '$32=1\n$30 = 1000. ; full\n$31=0\n$101=80.000\nG0 X1\n$110=6000\n$121=500';
    expect(read(text).job.needs.settings.map(({ number }) => number)).toEqual([32, 30, 31, 101, 110, 121]);
    expect(() => check(text)).not.toThrow();
  });

  test.each([
    ['$32=0', 'has $32=1'],
    ['$100=81', 'has $100=80'],
    ['$30=255', 'has $30=1000'],
    ['$110=9000', 'has $110=6000'],
    ['$3=1', 'does not tell $3'],
  ])('%s would change a setting', (line, found) => {
    expect(() => check(`G0 X1\n${line}`)).toThrow(
      `job.nc:2: a job may not change a setting, and the profile ${found}.`,
    );
  });

  test('homes at the head of a job', () => {
    expect(read('%\nG21 G90 M5\n$h\nG0 X1\n%').job.needs.homingLine).toBe(3);
  });

  test.each(['G0 X0', 'G92 X1', 'M3', 'M8', 'M0', 'G2 I1 F9'])('does not home after %s', (line) => {
    expect(refusalOf(`${line}\n$H`)).toMatch(/:2: \$H may only stand at the head/);
  });

  test.each(['$X', '$HZ', '$J=X1F9', '$RST=*', '$N0=G20', '$C', '$32=x'])('%s is refused with advice', (line) => {
    expect(refusalOf(line)).toMatch(/:1: this is a command to the controller, not G-code: .*(phstep|G1)/);
  });
});

describe('the power of a cut', () => {
  const onMill = (text, power) => read(text, { machine: mill, setup: { ...OFFLINE_SETUP, power } });

  test.each([
    ['M3\nG0 Z1\nG1 Z-1 F60\nX1', 3, /^job.nc:3: M3 has no S, so the spindle stands still/],
    ['M4 S0\nG81 X1 Z-1 R1 F60 G98', 2, /^job.nc:2: the spindle is at S0/],
    ['M3 S900\nG1 X1 F60\nS0\nG2 X3 I1', 4, /^job.nc:4: the spindle is at S0/],
  ])('is missed in %j', (text, line, warning) => {
    const { job, warnings } = onMill(text);
    expect([job.needs.speedlessLine, warnings]).toEqual([line, [expect.stringMatching(warning)]]);
  });

  test.each(['M3\nS900\nG1 X1 F60', 'S900\nM3\nG1 X1 F60', 'M3\nG1 X1 F60 S900', 'M3\nG0 X1\nM5'])(
    'is not missed in %j',
    (text) => {
      expect(onMill(text).warnings).toEqual([]);
    },
  );

  test("is the controller's until the job gives one, but not for a laser", () => {
    const text = 'M3\nG1 X1 F60\nX2 S500';
    const { job, instructions, warnings } = onMill(text, 800);
    expect(instructions.filter(({ state }) => state === 'forward').map(({ power }) => power)).toEqual([800, 500]);
    expect([job.needs.speedlessLine, warnings]).toEqual([undefined, [expect.stringMatching(/controller's S800/)]]);
    const laser = read(text, { setup: { ...OFFLINE_SETUP, power: 800 } });
    expect([laser.moves[0].power, laser.warnings]).toEqual([0, [expect.stringMatching(/laser is dark/)]]);
  });

  test('is left to the controller in an export', () => {
    const lines = [...programOf(onMill('M3\nG1 X1 F600\nS0').job, mill)];
    expect(lines.filter((line) => line.startsWith('M3'))).toEqual(['M3', 'M3S0']);
  });

  test('earns one warning above full power', () => {
    expect(read('M4 S1000\nG1 X1 F60\nX2 S1001\nX3 S6000').warnings).toEqual([
      expect.stringMatching(/^job.nc:3: S1001 is above the tool's full power of 1000/),
    ]);
  });
});

test.each([38.2, 38.3, 38.4, 38.5])('G%d is taken to touch at its end, with a warning', (code) => {
  const { job, end, feedLength, warnings } = read(`G20 G92 Z1\nG${code} Z0.5 F4\nG0 Z[#5063 + #5070]`);
  expect([feedLength, end[2], job.needs.probingLine]).toEqual([12.7, expect.closeTo(12.7, 9), 2]);
  expect(warnings).toEqual([expect.stringMatching(/^job.nc:2: .* probing move/)]);
});
