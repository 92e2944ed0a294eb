// Holds docs/formats.md to the code, and runs its examples.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { DRAWING_LIMITS } from '../../src/job/drawing/limits.js';
import { G_CODES, M_CODES, WORK_OFFSETS } from '../../src/job/gcode/codes.js';
import { LIMITS, spell } from '../../src/job/limits.js';
import { SHAPES } from '../../src/job/svg/shapes.js';
import { phstep, scratch } from '../support/command.js';

const page = readFileSync('docs/formats.md', 'utf8');
const blocksIn = (language) =>
  [...page.matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 'gs'))].map(([, code]) => code);

test('every code and shape is listed', () => {
  const inRange = WORK_OFFSETS.slice(1, -1);
  const names = [
    ...[...G_CODES.keys()].filter((code) => !inRange.includes(code)).map((code) => `G${code}`),
    ...[...M_CODES.keys()].map((code) => `M${code}`),
    ...SHAPES,
  ];
  expect(names.filter((name) => !new RegExp(`^\\|.*\`${name}[\` ]`, 'm').test(page))).toEqual([]);
});

test('every limit is listed', () => {
  const { duration, ...counts } = LIMITS;
  const { bytes, curveBytes, ...drawingCounts } = DRAWING_LIMITS;
  const figures = [
    ...[counts, drawingCounts].flatMap(Object.values).map(spell),
    ...[bytes, curveBytes].map((size) => `${size / 2 ** 20} MiB`),
    `${duration / 86_400} days`,
  ];
  const section = page.slice(page.indexOf('\n## Limits'));
  expect(figures.filter((figure) => !new RegExp(` ${figure},? `).test(section))).toEqual([]);
});

test.each(blocksIn('sh').flatMap((block) => block.trim().split('\n')))('%s', (command) => {
  expect(phstep(command.split(' ').slice(1))).toMatchObject({ status: 0, stderr: '' });
});

test.each([
  ...blocksIn('gcode').map((text) => ['job.nc', text, []]),
  ...blocksIn('json').map((text) => ['job.json', text, ['--feed', '600']]),
])('example %# runs as %s', (name, text, options) => {
  const path = `${scratch({ [name]: text })}/${name}`;
  expect(phstep(['inspect', path, ...options])).toMatchObject({ status: 0, stderr: '' });
});
