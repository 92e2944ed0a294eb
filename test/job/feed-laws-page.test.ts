// Runs docs/feed-laws.md and its example script as they are written.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { phstep, scratch } from '../support/command.js';
import { readJob } from '../support/traces.js';

const manual = readFileSync('docs/feed-laws.md', 'utf8');
const blockIn = (language) => new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 's').exec(manual)[1];
const node = (...args) => execFileSync(process.execPath, args, { encoding: 'utf8' });

test('the command runs without a warning', () => {
  expect(phstep(blockIn('sh').trim().split(' ').slice(1))).toMatchObject({ status: 0, stderr: '' });
});

test('the curve file opens with each law of the table', async () => {
  const laws = [...manual.matchAll(/^\| `("\w+": .*?)`/gm)].map(([, law]) => JSON.parse(`{${law}}`));
  expect(laws).toHaveLength(3);
  for (const feedLaw of laws) {
    const text = JSON.stringify({ ...JSON.parse(blockIn('json')), feedLaw });
    expect((await readJob('a.json', text, { feed: undefined })).warnings).toEqual([]);
  }
});

test('the program prints what is shown', () => {
  expect(node('--input-type=module', '-e', blockIn('js'))).toBe(blockIn('text'));
});

test('the script plots three laws, which take the machine only its ramps longer', () => {
  const plot = join(scratch(), 'plot.svg');
  const lines = node('examples/feed-laws.mjs', plot).trim().split('\n');
  const delays = lines.map((line) => line.match(/[\d.]+/g).reduce((law, planned) => planned - law));
  expect(delays.map((delay) => delay >= 0 && delay < 0.1)).toEqual([true, true, true]);
  expect(readFileSync(plot, 'utf8').match(/<polyline/g)).toHaveLength(6);
});
