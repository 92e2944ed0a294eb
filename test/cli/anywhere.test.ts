// Offline commands on a homed machine, whose travel lies below zero.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { BUILT_IN_PROFILES } from '../../src/machine/built-in.js';
import { phstep, scratch } from '../support/command.js';

const FREE = BUILT_IN_PROFILES.reference;
const HOMED = FREE.replace(/\[axes\.[xyz]\]/g, '$&\ntravel = [-20, 0]');
/** It is exactly as wide as the travel, and runs along its ends. */
const JOB = 'G1 X20 F3000\nY5\nX0\nY0\n';

function workshop(job = JOB) {
  const cwd = scratch({ 'job.nc': job, 'homed.toml': HOMED, 'free.toml': FREE });
  return {
    cwd,
    run: (words, machine = 'homed.toml') => phstep([...words.split(' '), 'job.nc', '-m', machine], { cwd }),
  };
}

test.each(['inspect', 'export -o out.nc', 'simulate', 'profile'])('%s names --anywhere, and takes it', (words) => {
  const { run } = workshop();
  expect(run(words)).toMatchObject({ status: 1, stderr: expect.stringMatching(/^job\.nc:1: X would .*--anywhere/) });
  expect(run(`${words} --anywhere`).status).toBe(0);
});

test('--anywhere plans as if there were no travel', () => {
  const { cwd, run } = workshop();
  run('export -o homed.csv --anywhere');
  run('export -o free.csv', 'free.toml');
  expect(readFileSync(join(cwd, 'homed.csv'), 'utf8')).toBe(readFileSync(join(cwd, 'free.csv'), 'utf8'));
});

test.each([
  ['G0 X-5\nX15.5', /^job\.nc:2: X would span 20\.5 mm, from -5 to 15\.5, but the machine's travel is 20 mm/],
  ['G0 Z21', /^job\.nc:1: Z would span 21 mm/],
  ['G2 X0 Y0 I10.5 F600', /^job\.nc:1: X would span 21 mm/],
  ['G53 G0 Z-18\nG0 Z15\nG1 Z-1 F600', /^$/],
])('--anywhere measures the extent of %j', (job, message) => {
  expect(workshop(job).run('inspect --anywhere').stderr).toMatch(message);
});

test('run does not take --anywhere', () => {
  expect(workshop().run('run --port none --anywhere')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("unknown option '--anywhere'"),
  });
});
