import { expect, test } from 'vitest';
import { editProfile } from '../../src/machine/edit-profile.js';

const LIMITS = 'steps_per_mm = 80, max_velocity = 100, max_acceleration = 500, max_jerk = 5e4';
const dotted = (axis) => LIMITS.replace(/\w+ =/g, `${axis}.$&`).replaceAll(', ', '\r\n');
/** Each axis is spelt in another way, and comments and a name look like settings. */
const PROFILE = [
  '# max_velocity = 100 was too slow',
  'name = "tolerance = 0.02"',
  'tolerance=0.02# mm',
  'tool.kind = "pen"',
  '[axes]',
  `x = { ${LIMITS} } # belt`,
  dotted('y'),
  '[ axes . "z" ]',
  LIMITS.replace('max_velocity = 100', '"max_velocity" = 1_00 # screw').replaceAll(', ', '\r\n'),
  '',
].join('\r\n');

test.each([
  ['tolerance', 0.05, 'tolerance=0.02#', 'tolerance=0.05#'],
  ['name', 'my "big" one', '"tolerance = 0.02"', '"my \\"big\\" one"'],
  ['axes.x.max_velocity', 7, '80, max_velocity = 100', '80, max_velocity = 7'],
  ['axes.y.max_velocity', 7, 'y.max_velocity = 100', 'y.max_velocity = 7'],
  ['axes.z.max_velocity', 7, '1_00 # screw', '7 # screw'],
  ['axes.z.max_jerk', 50_000, '5e4', '5e4'],
  ['axes.x.resonance', 40, '5e4 }', '5e4, resonance = 40 }'],
  ['axes.y.resonance', 40, 'y.max_jerk = 5e4', 'y.max_jerk = 5e4\r\ny.resonance = 40'],
  ['axes.z.resonance', 40, '\nmax_jerk = 5e4', '\nmax_jerk = 5e4\r\nresonance = 40'],
])('%s = %j changes nothing else', (key, value, before, after) => {
  expect(editProfile(PROFILE, 'm.toml', [[key, value]])).toBe(PROFILE.replace(before, after));
});

test('a key leaves an inline table without a trace', () => {
  const edits = [40, undefined].map((value) => ['axes.x.resonance', value]);
  expect(editProfile(PROFILE, 'm.toml', edits)).toBe(PROFILE);
});

test('a value that no profile may hold is refused, and so is a table that is not there', () => {
  expect(() => editProfile(PROFILE, 'm.toml', [['tolerance', 0]])).toThrow('m.toml:3: tolerance must be');
  expect(() => editProfile(PROFILE, 'm.toml', [['axes.a.max_jerk', 9]])).toThrow('no place to write axes.a.max_jerk');
});
