import type Flatbush from 'flatbush';
import { type Box, boxAround } from '../../math/rational.js';
import { between, type Vec3 } from '../../math/vector.js';
import { boxIndex } from './box-index.js';
import { areaOf, polygonOf } from './polygon.js';
import { isClosed, type Outline } from './segment.js';

/** How an outline lies among the others. */
export interface Nest {
  /** The area that it encloses: positive if it runs anticlockwise, and 0 if it is open. */
  readonly area: number;
  /** The index of the smallest closed outline around it. */
  readonly parent: number | undefined;
  /** How many closed outlines lie around it: odd for a hole. */
  readonly depth: number;
}

interface Shape {
  readonly index: number;
  readonly polygon: readonly Vec3[];
  readonly box: Box;
  readonly area: number;
  edges?: Flatbush;
}

/** Tells which outline lies inside which. Outlines that come within `tolerance` of each other count as touching. */
export function nestsOf(outlines: readonly Outline[], tolerance: number): Nest[] {
  if (outlines.length === 0) return [];
  const shapes = outlines.map((outline, index): Shape => {
    const polygon = polygonOf(outline, tolerance);
    return { index, polygon, box: boxAround(polygon), area: isClosed(outline) ? areaOf(polygon) : 0 };
  });
  shapes.sort((a, b) => Math.abs(b.area) - Math.abs(a.area));
  const closed = shapes.filter(({ area }) => area !== 0);
  const boxes = closed.length ? boxIndex(closed.length, (k) => [closed[k].box.min, closed[k].box.max]) : undefined;

  const parentOf = (shape: Shape, rank: number): Shape | undefined => {
    const holds = (k: number): boolean => encloses(closed[k], shape, tolerance);
    // Among concentric outlines the next larger one is the answer, and the search would return them all.
    const nextLarger = Math.min(rank, closed.length) - 1;
    if (nextLarger >= 0 && holds(nextLarger)) return closed[nextLarger];
    const [x, y] = between(shape.box.min, shape.box.max, 0.5);
    const around = boxes?.search(x, y, x, y, (k) => k < nextLarger) ?? [];
    return closed[around.sort((a, b) => b - a).find(holds) ?? closed.length];
  };

  const nests = new Array<Nest>(outlines.length);
  for (const [rank, shape] of shapes.entries()) {
    const parent = parentOf(shape, rank)?.index;
    nests[shape.index] = { area: shape.area, parent, depth: parent === undefined ? 0 : nests[parent].depth + 1 };
  }
  return nests;
}

function encloses(outer: Shape, inner: Shape, tolerance: number): boolean {
  const fits = (axis: number): boolean =>
    outer.box.min[axis] <= inner.box.min[axis] + tolerance && inner.box.max[axis] <= outer.box.max[axis] + tolerance;
  if (!fits(0) || !fits(1) || Math.abs(inner.area) > (1 - 1e-9) * Math.abs(outer.area)) return false;
  // The outlines may touch, so three points vote.
  const probes = [0.17, 0.51, 0.83].map((share) => {
    const place = share * (inner.polygon.length - 1);
    return between(inner.polygon[Math.floor(place)], inner.polygon[Math.ceil(place)], place % 1);
  });
  return probes.filter((probe) => isInside(probe, outer)).length >= 2;
}

/** Counts the edges that a ray to the right crosses. */
function isInside([x, y]: Vec3, shape: Shape): boolean {
  const { polygon } = shape;
  shape.edges ??= boxIndex(polygon.length - 1, (k) => [polygon[k], polygon[k + 1]]);
  const crossed = shape.edges.search(x, y, shape.box.max[0], y, (k) => {
    const [a, b] = [polygon[k], polygon[k + 1]];
    return a[1] > y !== b[1] > y && x < a[0] + ((y - a[1]) / (b[1] - a[1])) * (b[0] - a[0]);
  });
  return crossed.length % 2 === 1;
}
