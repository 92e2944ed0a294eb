import { lineSegment, type Outline } from '../../geometry/segment.js';
import { ellipseSegment } from '../../geometry/transform.js';
import type { Vec3 } from '../../math/vector.js';
import { type Findings, lineAt } from '../drawing/findings.js';
import { checkLimit, DRAWING_LIMITS } from '../drawing/limits.js';
import { pairsOf, pathOutlines } from './path-data.js';
import type { Style } from './styles.js';
import { BadValue, lengthReader, numbersOf, type Viewport } from './values.js';
import type { Element } from './xml.js';

export const SHAPES = new Set(['path', 'rect', 'circle', 'ellipse', 'line', 'polyline', 'polygon']);

/** The outlines of one of the `SHAPES`, in user units. */
export function outlinesOf({ name, line, attributes }: Element, style: Style, viewport: Viewport): Outline[] {
  const length = lengthReader(name === 'line' ? attributes : style, viewport);
  const point = (x: string, y: string): Vec3 => [length(x) ?? 0, length(y) ?? 0, 0];
  if (name === 'path') return pathOutlines(pathDataOf(style), line);
  if (name === 'line') return [[lineSegment(point('x1', 'y1'), point('x2', 'y2'), line)]];
  if (name === 'polyline' || name === 'polygon') return polyline(attributes.points ?? '', name === 'polygon', line);

  const radius = (own: string, other: string): number =>
    (name === 'circle' ? length('r') : (length(own) ?? length(other))) ?? 0;
  const [rx, ry] = [radius('rx', 'ry'), radius('ry', 'rx')];
  if (name === 'rect') return rectangle(point('x', 'y'), point('width', 'height'), rx, ry, line);
  if (rx === 0 || ry === 0) return [];
  return [[ellipseSegment({ centre: point('cx', 'cy'), u: [rx, 0, 0], v: [0, ry, 0] }, 0, 2 * Math.PI, line)]];
}

/**
 * About how many points an element has, without building it. Text that is read again for each copy counts too, so that
 * padding cannot hide work. The count stops just past the limit.
 */
export function pointCountOf({ name, attributes }: Element, style: Style): number {
  const text = (name === 'path' ? style.d : attributes.points) ?? '';
  let length = 0;
  for (const key in attributes) if (!key.endsWith('href')) length += attributes[key]?.length ?? 0;
  return Math.max(pointsIn(text), length / 32, SHAPES.has(name) ? 4 : 0);
}

/** Refuses a file that spells out too many points, at a fraction of the cost of parsing it. */
export function checkWrittenPoints(text: string, findings: Findings): void {
  if (text.length <= 2 * DRAWING_LIMITS.points) return;
  let count = 0;
  for (const { 1: data, index } of text.matchAll(/\s(?:d|points)="([^"]*)/g)) {
    count += pointsIn(data);
    if (count > DRAWING_LIMITS.points) checkLimit('points', count, lineAt(text, index + 1), findings);
  }
}

function pointsIn(data: string): number {
  const halves = /\d+\.?\d*|\.\d+|[hvz]/gi;
  let count = 0;
  while (count <= DRAWING_LIMITS.points && halves.test(data)) count += 0.5;
  return count;
}

/** In CSS, path data is written `path("…")`. */
const pathDataOf = ({ d = 'none' }: Style): string => (d === 'none' ? '' : d.replace(/^path\(\s*["']|["']\s*\)$/g, ''));

function polyline(text: string, isClosed: boolean, line: number): Outline[] {
  const numbers = numbersOf('points', text);
  if (numbers.length % 2) throw new BadValue('points', text, 'Give an x and a y for each point.');
  const points = pairsOf(numbers);
  if (points.length < 2) return [];
  if (isClosed) points.push(points[0]);
  return [points.slice(1).map((to, k) => lineSegment(points[k], to, line))];
}

function rectangle([x, y]: Vec3, [width, height]: Vec3, radiusX: number, radiusY: number, line: number): Outline[] {
  if (width === 0 || height === 0) return [];
  const [right, bottom] = [x + width, y + height];
  if (radiusX === 0 || radiusY === 0) return pathOutlines(`M${x} ${y}H${right}V${bottom}H${x}Z`, line);
  const [rx, ry] = [Math.min(radiusX, width / 2), Math.min(radiusY, height / 2)];
  const arc = `A${rx} ${ry} 0 0 1`;
  const upper = `M${x} ${y + ry}${arc} ${x + rx} ${y}H${right - rx}${arc} ${right} ${y + ry}`;
  return pathOutlines(
    `${upper}V${bottom - ry}${arc} ${right - rx} ${bottom}H${x + rx}${arc} ${x} ${bottom - ry}Z`,
    line,
  );
}
