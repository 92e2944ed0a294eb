import type Flatbush from 'flatbush';
import { between, distance, type Vec3 } from '../math/vector.js';
import { boxIndex } from './box-index.js';
import { crossesRay, distanceToChord } from './polygon.js';

/** A closed polygon, with its edges indexed for questions about points. */
export class IndexedPolygon {
  readonly #edges: Flatbush;

  constructor(readonly polygon: readonly Vec3[]) {
    this.#edges = boxIndex(polygon.length - 1, (k) => [polygon[k], polygon[k + 1]]);
  }

  /** Counts the edges that a ray to the right crosses. */
  surrounds(point: Vec3): boolean {
    const [[x, y], { polygon }] = [point, this];
    const crossed = this.#edges.search(x, y, this.#edges.maxX, y, (k) => crossesRay(polygon[k], polygon[k + 1], point));
    return crossed.length % 2 === 1;
  }

  passes(point: Vec3, reach: number): boolean {
    const [[x, y], { polygon }] = [point, this];
    const near = this.#edges.search(x - reach, y - reach, x + reach, y + reach);
    return near.some((k) => distanceToChord(polygon[k], polygon[k + 1], point) <= reach);
  }

  /** Whether it passes every corner of the other, and the middle of every edge. */
  follows({ polygon }: IndexedPolygon, reach: number): boolean {
    return polygon.every(
      (corner, k) => this.passes(corner, reach) && this.passes(between(polygon[k - 1] ?? corner, corner, 0.5), reach),
    );
  }
}

/** `count` points at even steps along a polygon. */
export function pointsAlong(polygon: readonly Vec3[], count: number): Vec3[] {
  const lengths = polygon.slice(1).map((to, k) => distance(polygon[k], to));
  const step = lengths.reduce((sum, length) => sum + length, 0) / count;
  const points: Vec3[] = [];
  let ahead = step / 2;
  for (const [k, length] of lengths.entries()) {
    for (; ahead < length; ahead += step) points.push(between(polygon[k], polygon[k + 1], ahead / length));
    ahead -= length;
  }
  return points;
}
