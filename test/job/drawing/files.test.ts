import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { phstep } from '../../support/command.js';
import { hasShared, shared } from '../../support/outside.js';
import { readJob } from '../../support/traces.js';

test('the example bracket is inspected with a kerf', () => {
  const { status, stdout } = phstep(['inspect', 'examples/bracket.dxf', '--feed', '600', '--kerf', '0.2', '--json']);
  const [outline, slot, holes] = [124 + 24 * Math.PI, 30 + 5.5 * Math.PI, 11 * Math.PI];
  expect(status).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({ feedLength: expect.closeTo(outline + slot + holes - 0.4 * Math.PI, 6) });
});

test('an option for another kind of file is wrong usage', () => {
  const { status, stderr } = phstep(['inspect', 'examples/tag.svg', '--block-delete']);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/does not apply to SVG/)]);
});

test.runIf(hasShared())('every drawing of the corpus is read, with nothing left out', async () => {
  const names = readdirSync(shared('corpus'), { recursive: true }).filter((name) => /\.(svg|dxf)$/.test(name));
  expect(names).not.toEqual([]);
  for (const name of names) {
    const { warnings } = await readJob(name, readFileSync(shared(`corpus/${name}`)));
    expect(warnings.filter((warning) => warning.includes('left out'))).toEqual([]);
  }
});
