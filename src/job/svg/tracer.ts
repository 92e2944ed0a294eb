import { boundsOf } from '../../geometry/extent.js';
import { distanceToChord } from '../../geometry/polygon.js';
import { endOf, hullOf, isClosed, lineSegment, type Outline, startOf } from '../../geometry/segment.js';
import { compose, IDENTITY, type Matrix, transformed } from '../../geometry/transform.js';
import { type Box, boxAround } from '../../math/rational.js';
import { distance } from '../../math/vector.js';
import { checkReach } from '../drawing/checks.js';
import { parseColour } from '../drawing/colour.js';
import type { RankedOutline } from '../drawing/drawing.js';
import type { Findings } from '../drawing/findings.js';
import type { LayerChoice } from '../drawing/layers.js';
import {
  clipsOverflow,
  colourOf,
  isClipped,
  isFilled,
  isHidden,
  isInvisible,
  isStroked,
  warnOfEffects,
} from './paint.js';
import { cornersOf, ownTransformOf, placementOf, type Surroundings, surroundingsOf } from './placement.js';
import { isConditional, layerNamesOf, listedNameOf, type Scene } from './scene.js';
import { outlinesOf, SHAPES } from './shapes.js';
import type { Style } from './styles.js';
import { located, type Viewport } from './values.js';
import type { Element } from './xml.js';

/** How far past an edge a shape may reach unremarked, in mm. */
const SLACK = 0.1;

/** What an element takes over from the one that draws it. */
export interface InheritedState extends Surroundings {
  /** From user units to mm. */
  readonly matrix: Matrix;
  /** The listed layers that it lies on, and its rank by the names of the groups around it. */
  readonly names: readonly string[];
  readonly rank: number;
  /** In mm, around what shows of it: its page, or the inner `svg` or `symbol` that clips it. */
  readonly window: Box;
}

/** Walks the scene as a viewer would, and collects the outline of each shape that it would show. */
export class SvgTracer {
  readonly outlines: RankedOutline[] = [];
  /** The box of the first shape, if that is a rectangle with no stroke. */
  backdrop: Box | undefined;
  readonly #filledLines: number[] = [];
  #hasPaint = false;

  constructor(
    private readonly scene: Scene,
    private readonly layers: LayerChoice,
    private readonly findings: Findings,
  ) {}

  trace(element: Element, outer: InheritedState): void {
    // The prefix marks what belongs to a drawing program, and is not drawn.
    if (element.name.includes(':')) return;
    const context = located(element.line, this.findings, () => this.#enter(element, outer));
    if (context) for (const part of this.scene.partsOf(element)) this.trace(part, context);
  }

  /** A file that sets no paint at all is bare geometry, and its black fills are only SVG's default. */
  warnOfFills(): void {
    for (const line of this.#hasPaint ? this.#filledLines : [])
      this.findings.warn(line, 'a filled shape is only outlined. To fill it, hatch it in the drawing program.');
  }

  /** Traces the element itself. Gives the context of its parts, unless they are hidden. */
  #enter(element: Element, outer: InheritedState): InheritedState | undefined {
    const { name, line, parent } = element;
    const own = surroundingsOf(element, outer, this.scene);
    const { style } = own;
    const listed = listedNameOf(element);
    if (listed !== undefined) this.layers.list(listed);
    const names = listed === undefined ? outer.names : [...outer.names, listed];
    const namedRank = Math.min(...layerNamesOf(element).map((layer) => this.layers.rankOfName(layer)));
    if (isHidden(style) && !this.layers.isTraced(namedRank) && name !== 'symbol') return undefined;
    const rank = Math.min(outer.rank, namedRank);
    const isLeaf = this.scene.partsOf(element).length === 0;
    const isPainted = SHAPES.has(name) && !isInvisible(style) && (isFilled(style) || isStroked(style));
    const colour = isPainted || name === 'text' ? colourOf(style) : '';
    const ownRank = Math.min(rank, this.layers.rankOfColour(colour));
    const isShown = this.layers.isTraced(ownRank) && !isInvisible(style);
    if (isShown) this.scene.warnIfUntraceable(element);
    if (!SHAPES.has(name) && isLeaf) return undefined;
    if (isConditional(element)) {
      this.findings.warn(line, 'what shows only in some viewers or languages is left out. Remove its condition.');
      return undefined;
    }
    if (isClipped(style)) {
      this.findings.warn(
        line,
        'clip paths and masks are not applied: shapes are traced whole. Trim them to what shows.',
      );
    }

    const transform = ownTransformOf(element, own, this.scene);
    const matrix = compose(outer.matrix, transform);
    if (isPainted) this.layers.count({ colour, names, isFilled: showsFill(element, style) }, ownRank);
    if (SHAPES.has(name) && isShown)
      this.#traceShape(element, { ...own, matrix, names, rank: ownRank, window: outer.window });
    const placement = placementOf(element, own);
    if (!placement) return undefined;
    if (!parent && transform.some((value, k) => value !== IDENTITY[k])) {
      this.findings.warn(line, 'viewers disagree on a transform of the outermost <svg>. It is read as in a browser.');
    }
    const { parts, frame } = placement;
    const isClipping = parent && frame && clipsOverflow(style);
    const window = isClipping ? overlap(outer.window, boxAround(cornersOf(frame, matrix))) : outer.window;
    return { ...parts, matrix: compose(matrix, placement.matrix), names, rank, window };
  }

  #traceShape(element: Element, { matrix, viewport, style, rank, window }: InheritedState): void {
    const { line } = element;
    if (matrix[0] * matrix[3] === matrix[1] * matrix[2]) return;
    if (!isFilled(style) && !isStroked(style)) {
      this.findings.warn(line, 'a shape with no fill and no stroke is left out. Give it a stroke to trace it.');
      return;
    }
    warnOfEffects(style, line, this.findings);
    if (showsFill(element, style)) this.#filledLines.push(line);
    this.#hasPaint ||= isStroked(style) || style.fill !== undefined;
    for (const outline of outlinesOf(element, style, viewport)) {
      const seen = isStroked(style) ? outline : this.#edgeOfFill(outline, style);
      const placed = seen.map((segment) => transformed(segment, matrix));
      checkReach([placed], this.findings);
      const bounds = boundsOf(placed);
      if (sticksOut(bounds, window)) {
        this.findings.warn(
          line,
          'a shape reaches outside the page or its frame, and is traced whole. Trim or delete it.',
        );
      }
      const isBareFill = !isStroked(style) && (element.name === 'rect' || isUpright(placed));
      if (this.outlines.push({ outline: placed, rank }) === 1 && isBareFill) this.backdrop = bounds;
    }
  }

  /** A fill closes an open path. Where the file asks for no paint at all, the path more likely stands for a line. */
  #edgeOfFill(outline: Outline, style: Style): Outline {
    if (isClosed(outline)) return outline;
    const [start, end, { line }] = [startOf(outline), endOf(outline), outline[0]];
    const slack = 1e-9 * distance(start, end);
    if (outline.flatMap(hullOf).every((point) => distanceToChord(start, end, point) <= slack)) return outline;
    if (style.fill) return [...outline, lineSegment(end, start, line)];
    this.findings.warn(line, 'an open path with no paint set is traced open. Close it, or give it a stroke.');
    return outline;
  }
}

/** Whether a shape is meant to be filled. White is the material's own colour, and a stroked shape is often black by oversight. */
function showsFill({ name }: Element, style: Style): boolean {
  if (name === 'line' || !isFilled(style)) return false;
  return style.fill === undefined ? !isStroked(style) : !isStroked(style) || parseColour(style.fill) !== '#ffffff';
}

/** The box around a viewport, in mm. One with no size has NaN for its edges, and nothing sticks out of it. */
export function windowOf({ width, height }: Viewport, matrix: Matrix): Box {
  return boxAround(cornersOf({ min: [0, 0, 0], max: [width, height, 0] }, matrix));
}

const overlap = (a: Box, b: Box): Box => ({
  min: [Math.max(a.min[0], b.min[0]), Math.max(a.min[1], b.min[1]), 0],
  max: [Math.min(a.max[0], b.max[0]), Math.min(a.max[1], b.max[1]), 0],
});

export const sticksOut = (inner: Box, outer: Box): boolean =>
  [0, 1].some((axis) => inner.min[axis] < outer.min[axis] - SLACK || inner.max[axis] > outer.max[axis] + SLACK);

/** Whether an outline is a rectangle along the axes. */
const isUpright = (outline: Outline): boolean =>
  outline.length === 4 &&
  outline.every(({ kind, from, to }) => kind === 'line' && (from[0] === to[0] || from[1] === to[1]));
