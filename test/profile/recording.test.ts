import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readRecording } from '../../src/profile/recording/read.js';
import { recordToFile } from '../../src/profile/recording/recording-file.js';
import { scratch } from '../support/command.js';
import { reference } from '../support/machines.js';
import { setpointsOf } from './motions.js';

async function recordedText() {
  const path = join(scratch(), 'run.jsonl');
  const { recorder, close } = recordToFile(path, { job: 'pärt\n.nc', firmware: 'Grbl 1.1h', machine: reference });
  for await (const _ of recorder.follow([setpointsOf((time) => [time], 0.02, { feed: Infinity })]))
    recorder.report({ state: 'run', position: [1, 2, 3], feed: 4, override: 1, line: 5, time: 6, buffered: 7 });
  expect(await close('done')).toBeUndefined();
  return readFileSync(path, 'utf8');
}

const entriesIn = (text) => [...readRecording(text.split('\n'), 'run.jsonl').entries];

test('a recording reads back', async () => {
  const text = await recordedText();
  expect(readRecording(text.split('\n'), 'run.jsonl').header).toMatchObject({ version: 1, job: 'pärt\n.nc' });
  expect(entriesIn(text).filter(({ kind }) => kind !== 'host')).toMatchObject([
    { kind: 'run' },
    { kind: 'plan', rows: [0, 0.01, 0.02].map((time) => [time, time, 0, 0, null, 1]) },
    { kind: 'report', position: [1, 2, 3], line: 5, planned: 6, buffered: 7 },
    { kind: 'rest', planned: 0.02 },
    { kind: 'end', outcome: 'done' },
  ]);
});

test('it replaces an earlier recording, and no other file', async () => {
  const folder = scratch({ 'job.nc': 'G0 X1\n', 'run.jsonl': await recordedText() });
  const details = { job: 'job.nc', firmware: 'Grbl 1.1h', machine: reference };
  expect(() => recordToFile(join(folder, 'job.nc'), details)).toThrow('not a recording');
  expect(readFileSync(join(folder, 'job.nc'), 'utf8')).toBe('G0 X1\n');
  await recordToFile(join(folder, 'run.jsonl'), details).close('stopped');
  expect(entriesIn(readFileSync(join(folder, 'run.jsonl'), 'utf8')).at(-1)).toMatchObject({ outcome: 'stopped' });
});

test('cut at any byte after its header, it gives every whole entry', async () => {
  const text = await recordedText();
  const whole = entriesIn(text);
  for (let cut = text.indexOf('\n'); cut < text.length; cut++) {
    const count = text.slice(0, cut + 1).split('\n').length - 2;
    expect(entriesIn(`${text.slice(0, cut)}${text[cut] === '\n' ? '' : '\0\0'}`)).toEqual(whole.slice(0, count));
  }
});

test('an unknown kind is passed over, but damage and a later version are refused', async () => {
  const [header, ...entries] = (await recordedText()).split('\n');
  expect(entriesIn([header, '{"kind":"spindle"}', ...entries].join('\n'))).toHaveLength(entries.length - 1);
  expect(() => entriesIn([header, '{"kind":"run"}', ...entries].join('\n'))).toThrow(
    'run.jsonl:2: this entry is damaged',
  );
  expect(() => entriesIn(header.replace('"version":1', '"version":3'))).toThrow('Update phstep');
  expect(() => entriesIn(header.slice(0, 40))).toThrow('no whole header');
});
