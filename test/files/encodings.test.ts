import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadMachine } from '../../src/files/load-machine.js';
import { readCurveFile } from '../../src/job/curve-file.js';
import { sourceOf } from '../../src/job/text.js';
import { BUILT_IN_PROFILES } from '../../src/machine/built-in.js';
import { scratch } from '../support/command.js';

const PROFILE = BUILT_IN_PROFILES.mill.replace('"mill"', '"Fräse"');
const load = (content) => loadMachine(join(scratch({ 'a.toml': content }), 'a.toml'));

test.each([
  ['a byte order mark', `\ufeff${PROFILE}`],
  ['UTF-16', Buffer.from(`\ufeff${PROFILE}`, 'utf16le')],
  ['Windows-1252', Buffer.from(PROFILE, 'latin1')],
  ['a choice in capitals', PROFILE.replace('"spindle"', '"Spindle"')],
  ['CR line ends', PROFILE.replaceAll('\n', '\r')],
  ['no-break spaces', PROFILE.replaceAll(' ', '\u00a0')],
])('a profile is read with %s', (_, content) => {
  expect(load(content)).toEqual({ ...loadMachine('mill'), name: 'Fräse' });
});

test('a number in quotes is refused as text', () => {
  expect(() => load(PROFILE.replace(/tolerance = \S+/, 'tolerance = "0.01"'))).toThrow(/not the text "0.01"/);
});

test.each([
  ['{"points": [\n[0, 0],\n[1, 1],\n]}', /:3: .*Remove the comma/],
  ['{"points": [\n[0, 0],\n[1, NaN]]}', /:3: .*in place of NaN/],
  ['{\n// a line\n"points": [[0, 0], [1, 1]]}', /:2: .*Remove this comment/],
  ['{"points": [[0, 0], [1, 1]], "points": [[0, 0], [5, 5]]}', /:1: there are two lists/],
])('the curve file %j is refused with its line and cause', (text, message) => {
  expect(() => readCurveFile(sourceOf('a.json', text))).toThrow(message);
});
