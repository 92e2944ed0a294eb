import type { Findings } from '../drawing/findings.js';
import type { Style } from './styles.js';

/** An attribute or a property that cannot be read. */
export class BadValue extends Error {
  constructor(name: string, value: string, wanted: string) {
    const shown = value.replace(/\s+/g, ' ');
    super(`cannot read ${name}="${shown.length > 40 ? `${shown.slice(0, 40)}…` : shown}". ${wanted}`);
  }
}

/** Runs `read`, and turns a `BadValue` into a refusal of the line. */
export function located<Result>(line: number, findings: Findings, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw error instanceof BadValue ? findings.refusal(line, error.message) : error;
  }
}

/** What lengths are measured against. */
export interface Viewport {
  /** In user units. They are NaN on a page with no size. */
  readonly width: number;
  readonly height: number;
  readonly dpi: number;
  /** The font size of the element and of the outermost one, in user units. NaN where it cannot be read. */
  readonly em: number;
  readonly rem: number;
}

/** A browser's font size where nothing sets one, in px. */
export const DEFAULT_FONT_SIZE = 16;

const NAMED_FONT_SIZES = new Map(
  Object.entries({ 'xx-small': 9, 'x-small': 10, small: 13, medium: 16, large: 18, 'x-large': 24, 'xx-large': 32 }),
);

export const NUMBER = /[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?/gi;
const QUANTITY = new RegExp(`^(${NUMBER.source})\\s*([a-z]*|%)$`, 'i');

const UNITS_TO_THE_INCH = new Map(Object.entries({ in: 1, cm: 2.54, mm: 25.4, q: 101.6, pt: 72, pc: 6 }));

/** A number and its unit in lower case. The number is NaN if the text is no such thing. */
export function quantityOf(text: string): [value: number, unit: string] {
  const [, value, unit = ''] = QUANTITY.exec(text.trim()) ?? [];
  return [Number(value), unit.toLowerCase()];
}

/** The size of a unit in user units. Where the font is unknown, CSS takes `ex` and `ch` for half an `em`. */
function sizeOf(unit: string, whole: number, { dpi, em, rem }: Viewport): number {
  if (unit === '' || unit === 'px') return 1;
  if (unit === '%') return whole / 100;
  if (unit === 'em') return em;
  if (unit === 'rem') return rem;
  if (unit === 'ex' || unit === 'ch') return em / 2;
  return dpi / (UNITS_TO_THE_INCH.get(unit) ?? Number.NaN);
}

/** A length in user units. A percentage is a share of `whole`. */
export function lengthOf(name: string, text: string, whole: number, viewport: Viewport): number {
  const [value, unit] = quantityOf(text);
  const length = value * sizeOf(unit, whole, viewport);
  if (Number.isFinite(length)) return length;
  const units = 'px, mm, cm, in, pt, pc, em of a sized font, or % of a sized page';
  throw new BadValue(name, text, `Give a number with a decimal point, in ${units}.`);
}

/** The viewport of an element with this style. A font size that cannot be read matters only to lengths in `em`. */
export function withFontSize(outer: Viewport, { 'font-size': text }: Style): Viewport {
  if (text === undefined) return outer;
  const [value, unit] = quantityOf(text);
  return { ...outer, em: NAMED_FONT_SIZES.get(text.toLowerCase()) ?? value * sizeOf(unit, outer.em, outer) };
}

/** Reads the lengths among `values` by their names, which also tell the direction that a percentage refers to. */
export function lengthReader(
  values: Readonly<Record<string, string | undefined>>,
  viewport: Viewport,
): (name: string) => number | undefined {
  const { width, height } = viewport;
  return (name) => {
    const text = values[name];
    if (!text || text === 'auto') return undefined;
    const whole = name === 'r' ? Math.hypot(width, height) / Math.SQRT2 : /x|width/.test(name) ? width : height;
    const length = lengthOf(name, text, whole, viewport);
    if (length < 0 && /^(r|width|height)/.test(name)) throw new BadValue(name, text, 'It may not be negative.');
    return length;
  };
}

export function numbersOf(name: string, text: string): number[] {
  const numbers = (text.match(NUMBER) ?? []).map(Number);
  if (numbers.every(Number.isFinite) && !/[^\s,]/.test(text.replace(NUMBER, ''))) return numbers;
  throw new BadValue(name, text, 'Give a list of numbers.');
}
