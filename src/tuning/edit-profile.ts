import { editProfile, type ProfileEdit } from '../machine/edit-profile.js';
import { AXIS_NAMES, type Mode } from '../machine/machine.js';

const KEYS = [
  ['resonance', 'damping'],
  ['second_resonance', 'second_damping'],
];

/** The profile's keys and values for these modes, to the digits that a measurement bears. */
export const settingsOf = (modes: readonly Mode[]): [key: string, value: number][] =>
  modes.flatMap(({ frequency, damping }, i): [string, number][] => [
    [KEYS[i][0], Number(frequency.toFixed(1))],
    [KEYS[i][1], Number(damping.toPrecision(2))],
  ]);

/** The edits that put `modes` in place of an axis's own. */
export function editsOf(axis: number, modes: readonly Mode[]): ProfileEdit[] {
  const values = new Map(settingsOf(modes));
  return KEYS.flat().map((key) => [`axes.${AXIS_NAMES[axis]}.${key}`, values.get(key)]);
}

export const withModes = (text: string, file: string, axis: number, modes: readonly Mode[]): string =>
  editProfile(text, file, editsOf(axis, modes));
