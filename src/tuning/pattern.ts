// The test patterns that are measured with a ruler, as G-code.
import { type Limits, limitsOfAxis } from '../machine/kinematics.js';
import { liftsByZ, type Machine, type Mode } from '../machine/machine.js';
import { toolOffLine } from '../machine/servo.js';
import { SHAPING_OFF, SHAPING_ON, surgeIn } from './shaking.js';

export interface PatternOptions {
  /** Along the lines that are measured, in mm/s. */
  readonly feed: number;
  readonly power: number;
  /** How far below work zero a pen or a cutter runs, in mm. */
  readonly depth: number;
  /** Whether to draw it twice: as it is, and above that shaped. */
  readonly compares: boolean;
}

/**
 * One stop leaves too little ringing to see. So each corner is approached in a few hops, each line at another rate in
 * Hz. The rate nearest to the mode builds the ringing up, and after the corner the frame swings freely at its own.
 */
const HOP_RATES = Array.from({ length: 8 }, (_, i) => 16 * 1.26 ** i);
const HOPS = 4;
/** In mm: between neighbouring lines, between figures, and the size of a letter. */
const [PITCH, GAP, LETTER] = [2, 6, 4];
/** The seconds for which a measured line holds its feed. */
const STEADY = 0.35;
/** The default feed is at most this many mm/s, and is reached within `RAMP` seconds, before the ringing has died. */
const [FASTEST, RAMP] = [100, 0.04];

type PatternPoint = readonly [number, number];

/** An unbroken line. Its first leg is slow, and the others run at the pattern's feed. */
type Stroke = readonly PatternPoint[];

// biome-ignore format: a row is a letter
const [LETTER_X, LETTER_Y]: Stroke[][] = [
  [[[0, 0], [1, 1]], [[0, 1], [1, 0]]],
  [[[0, 1], [0.5, 0.5], [0.5, 0]], [[1, 1], [0.5, 0.5]]],
];

/** The fastest round feed that both axes can soon reach, in mm/s. The faster, the wider the ripples. */
export function patternFeed({ axes: [x, y] }: Machine): number {
  const fastest =
    60 * Math.min(x.maxVelocity, y.maxVelocity, FASTEST, RAMP * x.maxAcceleration, RAMP * y.maxAcceleration);
  return (Math.floor(fastest / 100 + 1e-9) * 100 || fastest) / 60;
}

/** Says why the machine cannot draw the pattern so, if it cannot. A feed that it could not hold would falsify the frequency. */
export function faultOfPattern(machine: Machine, { feed, power, depth }: Partial<PatternOptions>): string | undefined {
  const { kind, servo, maxPower } = machine.tool;
  const fastest = Math.min(machine.axes[0].maxVelocity, machine.axes[1].maxVelocity);
  if (feed && feed > fastest * (1 + 1e-9))
    return `X and Y cannot both hold --feed ${number(60 * feed)}. Give at most ${Math.floor(60 * fastest)}.`;
  if (depth !== undefined && !liftsByZ(machine.tool)) return `a ${servo ? 'servo pen' : kind} has no --depth.`;
  if (power !== undefined && kind === 'pen') return 'a pen has no --power.';
  return (power ?? 0) > maxPower ? `--power is above the profile's max_power of ${maxPower}.` : undefined;
}

/** What to know before the pattern runs at `feed`, with or without a `power` of the user's. */
export function patternWarnings({ tool: { kind } }: Machine, feed: number, power?: number): string[] {
  if (kind === 'spindle')
    return [`it cuts at ${number(60 * feed)} mm/min. Scratch wax or foam with a V bit, and nothing harder.`];
  return kind === 'laser' && power === undefined ? ['it burns at full power. --power lowers that.'] : [];
}

/** How far from a corner a line reaches its feed, in mm. The ripples before that are crowded. */
export const rampOf = ({ axes: [x, y] }: Machine, feed: number): number =>
  feed ** 2 / (2 * Math.min(x.maxAcceleration, y.maxAcceleration));

/** The mode whose ringing leaves `ripples` waves along `length` mm of a line that was drawn at `feed` mm/s. */
export function modeOfRipples(length: number, ripples: number, feed: number, damping: number): Mode {
  return { frequency: (feed * ripples) / length / Math.sqrt(1 - damping ** 2), damping };
}

/** The G-code, and the width and height in mm that it covers from work zero. */
export function patternOf(machine: Machine, options: PatternOptions): { text: string; size: PatternPoint } {
  const strokes = strokesOf(machine, options.feed);
  const extent = (axis: number): number => Math.max(...strokes.flat().map((point) => point[axis]));
  const offset = extent(1) + GAP;
  const { kind, spinUp, safeHeight } = machine.tool;
  const lines = [
    `(Ringing test. Its long lines run at F${number(60 * options.feed)}.)`,
    'G21 G90 G94 G61',
    SHAPING_OFF,
    ...(liftsByZ(machine.tool) ? [`G0 Z${number(safeHeight)}`] : []),
    ...(kind === 'pen' ? [] : [`M3 S${number(options.power)}`]),
    ...(kind === 'spindle' ? [`G4 P${number(spinUp)}`] : []),
    ...strokes.flatMap((stroke) => linesOf(stroke, 0, machine, options)),
    SHAPING_ON,
    ...(options.compares ? strokes.flatMap((stroke) => linesOf(stroke, offset, machine, options)) : []),
    toolOffLine(machine.tool),
    'G0 X0 Y0',
    'M2',
  ];
  return { text: `${lines.join('\n')}\n`, size: [extent(0), extent(1) + (options.compares ? offset : 0)] };
}

/** An axis that stops at a corner rings across the line that follows. Each set of lines bears that axis's letter. */
function strokesOf(machine: Machine, feed: number): Stroke[] {
  const [x, y] = [0, 1].map((axis) => limitsOfAxis(machine, axis));
  const hopsOf = (axis: Limits): number[] => HOP_RATES.map((rate) => surgeIn(1 / rate, feed, axis));
  const runUp = Math.ceil(HOPS * Math.max(...hopsOf(x), ...hopsOf(y))) + LETTER + PITCH;
  const line = Math.ceil(2 * rampOf(machine, feed) + Math.max(15, STEADY * feed));
  const spread = PITCH * (HOP_RATES.length - 1);
  const cornersOf = (axis: Limits): Stroke[] =>
    hopsOf(axis).map((hop, i) => {
      const [corner, level] = [runUp + spread - PITCH * i, PITCH * i];
      const hops = Array.from({ length: HOPS + 1 }, (_, k): PatternPoint => [corner - (HOPS - k) * hop, level]);
      return [[0, level], ...hops, [corner, spread + line]];
    });
  const left = runUp + spread + GAP;
  const letter = (strokes: Stroke[], u: number, v: number): Stroke[] =>
    strokes.map((stroke) => stroke.map(([a, b]) => [u + LETTER * a, v + LETTER * b]));
  const [beside, halfway] = [runUp - LETTER - PITCH, spread + Math.round(line / 2)];
  return [
    ...cornersOf(x),
    ...letter(LETTER_X, beside, halfway),
    ...cornersOf(y).map((stroke) => stroke.map(([u, v]): PatternPoint => [left + v, u])),
    ...letter(LETTER_Y, left + halfway, beside),
  ];
}

function linesOf(stroke: Stroke, offset: number, { tool }: Machine, options: PatternOptions): string[] {
  const [start, ...rest] = stroke.map(([x, y]) => `X${number(x)} Y${number(y + offset)}`);
  const feed = (share: number): string => `F${number(60 * share * options.feed)}`;
  const cuts = rest.map((to, i) => `G1 ${to} ${feed(i === 0 ? 0.25 : 1)}`);
  if (tool.servo) return [`G0 ${start}`, tool.servo.down.line, ...cuts, tool.servo.up.line];
  if (tool.kind === 'laser') return [`G0 ${start}`, ...cuts];
  return [`G0 ${start}`, `G1 Z${number(-options.depth)} ${feed(0.1)}`, ...cuts, `G0 Z${number(tool.safeHeight)}`];
}

const number = (value: number): string => String(Number(value.toFixed(3)));
