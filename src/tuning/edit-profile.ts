import { AXIS_NAMES, type Mode } from '../machine/machine.js';
import { parseMachine } from '../machine/profile.js';
import { Refusal } from '../machine/refusal.js';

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

/** The text of a profile with `modes` in place of an axis's own. Comments and every other line stay as they are. */
export function withModes(text: string, file: string, axis: number, modes: readonly Mode[]): string {
  const name = `axes.${AXIS_NAMES[axis]}`;
  const newline = /\r\n?|\n/.exec(text)?.[0] ?? '\n';
  const lines = text.split(/\r\n?|\n/);
  const bare = (line: string): string => line.replace(/#.*|["'\s]/g, '');
  const start = lines.findIndex((line) => bare(line) === `[${name}]`) + 1;
  if (start === 0) throw new Refusal(file, undefined, `it has no line [${name}] to write under. Add the keys by hand.`);
  const next = lines.findIndex((line, i) => i >= start && bare(line).startsWith('['));
  const table = lines.slice(start, next < 0 ? undefined : next);
  const length = table.length;

  const values = new Map(settingsOf(modes));
  for (const key of KEYS.flat()) {
    const [at, value] = [table.findIndex((line) => bare(line).startsWith(`${key}=`)), values.get(key)];
    if (at >= 0) table[at] = value ? table[at].replace(/(=\s*)[^\s#]+/, `$1${value}`) : `# ${table[at]}`;
    else if (value) table.splice(table.findLastIndex((line) => bare(line) !== '') + 1, 0, `${key} = ${value}`);
  }
  const edited = lines.toSpliced(start, length, ...table).join(newline);
  parseMachine(edited, file);
  return edited;
}
