// Runs docs/library.md and docs/machine-profile.md as they are written.
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { parseMachine } from '../../src/machine/profile.js';
import { scratch } from '../support/command.js';

const manual = readFileSync('docs/library.md', 'utf8');
const examples = [...manual.matchAll(/```js\n(.*?)```\s*(?:```text\n(.*?)```)?/gs)];

test.each(examples.map(([, code, output = ''], k) => [k + 1, code, output]))(
  'example %i prints what is shown',
  async (_, code, output) => {
    const env = { ...process.env, PHSTEP_STATE: scratch(), FORCE_COLOR: '0' };
    const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', code], { env });
    expect(stdout).toBe(output);
  },
);

test('the manual names every export, types too', () => {
  const lists = readFileSync('src/index.ts', 'utf8').match(/\{[^}]*\}/g);
  const names = lists.join().match(/\w+(?=\s*[,}])/g);
  expect(names).toContain('connect');
  expect(names.filter((name) => !new RegExp(`\`${name}\\b`).test(manual))).toEqual([]);
});

test("the example of a profile loads, and the table's defaults are the real ones", () => {
  const page = readFileSync('docs/machine-profile.md', 'utf8');
  const machine = parseMachine(/```toml\n(.*?)```/s.exec(page)[1].replace(/^(name|controller|max_power) .*/gm, ''));
  const defaults = [...page.matchAll(/^\| `([\w.]+)` +\| `([\d.]+|".+?")` /gm)];
  expect(defaults.length).toBeGreaterThan(5);
  for (const [, key, value] of defaults) {
    const path = key.replace(/_(.)/g, (_, letter) => letter.toUpperCase()).split('.');
    expect(path.reduce((table, name) => table[name], machine)).toBe(JSON.parse(value));
  }
});
