import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { phstep, scratch } from '../support/command.js';

function rowsFrom(text, argsOf) {
  const folder = scratch({ 'job.nc': text });
  const output = join(folder, 'data.csv');
  const { status, stdout } = phstep(argsOf(join(folder, 'job.nc'), output));
  expect(status).toBe(0);
  const [names, ...rows] = readFileSync(output, 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => line.split(','));
  return {
    stdout,
    names,
    rows: rows.map((row) => Object.fromEntries(row.map((value, k) => [names[k], Number(value)]))),
  };
}

test('export --columns all gives the arc length, the curvature and the rates of a circle', () => {
  const { names, rows } = rowsFrom('M3 S300\nG2 X0 Y0 I10 F1200\nG4 P0.01\n', (job, output) => [
    'export',
    job,
    '-o',
    output,
    '--columns',
    'all',
  ]);
  expect(names.join()).toBe('t,x,y,z,feed,line,s,parameter,curvature,power,ax,ay,az,jx,jy,jz');
  expect(rows.flatMap(Object.values).every(Number.isFinite)).toBe(true);
  expect(rows.at(-1).s).toBeCloseTo(20 * Math.PI, 2);
  for (const { x, y, s, parameter, curvature, power, ax, ay, jx, jy } of rows.slice(500, 2500)) {
    expect(Math.hypot(x - 10 + 10 * Math.cos(s / 10), y - 10 * Math.sin(s / 10))).toBeLessThan(0.002);
    expect(Math.abs(curvature + 0.1)).toBeLessThan(0.002);
    // v²/r towards the centre, which turns at v/r.
    expect(Math.hypot(ax + 4 * (x - 10), ay + 4 * y)).toBeLessThan(1);
    expect(Math.abs(Math.hypot(jx, jy) - 80)).toBeLessThan(20);
    expect([power, parameter >= 0 && parameter <= 1 + 1e-9]).toEqual([300, true]);
  }
});

test('profile --methods lists the errors that the profile sums up', () => {
  const { stdout, names, rows } = rowsFrom('G5 I10 J0 P0 Q-20 X20 Y30 F3000\n', (job, output) => [
    'profile',
    job,
    '--no-simulate',
    '--json',
    '--methods',
    output,
  ]);
  expect(names.join()).toBe('t,s,feed,uniform,taylor1,taylor2,newton1,newton2');
  const { count, rms } = JSON.parse(stdout).methods.find(({ method }) => method === 'taylor1');
  expect(rows).toHaveLength(count);
  expect(Math.hypot(...rows.map(({ taylor1 }) => taylor1)) / Math.sqrt(count)).toBeCloseTo(rms, 9);
  // Δs·σ′/2σ² with σ = 30(1 + t²), half way along at t = 0.596.
  expect(rows.find(({ s }) => s > 20).taylor1).toBeCloseTo((0.05 * 60 * 0.596) / (2 * (30 * 1.3553) ** 2), 5);
});
