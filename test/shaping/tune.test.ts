import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { withModes } from '../../src/tuning/edit-profile.js';
import { fitModes } from '../../src/tuning/fit.js';
import { modeOfRipples, patternOf } from '../../src/tuning/pattern.js';
import { readAccelerometer } from '../../src/tuning/recording.js';
import { SWEEP_REACH, sweepOf } from '../../src/tuning/sweep.js';
import { phstep, scratch } from '../support/command.js';
import { runOf } from '../support/plans.js';
import { accelerationsOf, klipperCsv, phyphoxCsv, sensed } from './accelerometer.js';
import { carried, flexible, gantryProfile, toolPoints } from './frames.js';

const fitOf = (text) => fitModes(readAccelerometer(text, 'a.csv'), 'a.csv');

// The profile already has a resonance, and a wrong one: the sweep must not be shaped.
const sweep = runOf(sweepOf(flexible, 0, -1), flexible).map(({ point }) => point[0]);
const recorded = (frame, options) =>
  sensed(accelerationsOf(carried(sweep, frame, 0.001), 0.001, 1), 0.001, { noise: 1, ...options });

describe('with an accelerometer', () => {
  it('sweeps to one side, within its reach, and comes back', () => {
    expect(sweep.every((x) => x <= 1e-9 && x >= -SWEEP_REACH - 1e-9)).toBe(true);
    expect(sweep.at(-1)).toBeCloseTo(0, 9);
  });

  it.each([
    [21, 0.05, (rows) => phyphoxCsv(rows, ';', ',')],
    [42, 0.1, (rows) => phyphoxCsv(rows, '\t')],
    [78, 0.08, klipperCsv],
  ])('recovers %d Hz through noise, a tilt, a fan and uneven times', (frequency, damping, write) => {
    const { modes } = fitOf(write(recorded({ frequency, damping })));
    expect(modes).toHaveLength(1);
    expect(Math.abs(modes[0].frequency / frequency - 1)).toBeLessThan(0.03);
    expect(Math.abs(modes[0].damping / damping - 1)).toBeLessThan(0.3);
  });

  it("finds both modes in Klipper's spectrum", () => {
    const gain = (f, mode) => 1 / ((1 - (f / mode) ** 2) ** 2 + ((0.12 * f) / mode) ** 2);
    const rows = Array.from({ length: 130 }, (_, i) => 1.5 * i).map((f) => [
      f,
      0,
      0,
      0,
      f * (gain(f, 38) + 0.5 * gain(f, 90)),
    ]);
    const { modes } = fitOf(`freq,psd_x,psd_y,psd_z,psd_xyz\n${rows.join('\n')}\n`);
    expect(modes.map(({ frequency }) => Math.round(frequency))).toEqual([38, 90]);
  });

  it('says when the data cannot tell', () => {
    const still = sensed(Array(20_000).fill(0), 0.001);
    expect(() => fitOf(phyphoxCsv(still))).toThrow('a.csv: the data cannot tell');
    expect(() => fitOf(phyphoxCsv(recorded({ frequency: 400, damping: 0.1 })))).toThrow('cannot tell');
    expect(() => fitOf(phyphoxCsv(still.slice(0, 300)))).toThrow('too short to tell');
    expect(fitOf(phyphoxCsv(recorded({ frequency: 30, damping: 0.05 }, { rate: 100 }))).warnings.join()).toMatch(
      /ringing at (69|70|71) Hz would look the same/,
    );
  });

  it('refuses what is no recording of an acceleration', () => {
    expect(() => fitOf('"Time (s)","Gyroscope x (rad/s)"\n0,1\n')).toThrow('is not an acceleration');
    expect(() => fitOf('#time,accel_x\n0,1\n1,oops\n2,1\n')).toThrow('a.csv:3: this is not a row of numbers');
    expect(() => fitOf('')).toThrow('holds no measurements');
  });
});

describe('with a ruler', () => {
  const { text, size } = patternOf(flexible, { feed: 80, power: 500, depth: 0, compares: true });
  const rows = runOf(text, flexible);
  const tool = toolPoints(
    rows.map(({ point }) => point),
    flexible,
  );
  /** The tool along each line that runs along `axis` at the full feed, as its places along and across. */
  const linesAlong = (axis) => {
    const lines = new Map();
    rows.forEach(({ line, feed, power }, i) => {
      const steady = power > 0 && Math.abs(rows[i].point[axis] - rows[i - 1]?.point[axis] - 0.08) < 1e-4 && feed > 79;
      if (steady)
        lines.set(line, [...(lines.get(line) ?? []), [tool[i][axis], tool[i][1 - axis] - rows[i].point[1 - axis]]]);
    });
    return [...lines.values()].filter((places) => places.length > 250).map((places) => places.slice(10, -10));
  };
  const heightOf = (places) => Math.max(...places.map(([, across]) => Math.abs(across)));

  it.each([
    [1, 42],
    [0, 30],
  ])('shows ripples along axis %d that give %d Hz, and none when shaped', (axis, frequency) => {
    const lines = linesAlong(axis);
    const [before, after] = [lines.slice(0, 8), lines.slice(8)];
    const [clearest] = before.toSorted((a, b) => heightOf(b) - heightOf(a));
    const crests = clearest.filter(([, v], i) => v > clearest[i - 1]?.[1] && v >= clearest[i + 1]?.[1]);
    expect(modeOfRipples(crests[4][0] - crests[0][0], 4, 80, 0.08).frequency / frequency).toBeCloseTo(1, 1.5);
    expect(heightOf(clearest)).toBeGreaterThan(0.05);
    expect(after).toHaveLength(8);
    expect(Math.max(...after.map(heightOf))).toBeLessThan(heightOf(clearest) / 20);
    expect(Math.max(...rows.map(({ point }) => point[1]))).toBeCloseTo(size[1], 1);
  });
});

describe('writing the profile', () => {
  it('keeps comments and line ends, and retires a second mode that was not found again', () => {
    const text = gantryProfile('resonance = 50 # by ear\nsecond_resonance = 90\n\n# the gantry').replaceAll(
      '\n',
      '\r\n',
    );
    expect(withModes(text, 'm.toml', 0, [{ frequency: 41.96, damping: 0.0812 }])).toBe(
      text.replace('50 # by ear', '42 # by ear').replace('second_resonance = 90', '# $&\r\ndamping = 0.081'),
    );
  });

  it('happens only when asked for, and tells what the controller can be set to', () => {
    const cwd = scratch({ 'm.toml': gantryProfile() });
    const args = 'tune ruler -m m.toml --axis y --feed 4800 --ripples 5 --length 10'.split(' ');
    expect(phstep(args, { cwd }).stdout).toMatch(/resonance = 40\.2\n.*Y \(\$121\) +ZV at 40\.2 Hz/s);
    expect(readFileSync(join(cwd, 'm.toml'), 'utf8')).toBe(gantryProfile());
    expect(phstep([...args, '--write'], { cwd }).status).toBe(0);
    expect(readFileSync(join(cwd, 'm.toml'), 'utf8')).toContain('750000\nresonance = 40.2\ndamping = 0.1\n\n[axes.z]');
  });
});
