// Runs docs/ph.md as it is written.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import * as ph from '../../src/ph/index.js';
import { hasChromium, launchChromium } from '../support/browser.js';
import { phstep, scratch } from '../support/command.js';

const manual = readFileSync('docs/ph.md', 'utf8');
const blocksIn = (language) =>
  [...manual.matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 'gs'))].map(([, code]) => code);
const NUMBER = /-?\d+(?:\.\d+)?(?:e-\d+)?/g;
const CLAIM = /^(.+); \/\/ → (.+)$/gm;

it.each(blocksIn('js').map((code, k) => [k + 1, code]))('example %i gives the values that it prints', (_, code) => {
  const script = code.replace(CLAIM, 'console.log(JSON.stringify($1));');
  const { stdout, stderr } = spawnSync(process.execPath, ['--input-type=module', '-e', script], { encoding: 'utf8' });
  expect(stderr).toBe('');
  const claims = [...code.matchAll(CLAIM)].map((match) => match[2].replaceAll(' ', ''));
  const rounded = stdout
    .trimEnd()
    .split('\n')
    .map((line, k) => {
      const decimals = (claims[k].match(NUMBER) ?? []).map((number) => number.split('.')[1]?.length ?? 0);
      return line.replace(NUMBER, (number) =>
        Number(number)
          .toFixed(decimals.shift())
          .replace(/^-([0.]+)$/, '$1'),
      );
    });
  expect(rounded).toEqual(claims);
});

it.each(blocksIn('sh').map((command) => command.trim()))('%s draws the picture that is shown', (command) => {
  const [, ...args] = command.split(' ');
  const drawn = join(scratch(), 'picture.svg');
  expect(phstep(args.with(-1, drawn)).status).toBe(0);
  expect(readFileSync(drawn, 'utf8')).toBe(readFileSync(args.at(-1), 'utf8'));
});

it('names everything that the library exports', () => {
  expect(Object.keys(ph).filter((name) => !new RegExp(`\\b${name}\\b`).test(manual))).toEqual([]);
});

it.skipIf(!hasChromium())('the built library runs in a browser', async () => {
  const browser = await launchChromium();
  try {
    const url = `data:text/javascript;base64,${readFileSync('dist/ph.js').toString('base64')}`;
    const script = `import('${url}').then((ph) => ph.arcLength(ph.identify([[0, 0], [0, 1], [1, 1], [1, 0]])))`;
    expect(await (await browser.newPage()).evaluate(script)).toBeCloseTo(2, 13);
  } finally {
    await browser.close();
  }
});
