// Figures as people read them, for the terminal and the report alike.
import { spell } from '../job/limits.js';

/** Three significant digits, but every digit before the point. */
export function formatNumber(value: number, digits = 3): string {
  if (Math.abs(value) >= 10 ** digits) return spell(Math.round(value));
  return String(Number(value.toPrecision(digits)));
}

/** A percentage, with a power of ten where it would be mostly zeros. */
export function formatShare(share: number): string {
  if (share === 0) return '0';
  if (Math.abs(share) < 1e-5) return `${(100 * share).toExponential(0)}%`;
  return `${formatNumber(100 * share, Math.abs(share) < 0.1 ? 2 : 3)}%`;
}

export function formatSeconds(seconds: number): string {
  const size = Math.abs(seconds);
  if (size === 0) return '0 s';
  if (size < 0.9995e-3) return `${formatNumber(1e6 * seconds)} µs`;
  if (size < 0.9995) return `${formatNumber(1e3 * seconds)} ms`;
  if (size < 59.995) return `${seconds.toFixed(2)} s`;
  const whole = Math.round(seconds);
  if (size < 3599.5) return `${Math.trunc(whole / 60)} min ${Math.abs(whole % 60)} s`;
  const minutes = Math.round(seconds / 60);
  return `${Math.trunc(minutes / 60)} h ${Math.abs(minutes % 60)} min`;
}

export const formatLength = (mm: number): string =>
  mm < 1 ? `${formatNumber(Math.round(1e4 * mm) / 10)} µm` : `${formatNumber(mm)} mm`;

/** From mm/s, in the unit of an `F` word. */
export const formatFeed = (feed: number): string => `${spell(Math.round(60 * feed))} mm/min`;

export const formatFrequency = (hertz: number): string => `${formatNumber(hertz)} Hz`;

/** A source line if it is known, and else a time. */
export const formatPlace = ({ line, time }: { readonly line: number; readonly time: number }): string =>
  line > 0 ? `line ${line}` : `${time.toFixed(2)} s`;
