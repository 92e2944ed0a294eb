import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { openJobFrom } from '../../src/files/open-job.js';
import { burnOf } from '../../src/profile/trace/burn.js';
import { cylinderOf, onWork, pathOnWork, rolledUp, unrolled } from '../../src/profile/trace/cylinder.js';
import { areRevisions } from '../../src/ui/layers.js';
import { ProfileSession } from '../../src/ui/profile-session.js';
import { gantryProfile } from '../shaping/frames.js';
import { scratch } from '../support/command.js';
import { reference } from '../support/machines.js';

function profilesIn(files) {
  const folder = scratch(files);
  vi.stubEnv('PHSTEP_STATE', join(folder, 'state'));
  onTestFinished(() => vi.unstubAllEnvs());
  return { folder, profiles: new ProfileSession(join(folder, 'a.toml')) };
}

test('the next start has the profile that was last saved', async () => {
  const { profiles } = profilesIn({ 'a.toml': gantryProfile() });
  expect(new ProfileSession().isChosen).toBe(false);
  profiles.edit([['tolerance', 0.07]]);
  await profiles.save('b');
  expect(new ProfileSession().machine).toMatchObject({ name: 'b', tolerance: 0.07 });
  await profiles.choose('mill');
  expect(new ProfileSession().machine.name).toBe('reference');
});

test('a page can neither name a file of its own choosing nor replace one', async () => {
  const { folder, profiles } = profilesIn({ 'a.toml': gantryProfile(), 'notes.toml': 'x = 1' });
  expect(() => profiles.choose(join(folder, 'notes.toml'))).toThrow('no such profile');
  expect(() => profiles.rewrite(`${gantryProfile()}\n[macros]\npark = "../park.nc"`)).toThrow('outside');
  await expect(profiles.save('state/../b')).rejects.toThrow('letters');
  await expect(profiles.save('notes')).rejects.toThrow('exists');
  expect([readFileSync(join(folder, 'notes.toml'), 'utf8'), existsSync(join(folder, 'b.toml'))]).toEqual([
    'x = 1',
    false,
  ]);
});

test.each([
  ['tag.svg', 'Tag-v2 (1).svg', true],
  ['lid_rev3.dxf', 'lid final.svg', true],
  ['lid.svg', 'lid-left.svg', false],
  ['1.svg', '2.svg', false],
])('%s and %s are revisions of one drawing: %s', (first, second, are) => {
  expect(areRevisions(first, second)).toBe(are);
});

test.each([0, 90, 30])('rows at %d° that touch burn a grey that is even to 2% of black', async (degrees) => {
  const [cos, sin] = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
  const at = (along, across) =>
    `X${(along * cos - across * sin).toFixed(4)} Y${(along * sin + across * cos).toFixed(4)}`;
  const rows = Array.from(
    { length: 100 },
    (_, row) => `G0 ${at(0, row / 10)}\nG1 ${at(9, row / 10)} S200\n${at(10, row / 10)} S800`,
  );
  const job = await openJobFrom('a.nc', `M4 F900\n${rows.join('\n')}`, reference);
  const { shades, columns, rows: height, isRaster } = burnOf(job, reference);
  const middle = Array.from(
    { length: 200 },
    (_, i) => shades[((height >> 1) + i) * columns + (columns >> 1) + (i >> 1)],
  );
  expect(isRaster).toBe(true);
  expect(Math.max(...middle.map((shade) => Math.abs(shade - 255 / 4)))).toBeLessThan(0.02 * 255);
});

test('as A grows, the tool goes round the work from +Z to −Y, about the zero that the job’s heights show', () => {
  const rotary = { radius: 20 };
  const turn = (z) => ({
    time: [0, 1],
    x: [0, 9],
    y: [0, 0],
    z: [z, z],
    a: [0, 90],
    feed: [1, 1],
    rapid: [1, 0],
    line: [0, 1],
  });
  for (const [z, centre] of [
    [-1, -20],
    [19, 0],
  ]) {
    const cylinder = cylinderOf({}, { rotary }, turn(z));
    const helix = pathOnWork(cylinder, turn(z));
    expect([helix.x.at(-1), helix.y.at(-1), helix.z.at(-1)]).toEqual(
      [9, -19, centre].map((mm) => expect.closeTo(mm, 9)),
    );
    expect(helix.y[helix.time.indexOf(0.5)]).toBeCloseTo(-19 * Math.SQRT1_2, 9);
    const flat = unrolled(cylinder, [9, 0, z], 90);
    expect(flat[1]).toBeCloseTo(-10 * Math.PI, 9);
    expect(rolledUp(cylinder, flat)).toEqual(onWork(cylinder, [9, 0, z], 90).map((mm) => expect.closeTo(mm, 9)));
  }
});
