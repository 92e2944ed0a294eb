// Small inputs, each with its right values or its refusal. `seen` names the public report of a like fault in another tool.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { programOf } from '../../src/controllers/grbl/export/program.js';
import { openJobFrom } from '../../src/files/open-job.js';
import { checkJob } from '../../src/plan/summary.js';
import { reference } from '../support/machines.js';
import { workshop } from '../support/workshop.js';

const cases = ['awkward', 'from-cam'].flatMap((name) =>
  JSON.parse(readFileSync(new URL(`cases/${name}.json`, import.meta.url), 'utf8')),
);

function open({ file, text, encoding = 'utf8', args = [] }) {
  const flag = (name) => (args.includes(name) ? Number(args[args.indexOf(name) + 1]) : undefined);
  const options = { feed: flag('--feed') && flag('--feed') / 60, dpi: flag('--dpi') };
  return openJobFrom(file, Buffer.from(text, encoding), reference, options);
}

test.each(cases.filter((one) => !one.expect))('$name: refused', async (one) => {
  await expect(open(one).then((job) => checkJob(job, reference))).rejects.toThrow(one.refusal);
});

test.each(cases.filter((one) => one.expect))('$name: inspected, exported and run', async (one) => {
  const { within = 0.002, warns, ...values } = one.expect;
  const job = await open(one);
  const summary = await checkJob(job, reference);
  if (warns) expect(summary.warnings).not.toEqual([]);
  for (const [key, wanted] of Object.entries(values)) {
    const got = [summary[key] ?? summary.bounds[key]].flat();
    for (const [k, value] of [wanted].flat().entries())
      expect(Math.abs(got[k] - value), key).toBeLessThanOrEqual(within);
  }

  const { operator, position } = await workshop(reference);
  if (/G38/.test(one.text))
    return expect(operator.run(await operator.prepare(job))).rejects.toThrow(/:3: .*\n.*touched nothing/);
  if (/M104/.test(one.text)) return expect(operator.prepare(job)).rejects.toThrow(/3D printer/);
  expect(() => [...programOf(job, reference)]).not.toThrow();
  await operator.run(await operator.prepare(job), { onPause: async () => {} });
  for (const [axis, at] of position().entries()) expect(Math.abs(at - summary.end[axis])).toBeLessThan(0.51 / 80);
});
