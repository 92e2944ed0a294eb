import { compose, IDENTITY, type Matrix, scaling, translation } from '../../geometry/transform.js';
import type { Style } from './styles.js';
import { BadValue, DEFAULT_FONT_SIZE, lengthReader, numbersOf, type Viewport, withFontSize } from './values.js';
import type { Element } from './xml.js';

const SHARES: Readonly<Record<string, number>> = { Min: 0, Mid: 0.5, Max: 1 };

function viewBoxOf({ attributes: { viewBox, viewbox } }: Element): number[] | undefined {
  // A web page honours this spelling, and a viewer of files does not.
  if (viewbox && !viewBox) throw new BadValue('viewbox', viewbox, 'Spell it viewBox.');
  if (!viewBox?.trim()) return undefined;
  const box = numbersOf('viewBox', viewBox);
  if (box.length === 4 && box[2] > 0 && box[3] > 0) return box;
  throw new BadValue('viewBox', viewBox, 'Give x, y, and a width and a height above 0.');
}

/** The page in pixels. A side that is missing or in percent follows from the `viewBox`. */
export function pageOf(root: Element, style: Style, dpi: number): Viewport {
  const unsized = withFontSize({ width: 0, height: 0, dpi, em: DEFAULT_FONT_SIZE, rem: DEFAULT_FONT_SIZE }, style);
  const page = { ...unsized, rem: unsized.em };
  const [width, height] = ['width', 'height'].map((name) => {
    const text = [root.attributes[name], style[name]].find((one) => one?.trim() && !/(%|auto|v[wh])\s*$/.test(one));
    const length = lengthReader({ [name]: text }, page)(name);
    if (length === 0) throw new BadValue(name, text ?? '', 'Give the page a size.');
    return length;
  });
  const [, , boxWidth = Number.NaN, boxHeight = Number.NaN] = viewBoxOf(root) ?? [];
  return {
    ...page,
    width: width ?? (height === undefined ? boxWidth : (height * boxWidth) / boxHeight),
    height: height ?? (width === undefined ? boxHeight : (width * boxHeight) / boxWidth),
  };
}

/** Fits the `viewBox` of an `svg` or a `symbol` into `outer`. Gives the map, and the viewport of what lies inside. */
export function fitViewBox(element: Element, outer: Viewport): { matrix: Matrix; viewport: Viewport } {
  const box = viewBoxOf(element);
  if (!box) return { matrix: IDENTITY, viewport: outer };
  const [x, y, width, height] = box;
  const text = element.attributes.preserveAspectRatio?.trim() || 'xMidYMid';
  const rule = /^(?:defer\s+)?(?:none|x(Min|Mid|Max)Y(Min|Mid|Max))(?:\s+(meet|slice))?$/.exec(text);
  if (!rule) throw new BadValue('preserveAspectRatio', text, 'Give "none", or a rule such as "xMidYMid meet".');

  const [, alongX, alongY, mode] = rule;
  const stretch = [outer.width / width, outer.height / height];
  const even = (mode === 'slice' ? Math.max : Math.min)(...stretch);
  const [scaleX, scaleY] = alongX ? [even, even] : stretch;
  const margin = translation(
    (outer.width - scaleX * width) * (SHARES[alongX] ?? 0),
    (outer.height - scaleY * height) * (SHARES[alongY] ?? 0),
  );
  const matrix = compose(margin, scaling(scaleX, scaleY), translation(-x, -y));
  return { matrix, viewport: { ...outer, width, height } };
}
