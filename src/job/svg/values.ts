import type { Findings } from '../drawing/findings.js';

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
}

export const NUMBER = /[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?/gi;
const QUANTITY = new RegExp(`^(${NUMBER.source})\\s*([a-z]*|%)$`, 'i');

const UNITS_TO_THE_INCH = new Map(Object.entries({ in: 1, cm: 2.54, mm: 25.4, q: 101.6, pt: 72, pc: 6 }));

/** A number and its unit in lower case. The number is NaN if the text is no such thing. */
export function quantityOf(text: string): [value: number, unit: string] {
  const [, value, unit = ''] = QUANTITY.exec(text.trim()) ?? [];
  return [Number(value), unit.toLowerCase()];
}

/** A length in user units. A percentage is a share of `whole`. */
export function lengthOf(name: string, text: string, whole: number, dpi: number): number {
  const [value, unit] = quantityOf(text);
  const size = unit === '%' ? whole / 100 : dpi / (unit && unit !== 'px' ? (UNITS_TO_THE_INCH.get(unit) ?? 0) : dpi);
  if (Number.isFinite(value * size)) return value * size;
  throw new BadValue(name, text, 'Give a number with a decimal point, in px, mm, cm, in, pt, pc or % of a sized page.');
}

/** Reads the lengths among `values` by their names, which also tell the direction that a percentage refers to. */
export function lengthReader(
  values: Readonly<Record<string, string | undefined>>,
  { width, height, dpi }: Viewport,
): (name: string) => number | undefined {
  return (name) => {
    const text = values[name];
    if (!text || text === 'auto') return undefined;
    const whole = name === 'r' ? Math.hypot(width, height) / Math.SQRT2 : /x|width/.test(name) ? width : height;
    const length = lengthOf(name, text, whole, dpi);
    if (length < 0 && /^(r|width|height)/.test(name)) throw new BadValue(name, text, 'It may not be negative.');
    return length;
  };
}

export function numbersOf(name: string, text: string): number[] {
  const numbers = (text.match(NUMBER) ?? []).map(Number);
  if (numbers.every(Number.isFinite) && !/[^\s,]/.test(text.replace(NUMBER, ''))) return numbers;
  throw new BadValue(name, text, 'Give a list of numbers.');
}
