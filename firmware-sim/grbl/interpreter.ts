import { distance, ORIGIN, plus, type Vec4 } from '../../src/math/vector4.js';
import { type Arc, readArc } from './arcs.js';
import { demand, ERROR } from './codes.js';
import { mapAxes } from './kinematics.js';
import type { ToolMode } from './planner.js';
import type { LineWords } from './words.js';

/** The interpreter's state. A modal group holds the number of its code, and lengths are in mm. */
export interface ModalState {
  readonly motion: number;
  readonly workSystem: number;
  readonly plane: number;
  readonly units: number;
  readonly distance: number;
  readonly feedMode: number;
  readonly tool: ToolMode;
  readonly mist: boolean;
  readonly flood: boolean;
  readonly toolNumber: number;
  /** mm/min, or moves a minute under G93. */
  readonly feed: number;
  readonly power: number;
  readonly g92: Vec4;
  readonly toolLength: number;
  /** Where the latest move ends, in machine coordinates. */
  readonly position: Vec4;
}

/** What M2 and M30 restore. */
export const PROGRAM_END_MODES = {
  motion: 1,
  workSystem: 54,
  plane: 17,
  distance: 90,
  feedMode: 94,
  tool: 5,
  mist: false,
  flood: false,
} as const;

export const RESET_MODES: ModalState = {
  ...PROGRAM_END_MODES,
  motion: 0,
  units: 21,
  toolNumber: 0,
  feed: 0,
  power: 0,
  g92: ORIGIN,
  toolLength: 0,
  position: ORIGIN,
};

/** The points in EEPROM, by their code: 54 to 59, 28 and 30. */
export type StoredPoints = Record<number, Vec4>;

/** All that a line asks for. */
export interface ParsedLine {
  readonly modes: ModalState;
  readonly dwell?: number;
  readonly store?: { readonly code: number; readonly point: Vec4 };
  readonly rapids?: readonly Vec4[];
  readonly line?: Vec4;
  readonly arc?: Arc;
  readonly probe?: Vec4;
  /** The number of M0, M1, M2 or M30. */
  readonly flow?: number;
}

export const workOffset = ({ workSystem, g92, toolLength }: ModalState, stored: StoredPoints): Vec4 =>
  plus(plus(stored[workSystem], g92), [0, 0, toolLength, 0]);

const unitOf = (units: number): number => (units === 20 ? 25.4 : 1);
const hasAxes = ({ values }: LineWords): boolean => 'X' in values || 'Y' in values || 'Z' in values || 'A' in values;

/** Checks a whole line, and changes nothing. */
export function interpret(words: LineWords, before: ModalState, stored: StoredPoints): ParsedLine {
  const { codes, values } = words;
  const modes = modesAfter(words, before);
  const axisUser = words.axisUser ?? (hasAxes(words) ? 'motion' : undefined);
  demand(codes.once !== 4 || 'P' in values, ERROR.missingWord);
  demand(codes.once !== 53 || modes.motion <= 1, ERROR.badG53);
  demand(modes.motion !== 80 || !hasAxes(words), ERROR.strayAxisWords);

  let order: ParsedLine = { modes };
  if (axisUser === 'motion') order = moveOrder(words, modes, stored);
  else if (axisUser === 'once') order = pointOrder(words, modes, stored);
  else if (axisUser === 'toolLength') order = { modes: { ...modes, toolLength: toolLengthOf(words, modes) } };

  let used = 'XYZAFSNT';
  if (order.arc) used += 'R' in values ? 'R' : 'IJK';
  if (codes.once === 4) used += 'P';
  if (codes.once === 10) used += 'LP';
  for (const letter in values) demand(used.includes(letter), ERROR.unusedWords);

  if (codes.once === 4) order = { ...order, dwell: values.P };
  if (codes.once === 28.1 || codes.once === 30.1) {
    order = { ...order, store: { code: Math.trunc(codes.once), point: before.position } };
  }
  return codes.flow === undefined ? order : { ...order, flow: codes.flow };
}

/** The target and the feed in mm/min of a `$J=` line, which leaves the modes alone. */
export function interpretJog(
  words: LineWords,
  before: ModalState,
  stored: StoredPoints,
): { target: Vec4; feed: number } {
  const { codes, values } = words;
  demand(values.F, ERROR.noFeed);
  for (const letter in values) demand('XYZAFN'.includes(letter), ERROR.unusedWords);
  for (const group in codes) demand(['units', 'distance', 'once'].includes(group), ERROR.badJog);
  demand((codes.once ?? 53) === 53, ERROR.badJog);
  const modes = modesAfter(words, { ...before, feedMode: 94 });
  return { target: targetOf(words, modes, stored), feed: modes.feed };
}

function modesAfter({ codes, values }: LineWords, before: ModalState): ModalState {
  const { units = before.units, feedMode = before.feedMode, coolant } = codes;
  const keptFeed = feedMode === 94 && before.feedMode === 94 ? before.feed : 0;
  return {
    motion: codes.motion ?? before.motion,
    workSystem: codes.workSystem ?? before.workSystem,
    plane: codes.plane ?? before.plane,
    units,
    distance: codes.distance ?? before.distance,
    feedMode,
    tool: (codes.tool ?? before.tool) as ToolMode,
    mist: coolant === 7 || (before.mist && coolant !== 9),
    flood: coolant === 8 || (before.flood && coolant !== 9),
    // Grbl 1.1h forgets it with the next line.
    toolNumber: values.T ?? 0,
    feed: values.F === undefined ? keptFeed : values.F * (feedMode === 94 ? unitOf(units) : 1),
    power: values.S ?? before.power,
    g92: codes.once === 92.1 ? ORIGIN : before.g92,
    toolLength: before.toolLength,
    position: before.position,
  };
}

/** `base`, with each axis that has a word replaced by what `place` makes of the word in mm or degrees. */
function withAxes(
  words: LineWords,
  modes: ModalState,
  base: Vec4,
  place: (value: number, axis: number) => number,
): Vec4 {
  return mapAxes((axis) => {
    const letter = 'XYZA'[axis];
    const value = words.values[letter];
    return value === undefined ? base[axis] : place(letter === 'A' ? value : value * unitOf(modes.units), axis);
  });
}

function targetOf(words: LineWords, modes: ModalState, stored: StoredPoints): Vec4 {
  let origin = modes.distance === 91 ? modes.position : workOffset(modes, stored);
  if (words.codes.once === 53) origin = ORIGIN;
  const [x, y, z, a] = withAxes(words, modes, modes.position, (value, axis) => value + origin[axis]);
  // Only A grows so large that sums in single precision lose steps.
  return [x, y, z, Math.fround(a)];
}

function moveOrder(words: LineWords, before: ModalState, stored: StoredPoints): ParsedLine {
  const { motion, position: from } = before;
  demand(motion === 0 || before.feed > 0, ERROR.noFeed);
  demand(motion <= 1 || hasAxes(words), ERROR.noAxisWords);
  if (!hasAxes(words)) return { modes: before };
  const to = targetOf(words, before, stored);
  const modes = { ...before, position: to };
  if (motion === 0) return { modes, rapids: [to] };
  if (motion === 1) return { modes, line: to };
  if (motion <= 3) {
    return { modes, arc: readArc({ from, to, clockwise: motion === 2 }, modes.plane, words, unitOf(modes.units)) };
  }
  demand(distance(from, to) > 0, ERROR.badTarget);
  return { modes, probe: to };
}

/** G10, G28, G30 and G92. */
function pointOrder(words: LineWords, modes: ModalState, stored: StoredPoints): ParsedLine {
  const { codes, values } = words;
  const { position } = modes;
  if (codes.once === 28 || codes.once === 30) {
    const home = stored[codes.once];
    const end = hasAxes(words) ? withAxes(words, modes, position, (_, axis) => home[axis]) : home;
    return { modes: { ...modes, position: end }, rapids: [targetOf(words, modes, stored), end] };
  }
  demand(hasAxes(words), ERROR.noAxisWords);
  /** Shifts one part of the work offset so that the present position reads as the words say. */
  const shifted = (part: Vec4, offset: Vec4): Vec4 =>
    withAxes(words, modes, part, (value, axis) => part[axis] + position[axis] - offset[axis] - value);
  if (codes.once === 92) return { modes: { ...modes, g92: shifted(modes.g92, workOffset(modes, stored)) } };

  demand('L' in values || 'P' in values, ERROR.missingWord);
  const code = Math.trunc(values.P ?? 0) ? 53 + Math.trunc(values.P ?? 0) : modes.workSystem;
  demand(code <= 59, ERROR.badWorkSystem);
  demand(values.L === 20 || (values.L === 2 && !('R' in values)), ERROR.unsupported);
  const point =
    values.L === 2
      ? withAxes(words, modes, stored[code], (value) => value)
      : shifted(stored[code], workOffset({ ...modes, workSystem: code }, stored));
  return { modes, store: { code, point } };
}

function toolLengthOf({ codes, values }: LineWords, { units }: ModalState): number {
  if (codes.toolLength === 49) return 0;
  demand(values.Z !== undefined && !('X' in values || 'Y' in values || 'A' in values), ERROR.badToolLengthAxis);
  return values.Z * unitOf(units);
}
