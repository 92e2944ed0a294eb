import { parseColour } from '../drawing/colour.js';
import type { Findings } from '../drawing/findings.js';
import type { Style } from './styles.js';
import { BadValue, quantityOf } from './values.js';

/** A colour whose alpha is zero: `#0000`, `rgba(0, 0, 0, 0)` or `rgb(0 0 0 / 0%)`. */
const CLEAR = /^(none|transparent|#[\da-f]{3}0|#[\da-f]{6}00|\w+\((([^,]*,){3}|[^/]*\/)\s*0*\.?0+%?\s*\))$/i;

const isZero = (opacity = '1'): boolean => quantityOf(opacity)[0] <= 0;
const isSet = (value = 'none'): boolean => value.toLowerCase() !== 'none';

function keywordOf(style: Style, property: string): string | undefined {
  const value = style[property]?.toLowerCase();
  if (value?.includes('(')) throw new BadValue(property, value, 'Give a plain keyword.');
  return value;
}

export const isDisplayed = (style: Style): boolean => keywordOf(style, 'display') !== 'none';

/** Whether an element is left out with all that it holds. */
export const isHidden = (style: Style): boolean => !isDisplayed(style) || isZero(style.opacity);

/** Whether the element itself is unseen. What it holds may be visible again. */
export const isInvisible = (style: Style): boolean => /^(hidden|collapse)$/.test(keywordOf(style, 'visibility') ?? '');

export const isFilled = (style: Style): boolean => !CLEAR.test(style.fill ?? 'black') && !isZero(style['fill-opacity']);

/** The width is not asked: a stroke of width 0 is how some programs mark a cut. */
export const isStroked = (style: Style): boolean =>
  !CLEAR.test(style.stroke ?? 'none') && !isZero(style['stroke-opacity']);

/** The colour that serves as a shape's layer: its stroke's, or else its fill's. A gradient goes by its `url(#id)`. */
export function colourOf(style: Style): string {
  const paint = (isStroked(style) ? style.stroke : style.fill)?.toLowerCase() ?? 'black';
  const own = paint === 'currentcolor' ? (style.color?.toLowerCase() ?? 'black') : paint;
  return parseColour(own) ?? own;
}

export const isClipped = (style: Style): boolean => isSet(style['clip-path']) || isSet(style.mask);

/** Whether an inner `svg` or a `symbol` hides what passes its edge. */
export const clipsOverflow = (style: Style): boolean => !/^(visible|auto)$/i.test(style.overflow ?? '');

/** Warns of what makes a stroke look unlike the outline that is traced. */
export function warnOfEffects(style: Style, line: number, findings: Findings): void {
  if ([style.fill, style.stroke].some((paint) => paint?.startsWith('var('))) {
    findings.warn(line, 'a paint given by a CSS variable is taken for a colour. Check that the shape is meant.');
  }
  if (isStroked(style) && /[1-9]/.test(style['stroke-dasharray'] ?? '')) {
    findings.warn(line, 'a dashed stroke is traced as a whole line. Convert the dashes to paths to keep them.');
  }
  if (['marker', 'marker-start', 'marker-mid', 'marker-end'].some((property) => isSet(style[property]))) {
    findings.warn(line, 'markers such as arrowheads are left out. Convert them to paths to trace them.');
  }
}
