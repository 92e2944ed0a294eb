// What release 0.1.0 offered and stored keeps working. Its folder was written by record.ts, and is never edited.
import { createHash } from 'node:crypto';
import { cpSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadMachine } from '../../src/files/load-machine.js';
import { openJob } from '../../src/files/open-job.js';
import { ResumeFile } from '../../src/operate/run/resume-point.js';
import { checkJob } from '../../src/plan/summary.js';
import { readRecording } from '../../src/profile/recording/read.js';
import { CLI, scratch } from '../support/command.js';
import { reference } from '../support/machines.js';
import { fieldsAndRoutesOf, flagsOf, shellOf } from './commands.js';
import { exportsOf } from './exports.js';

const RELEASE = resolve('test/release/0.1.0');
const textOf = (name) => readFileSync(join(RELEASE, name), 'utf8');
const linesOf = (name) => textOf(name).trim().split('\n');
const missing = (name, offered) => linesOf(`${name}.txt`).filter((line) => !offered.includes(line));

function shell() {
  const folder = scratch();
  cpSync(RELEASE, folder, { recursive: true });
  return shellOf(CLI, folder);
}

describe('nothing is missing of its', () => {
  test('exports and their members', () => {
    expect(missing('exports', exportsOf(resolve('.')))).toEqual([]);
  });

  test.each([
    ['phstep', '../../dist/index.js'],
    ['phstep/ph', '../../dist/ph.js'],
  ])('values in the bundle of %s', async (entry, path) => {
    const values = linesOf('exports.txt').flatMap((line) => new RegExp(`^${entry} (\\w+)$`).exec(line)?.[1] ?? []);
    expect(Object.keys(await import(path))).toEqual(expect.arrayContaining(values));
  });

  test('commands and flags', async () => {
    expect(missing('flags', await flagsOf(shell()))).toEqual([]);
  });

  test('JSON fields and routes', async () => {
    const { fields, routes } = await fieldsAndRoutesOf(shell());
    // A list of findings may be empty today, and then shows none of its fields.
    const isInEmptyList = (line) =>
      [...line.matchAll(/\[]/g)].some(
        ({ index }) => fields.includes(line.slice(0, index)) && !fields.includes(line.slice(0, index + 2)),
      );
    expect([...missing('fields', fields).filter((line) => !isInEmptyList(line)), ...missing('routes', routes)]).toEqual(
      [],
    );
  });
});

describe('opens whole:', () => {
  test('the profile that its `init` wrote', () => {
    expect(JSON.parse(JSON.stringify(loadMachine(join(RELEASE, 'machine.toml'))))).toMatchObject(
      JSON.parse(textOf('machine.json')),
    );
  });

  test('its recording', () => {
    const [header, ...entries] = linesOf('recording.jsonl').map((line) => JSON.parse(line));
    const recording = readRecording(linesOf('recording.jsonl'), 'recording.jsonl');
    expect(recording.header).toMatchObject(header);
    expect([...recording.entries]).toMatchObject(entries);
  });

  test('its resume point, under the name that it gave the file', async () => {
    const { format, version, job, ...point } = JSON.parse(textOf('resume.json'));
    const name = `resume-${createHash('sha256').update(resolve(job)).digest('hex').slice(0, 16)}.json`;
    expect(await new ResumeFile(job, scratch({ [name]: textOf('resume.json') })).read()).toMatchObject(point);
  });

  test('its curve file', async () => {
    const job = await openJob(join(RELEASE, 'curve.json'), reference, { feed: 10 });
    // The speed of this cubic has the Bernstein coefficients 90, 0 and 90.
    expect(await checkJob(job, reference)).toMatchObject({ feedLength: expect.closeTo(60, 9), end: [30, 0, 0] });
  });
});
