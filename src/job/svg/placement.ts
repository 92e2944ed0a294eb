// Where an element puts its parts, and the box that it fills, which its own transform may refer to.
import { boundsOf } from '../../geometry/extent.js';
import { apply, compose, IDENTITY, type Matrix, translation } from '../../geometry/transform.js';
import { type Box, boxAround } from '../../math/rational.js';
import type { Vec3 } from '../../math/vector.js';
import { isDisplayed, isStroked } from './paint.js';
import { isConditional, type Scene } from './scene.js';
import { outlinesOf, SHAPES } from './shapes.js';
import type { Style } from './styles.js';
import { referenceBoxOf, transformOf } from './transforms.js';
import { lengthReader, type Viewport, withFontSize } from './values.js';
import { fitViewBox } from './viewport.js';
import type { Element } from './xml.js';

/** What an element's lengths depend on. */
export interface Surroundings {
  readonly style: Style;
  readonly viewport: Viewport;
  /** The attributes of the `use` that draws it, whose size overrides a symbol's own. */
  readonly use?: Element['attributes'];
}

interface Placement {
  /** From the user units of the parts to those of the element. */
  readonly matrix: Matrix;
  readonly parts: Surroundings;
  /** The edge of an inner `svg` or a `symbol`, in the element's user units. */
  readonly frame?: Box;
}

/** An element's own style and font size, inside `outer`. */
export function surroundingsOf(element: Element, outer: Surroundings, scene: Scene): Surroundings {
  const style = scene.styles.of(element, outer.style);
  // The page has been measured in the outermost element's font already.
  return { style, viewport: element.parent ? withFontSize(outer.viewport, style) : outer.viewport, use: outer.use };
}

/** Gives nothing for a frame with no area, which hides its parts. */
export function placementOf(element: Element, { style, viewport, use }: Surroundings): Placement | undefined {
  const { name, attributes, parent } = element;
  if (name !== 'use' && name !== 'svg' && name !== 'symbol') return { matrix: IDENTITY, parts: { style, viewport } };
  const length = lengthReader(parent ? attributes : {}, viewport);
  const [x, y] = [length('x') ?? 0, length('y') ?? 0];
  if (name === 'use') return { matrix: translation(x, y), parts: { style, viewport, use: attributes } };

  const side = (key: 'width' | 'height'): number =>
    lengthReader(use ?? {}, viewport)(key) ?? length(key) ?? viewport[key];
  const [width, height] = [side('width'), side('height')];
  if (width === 0 || height === 0) return undefined;
  const fit = fitViewBox(element, { ...viewport, width, height });
  return {
    matrix: compose(translation(x, y), fit.matrix),
    parts: { style, viewport: fit.viewport },
    frame: { min: [x, y, 0], max: [x + width, y + height, 0] },
  };
}

/** An element's own transform. Its box is measured only where the transform refers to it. */
export function ownTransformOf(element: Element, own: Surroundings, scene: Scene): Matrix {
  // The outermost element is a CSS box, which turns about its middle.
  const isSized = Number.isFinite(own.viewport.width * own.viewport.height);
  if (!element.parent && isSized) return transformOf({ 'transform-origin': 'center', ...own.style }, own.viewport);
  const kind = referenceBoxOf(own.style);
  return transformOf(own.style, own.viewport, kind && boxesOf(element, own, scene)?.[kind]);
}

export const cornersOf = ({ min, max }: Box, matrix: Matrix): Vec3[] =>
  [min[0], max[0]].flatMap((x) => [min[1], max[1]].map((y) => apply(matrix, [x, y, 0])));

/** The box around an element's shapes, without and with their strokes. As in browsers, a group's is made of boxes. */
function boxesOf(element: Element, own: Surroundings, scene: Scene): Record<'fill' | 'stroke', Box> | undefined {
  const { style, viewport } = own;
  if (SHAPES.has(element.name)) {
    const segments = outlinesOf(element, style, viewport).flat();
    if (segments.length === 0) return undefined;
    const fill = boundsOf(segments);
    const half = isStroked(style) ? (lengthReader(style, viewport)('stroke-width') ?? 1) / 2 : 0;
    const corners = [-half, half].flatMap((shift) => cornersOf(fill, translation(shift, shift)));
    return { fill, stroke: boxAround(corners) };
  }
  const placement = placementOf(element, own);
  if (!placement) return undefined;
  const corners = { fill: [] as Vec3[], stroke: [] as Vec3[] };
  for (const part of scene.partsOf(element)) {
    const inner = surroundingsOf(part, placement.parts, scene);
    const boxes = isDisplayed(inner.style) && !isConditional(part) && boxesOf(part, inner, scene);
    if (!boxes) continue;
    const kind = referenceBoxOf(inner.style);
    const matrix = compose(placement.matrix, transformOf(inner.style, inner.viewport, kind && boxes[kind]));
    corners.fill.push(...cornersOf(boxes.fill, matrix));
    corners.stroke.push(...cornersOf(boxes.stroke, matrix));
  }
  return corners.fill.length > 0 ? { fill: boxAround(corners.fill), stroke: boxAround(corners.stroke) } : undefined;
}
