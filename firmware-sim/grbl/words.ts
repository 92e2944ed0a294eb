import { demand, ERROR, Rejection } from './codes.js';

/** The G and M codes that Grbl knows, by modal group. */
const GROUPS = {
  once: 'G4 G10 G28 G28.1 G30 G30.1 G53 G92 G92.1',
  motion: 'G0 G1 G2 G3 G38.2 G38.3 G38.4 G38.5 G80',
  plane: 'G17 G18 G19',
  distance: 'G90 G91',
  arcDistance: 'G91.1',
  feedMode: 'G93 G94',
  units: 'G20 G21',
  compensation: 'G40',
  toolLength: 'G43.1 G49',
  workSystem: 'G54 G55 G56 G57 G58 G59',
  pathMode: 'G61',
  flow: 'M0 M1 M2 M30',
  tool: 'M3 M4 M5',
  coolant: 'M7 M8 M9',
} as const;

type Group = keyof typeof GROUPS;

const GROUP_OF = new Map(
  Object.entries(GROUPS).flatMap(([group, codes]) => codes.split(' ').map((code) => [code, group as Group])),
);
const AXIS_USERS = new Set('G0 G1 G2 G3 G10 G28 G30 G38.2 G38.3 G38.4 G38.5 G43.1 G49 G92'.split(' '));
const NUMBER = /[+-]?(?:\d+\.?\d*|\.\d+)/y;

export interface LineWords {
  /** The number of each G or M code. */
  readonly codes: Partial<Record<Group, number>>;
  /** The other words, by their letter. */
  readonly values: Partial<Record<string, number>>;
  /** The group of the code that takes the axis words. */
  readonly axisUser?: Group;
}

/** A line as Grbl keeps it: in capitals, without spaces or comments. */
export const tidy = (line: string): string => line.replace(/\([^)]*\)?|;.*|[^!-~]|\//gs, '').toUpperCase();

export function readWords(line: string, hasRotary = false): LineWords {
  const codes: LineWords['codes'] = {};
  const values: LineWords['values'] = {};
  let axisUser: Group | undefined;
  for (let at = 0; at < line.length; at = NUMBER.lastIndex) {
    const letter = line[at];
    demand(letter >= 'A' && letter <= 'Z', ERROR.expectedLetter);
    NUMBER.lastIndex = at + 1;
    demand(NUMBER.test(line), ERROR.badNumber);
    const value = Number(line.slice(at + 1, NUMBER.lastIndex));
    if (letter === 'G' || letter === 'M') {
      const group = groupOf(letter, value);
      if (AXIS_USERS.has(letter + value)) {
        demand(!axisUser, ERROR.axisConflict);
        axisUser = group;
      }
      demand(!(group in codes), ERROR.modalConflict);
      codes[group] = value;
    } else {
      demand('XYZFSIJKLNPRT'.includes(letter) || (hasRotary && letter === 'A'), ERROR.unsupported);
      demand(letter !== 'T' || value <= 255, ERROR.tooLarge);
      demand(!(letter in values), ERROR.repeatedWord);
      demand(value >= 0 || !'FNPST'.includes(letter), ERROR.negativeValue);
      demand(letter !== 'N' || value <= 1e7, ERROR.badLineNumber);
      values[letter] = value;
    }
  }
  return { codes, values, axisUser };
}

function groupOf(letter: string, value: number): Group {
  const group = GROUP_OF.get(letter + value);
  if (group) return group;
  const whole = Math.trunc(value);
  const takesNoFraction = letter === 'M' || (GROUP_OF.has(letter + whole) && ![28, 30, 61, 90, 91, 92].includes(whole));
  throw new Rejection(whole !== value && takesNoFraction ? ERROR.notInteger : ERROR.unsupported);
}
