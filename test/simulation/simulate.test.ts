import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { openJobFrom } from '../../src/files/open-job.js';
import { sourceOf } from '../../src/job/text.js';
import { checkJob } from '../../src/plan/summary.js';
import { rawJob } from '../../src/simulation/raw-lines.js';
import { simulatePlan, simulateRaw } from '../../src/simulation/simulate.js';
import { rawFigures } from '../support/bench-table.js';
import { phstep, scratch } from '../support/command.js';
import { mill, reference } from '../support/machines.js';
import { BENCH_JOBS, hasShared, shared } from '../support/outside.js';

const PART = 'M3 S500\nM7\nG1 X10 F1200\nG3 X10 Y6 J3\nG4 P0.2\nM0\nG18 G2 X6 I-2 F300\nG0 X0 Y0\nM2\n';

async function opened(text, machine = reference, name = 'job.nc') {
  const job = await openJobFrom(name, text, machine);
  return { job, ...rawJob(job, machine, name.endsWith('.nc') ? { source: sourceOf(name, text) } : undefined) };
}

describe.skipIf(!hasShared())('the benchmark jobs', () => {
  const benchJob = (name) => opened(readFileSync(shared(`bench/${name}.nc`)));

  it.each(BENCH_JOBS)("%s sent raw gives real Grbl's time and peak acceleration", async (name) => {
    const { job, lines } = await benchJob(name);
    const modelled = await simulateRaw(job, reference, lines);
    const real = rawFigures(name);
    expect(Math.abs(modelled.duration / real.duration - 1)).toBeLessThan(name === 'dense-ellipse' ? 0.1 : 0.03);
    expect(Math.abs(modelled.peakAcceleration / real.peakAcceleration - 1)).toBeLessThan(0.05);
  });

  it.each(BENCH_JOBS)('%s keeps to its plan and its limits on the model', async (name) => {
    const { job } = await benchJob(name);
    const { duration, deviation, peakAcceleration } = await simulatePlan(job, reference);
    expect(duration / (await checkJob(job, reference)).duration).toBeLessThan(1.03);
    expect(deviation).toBeLessThan(0.02 + 1.5 / 80);
    expect(peakAcceleration).toBeLessThan(560);
  });
});

describe('simulatePlan', () => {
  it.each(['grbl', 'grblhal', 'fluidnc', 'phstep'])('takes a job with events through %s', async (controller) => {
    const machine = { ...mill, controller };
    const { job } = await opened(PART, machine);
    const { duration, deviation, endError } = await simulatePlan(job, machine);
    expect(duration / (await checkJob(job, machine)).duration).toBeCloseTo(1, 1);
    expect(deviation).toBeLessThan(0.01 + 1.5 / 320);
    expect(endError).toBe(0);
  });

  it('can be given up', async () => {
    const { job } = await opened('G1 X1000 F60\n');
    const abort = new AbortController();
    const onReport = ({ time }) => time > 1 && abort.abort(new Error('enough'));
    await expect(simulatePlan(job, reference, { signal: abort.signal, onReport })).rejects.toThrow('enough');
  });
});

describe('a raw job', () => {
  it("is the file's own lines up to its end, without comments and $ commands", async () => {
    const { lines, rewritten } = await opened('%\r\n(ready?)\r\ng1 x1 F100 ; go!\r\n$$\r\nM30\r\nG0 X9\r\n%');
    expect([...lines].map(({ line, text }) => `${line}:${text}`)).toEqual(['3:g1 x1 F100', '5:M30']);
    expect(rewritten).toBeUndefined();
  });

  it.each([
    ['job.nc', 'G1 X1 F900\nG5 X9 Y4 I3 J0 P0 Q-3\nG2 I2 Z-1 P2\nG19 G3 Y6 J1', /job.nc:2/],
    ['job.nc', 'G0 Z2\nG38.2 Z-1 F600\nG1 X3', /job.nc:2: .*probe/],
    ['job.svg', '<svg width="9mm" height="9mm" viewBox="0 0 9 9"><path d="M1 1C9 1 9 9 1 8z"/></svg>', /job.svg/],
  ])('has plain moves where Grbl cannot read %s', async (name, text, cause) => {
    const { job, lines, rewritten } = await opened(text, reference, name);
    expect(rewritten).toMatch(cause);
    expect((await simulateRaw(job, reference, lines)).deviation).toBeLessThan(0.02 + 1.5 / 80);
  });
});

describe('phstep simulate', () => {
  const simulate = (text, ...flags) => phstep(['simulate', join(scratch({ 'job.nc': text }), 'job.nc'), ...flags]);

  it('prints phstep beside raw', () => {
    const { status, stdout } = simulate(PART);
    expect(status).toBe(0);
    expect(stdout).toMatch(/phstep +raw\ntime +[\d.]+ s +[\d.]+ s\nfeed error.*\ndeviation.*\npeak acceleration/);
  });

  it('gives the figures as JSON, and the raw ones with --raw', () => {
    const both = JSON.parse(simulate('G1 X60 F3600', '--json').stdout);
    expect(Object.keys(both)).toEqual(['duration', 'deviation', 'feedError', 'peakAcceleration', 'raw', 'warnings']);
    expect(both.raw.duration).toBeCloseTo(1 + 60 / 500, 1);
    expect(JSON.parse(simulate('G1 X60 F3600', '--json', '--raw').stdout)).toEqual({ ...both.raw, warnings: [] });
  });

  it('refuses a bad job with its line', () => {
    expect(simulate('G0 X1\nG1 X2\n', '--raw')).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringMatching(/job.nc:2: /),
    });
  });
});
