import { type Box, boxAround } from '../math/rational.js';
import { between, distance, type Vec3 } from '../math/vector.js';
import { boxIndex } from './box-index.js';
import { IndexedPolygon } from './indexed-polygon.js';
import { areaOf, polygonOf } from './polygon.js';
import { isClosed, type Outline } from './segment.js';

/** The share of the tolerance by which a polygon may stray from its outline where two are compared. */
const FINE_SHARE = 1 / 16;

/** How an outline lies among the others. */
export interface Nest {
  /** The area that it encloses: positive if it runs anticlockwise, and 0 if it is open. */
  readonly area: number;
  /** The index of the smallest closed outline around it, or of one that it repeats. */
  readonly parent: number | undefined;
  /** How many closed outlines lie around it, without their repeats: odd for a hole. */
  readonly depth: number;
  /** The index of the outline that it repeats within the tolerance, or else its own. */
  readonly original: number;
}

interface NestedOutline {
  readonly index: number;
  readonly outline: Outline;
  readonly polygon: readonly Vec3[];
  readonly box: Box;
  readonly area: number;
  indexed?: IndexedPolygon;
  finelyIndexed?: IndexedPolygon;
  original?: NestedOutline;
}

/** Tells which outline lies inside which. Outlines that come within `tolerance` of each other count as touching. */
export function nestsOf(outlines: readonly Outline[], tolerance: number): Nest[] {
  if (outlines.length === 0) return [];
  const shapes = outlines.map((outline, index): NestedOutline => {
    const polygon = polygonOf(outline, tolerance);
    return { index, outline, polygon, box: boxAround(polygon), area: isClosed(outline) ? areaOf(polygon) : 0 };
  });
  shapes.sort((a, b) => Math.abs(b.area) - Math.abs(a.area));
  const closed = shapes.filter(({ area }) => area !== 0);
  const boxes = closed.length ? boxIndex(closed.length, (k) => [closed[k].box.min, closed[k].box.max]) : undefined;

  const repeats = (shape: NestedOutline, other: NestedOutline): boolean =>
    coincide(other.original ?? other, shape, tolerance);
  const parentOf = (shape: NestedOutline, rank: number): NestedOutline | undefined => {
    const holds = (k: number): boolean => repeats(shape, closed[k]) || encloses(closed[k], shape, tolerance);
    // Among concentric outlines the next larger one is the answer, and the search would return them all.
    const nextLarger = Math.min(rank, closed.length) - 1;
    if (nextLarger >= 0 && holds(nextLarger)) return closed[nextLarger];
    const [x, y] = between(shape.box.min, shape.box.max, 0.5);
    const around = boxes?.search(x, y, x, y, (k) => k < nextLarger) ?? [];
    return closed[around.sort((a, b) => b - a).find(holds) ?? closed.length];
  };

  const nests = new Array<Nest>(outlines.length);
  for (const [rank, shape] of shapes.entries()) {
    const parent = parentOf(shape, rank);
    if (parent && repeats(shape, parent)) shape.original = parent.original ?? parent;
    const depth = parent ? nests[parent.index].depth + (shape.original ? 0 : 1) : 0;
    nests[shape.index] = { area: shape.area, parent: parent?.index, depth, original: (shape.original ?? shape).index };
  }
  return nests;
}

function encloses(outer: NestedOutline, inner: NestedOutline, tolerance: number): boolean {
  const fits = (axis: number): boolean =>
    outer.box.min[axis] <= inner.box.min[axis] + tolerance && inner.box.max[axis] <= outer.box.max[axis] + tolerance;
  if (!fits(0) || !fits(1) || Math.abs(inner.area) > (1 - 1e-9) * Math.abs(outer.area)) return false;
  // The outlines may touch, so three points vote.
  const probes = [0.17, 0.51, 0.83].map((share) => {
    const place = share * (inner.polygon.length - 1);
    return between(inner.polygon[Math.floor(place)], inner.polygon[Math.ceil(place)], place % 1);
  });
  outer.indexed ??= new IndexedPolygon(outer.polygon);
  return probes.filter((probe) => outer.indexed?.surrounds(probe)).length >= 2;
}

function coincide(a: NestedOutline, b: NestedOutline, tolerance: number): boolean {
  const boxGap = Math.max(distance(a.box.min, b.box.min), distance(a.box.max, b.box.max));
  if (b.area === 0 || boxGap > 4 * tolerance) return false;
  const [first, second] = [a, b].map((shape) => {
    shape.finelyIndexed ??= new IndexedPolygon(polygonOf(shape.outline, FINE_SHARE * tolerance));
    return shape.finelyIndexed;
  });
  const reach = (1 + 2 * FINE_SHARE) * tolerance;
  return first.follows(second, reach) && second.follows(first, reach);
}
