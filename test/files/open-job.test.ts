import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openJob } from '../../src/files/open-job.js';
import { measure } from '../../src/job/measure.js';
import { scratch } from '../support/command.js';
import { reference } from '../support/machines.js';

const open = (name, content, options = {}) => openJob(join(scratch({ [name]: content }), name), reference, options);

test.each(['job.nc', 'job.SVG', 'job.dxf', 'job.json'])('a missing, empty or binary %s is refused', async (name) => {
  await expect(openJob(join(scratch(), name), reference)).rejects.toThrow(/no such file/);
  await expect(open(name, ' \n')).rejects.toThrow(/is empty/);
  await expect(open(name, Buffer.from([0x89, 0x50, 0x4e, 0x47, 0, 1, 2, 3]))).rejects.toThrow(/binary file/);
});

test('a folder is refused', async () => {
  await expect(openJob(scratch(), reference)).rejects.toThrow(/this is a folder/);
});

test.each([
  ['job.nc', { depth: 1 }, /--depth does not apply to G-code/],
  ['job.dxf', { dpi: 72 }, /--dpi does not apply to DXF/],
  ['job.svg', { passes: 1.5 }, /--passes must be a whole number/],
])('%s with %o is refused', async (name, options, message) => {
  await expect(open(name, 'x', options)).rejects.toThrow(message);
});

test('a power that the tool cannot give is refused', async () => {
  const drawing = '<svg xmlns="http://www.w3.org/2000/svg"><path d="M0 0h10" stroke="red"/></svg>';
  await expect(open('job.svg', drawing, { power: 1e6 })).rejects.toThrow(/above the profile's max_power/);
});

test.each([1, 50_000])('a job of %i long comments is read again, until its file changes', async (count) => {
  const job = await open('job.nc', `${`(${'-'.repeat(97)})\n`.repeat(count)}G1 X5 F600\n`);
  expect([1, 2].map(() => measure(job.instructions()).feedLength)).toEqual([5, 5]);
  writeFileSync(job.name, 'G1 X500 F600\n');
  expect(() => measure(job.instructions())).toThrow(/changed after it was opened/);
});
