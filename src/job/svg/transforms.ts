import { compose, IDENTITY, type Matrix, rotation, scaling, translation } from '../../geometry/transform.js';
import type { Box } from '../../math/rational.js';
import type { Style } from './styles.js';
import { BadValue, lengthOf, NUMBER, quantityOf, type Viewport } from './values.js';

const CALL = /([a-z]{1,10})\s*\(([^()]*)\)/gi;
const ARGUMENT = new RegExp(`${NUMBER.source}(?:[a-z]+|%)?`, 'gi');
const UNITS_TO_THE_TURN = new Map(Object.entries({ '': 360, deg: 360, grad: 400, rad: 2 * Math.PI, turn: 1 }));
const ADVICE = 'Apply the transform to the shape in the drawing program.';

const REFERENCE_BOXES = new Map<string, 'fill' | 'stroke' | undefined>([
  ['view-box', undefined],
  ['fill-box', 'fill'],
  ['content-box', 'fill'],
  ['stroke-box', 'stroke'],
  ['border-box', 'stroke'],
]);

/** The box of the element itself that its transform refers to, if that is not the viewport. */
export function referenceBoxOf({ transform = 'none', 'transform-box': box }: Style): 'fill' | 'stroke' | undefined {
  if (transform === 'none' || box === undefined) return undefined;
  if (!REFERENCE_BOXES.has(box.toLowerCase())) throw new BadValue('transform-box', box, ADVICE);
  return REFERENCE_BOXES.get(box.toLowerCase());
}

/** A transform, from an attribute or from CSS. Its origin and percentages refer to `box`, or else to the viewport. */
export function transformOf(style: Style, outer: Viewport, box?: Box): Matrix {
  for (const name of ['translate', 'rotate', 'scale']) {
    if (style[name] && style[name] !== 'none') throw new BadValue(name, style[name], ADVICE);
  }
  const { transform: text, 'transform-origin': origin } = style;
  if (!text || text === 'none') return IDENTITY;
  const viewport = box ? { ...outer, width: box.max[0] - box.min[0], height: box.max[1] - box.min[1] } : outer;

  const fault = (): BadValue => new BadValue('transform', text, ADVICE);
  if (/[^\s,]/.test(text.replace(CALL, ''))) throw fault();
  let matrix = IDENTITY;
  for (const [, name, list] of text.matchAll(CALL)) {
    const step = /[^\s,]/.test(list.replace(ARGUMENT, '')) ? undefined : stepOf(name, list.match(ARGUMENT), viewport);
    if (!step?.every(Number.isFinite)) throw fault();
    matrix = compose(matrix, step);
  }
  if (origin) matrix = about(matrix, ...originOf(origin, viewport));
  return box ? about(matrix, box.min[0], box.min[1]) : matrix;
}

const about = (matrix: Matrix, x: number, y: number): Matrix => compose(translation(x, y), matrix, translation(-x, -y));

function stepOf(name: string, texts: readonly string[] | null, viewport: Viewport): Matrix | undefined {
  if (!texts) return undefined;
  const number = (k: number): number => Number(texts[k]);
  const x = (k: number): number => lengthOf('transform', texts[k], viewport.width, viewport);
  const y = (k: number): number => lengthOf('transform', texts[k], viewport.height, viewport);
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

function originOf(text: string, viewport: Viewport): [x: number, y: number] {
  const { width, height } = viewport;
  const [first, second = 'center'] = text.toLowerCase().split(/\s+/);
  const isSwapped = /top|bottom/.test(first) || /left|right/.test(second);
  const read = (word: string, whole: number): number => {
    const length = word
      .replace(/left|top/, '0')
      .replace('center', '50%')
      .replace(/right|bottom/, '100%');
    return lengthOf('transform-origin', length, whole, viewport);
  };
  return [read(isSwapped ? second : first, width), read(isSwapped ? first : second, height)];
}
