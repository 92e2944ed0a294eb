import { compose, IDENTITY, type Matrix, rotation, scaling, translation } from '../../geometry/transform.js';
import type { Style } from './styles.js';
import { BadValue, lengthOf, NUMBER, quantityOf, type Viewport } from './values.js';

const CALL = /([a-z]{1,10})\s*\(([^()]*)\)/gi;
const ARGUMENT = new RegExp(`${NUMBER.source}(?:[a-z]+|%)?`, 'gi');
const UNITS_TO_THE_TURN = new Map(Object.entries({ '': 360, deg: 360, grad: 400, rad: 2 * Math.PI, turn: 1 }));
const ADVICE = 'Apply the transform to the shape in the drawing program.';

/** An element's own transform, from its attribute or from CSS. */
export function transformOf(style: Style, viewport: Viewport): Matrix {
  for (const name of ['translate', 'rotate', 'scale']) {
    if (style[name] && style[name] !== 'none') throw new BadValue(name, style[name], ADVICE);
  }
  const { transform: text, 'transform-box': box = 'view-box', 'transform-origin': origin } = style;
  if (!text || text === 'none') return IDENTITY;
  if (box !== 'view-box') throw new BadValue('transform-box', box, ADVICE);

  const fault = (): BadValue => new BadValue('transform', text, ADVICE);
  if (/[^\s,]/.test(text.replace(CALL, ''))) throw fault();
  let matrix = IDENTITY;
  for (const [, name, list] of text.matchAll(CALL)) {
    const step = /[^\s,]/.test(list.replace(ARGUMENT, '')) ? undefined : stepOf(name, list.match(ARGUMENT), viewport);
    if (!step?.every(Number.isFinite)) throw fault();
    matrix = compose(matrix, step);
  }
  return origin ? about(matrix, ...originOf(origin, viewport)) : matrix;
}

const about = (matrix: Matrix, x: number, y: number): Matrix => compose(translation(x, y), matrix, translation(-x, -y));

function stepOf(name: string, texts: readonly string[] | null, { width, height, dpi }: Viewport): Matrix | undefined {
  if (!texts) return undefined;
  const number = (k: number): number => Number(texts[k]);
  const x = (k: number): number => lengthOf('transform', texts[k], width, dpi);
  const y = (k: number): number => lengthOf('transform', texts[k], height, dpi);
  const [turns, unit] = quantityOf(texts[0]);
  const angle = (2 * Math.PI * turns) / (UNITS_TO_THE_TURN.get(unit) ?? Number.NaN);
  const steps: Record<string, (() => Matrix) | undefined> = {
    'matrix 6': () => [number(0), number(1), number(2), number(3), number(4), number(5)],
    'translate 1': () => translation(x(0), 0),
    'translate 2': () => translation(x(0), y(1)),
    'translatex 1': () => translation(x(0), 0),
    'translatey 1': () => translation(0, y(0)),
    'scale 1': () => scaling(number(0)),
    'scale 2': () => scaling(number(0), number(1)),
    'scalex 1': () => scaling(number(0), 1),
    'scaley 1': () => scaling(1, number(0)),
    'rotate 1': () => rotation(angle),
    'rotate 3': () => about(rotation(angle), x(1), y(2)),
    'skewx 1': () => [1, 0, Math.tan(angle), 1, 0, 0],
    'skewy 1': () => [1, Math.tan(angle), 0, 1, 0, 0],
  };
  return steps[`${name.toLowerCase()} ${texts.length}`]?.();
}

function originOf(text: string, { width, height, dpi }: Viewport): [x: number, y: number] {
  const [first, second = 'center'] = text.toLowerCase().split(/\s+/);
  const isSwapped = /top|bottom/.test(first) || /left|right/.test(second);
  const read = (word: string, whole: number): number => {
    const length = word
      .replace(/left|top/, '0')
      .replace('center', '50%')
      .replace(/right|bottom/, '100%');
    return lengthOf('transform-origin', length, whole, dpi);
  };
  return [read(isSwapped ? second : first, width), read(isSwapped ? first : second, height)];
}
