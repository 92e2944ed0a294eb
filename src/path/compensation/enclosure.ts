import { boxesNear, boxIndex } from '../../geometry/box-index.js';
import { crossesRay } from '../../geometry/polygon.js';
import type { LineSegment } from '../../geometry/segment.js';
import type { Vec3 } from '../../math/vector.js';
import { chordDistance } from './crossing.js';

/** An R-tree can only cast rays along its axes, so one is built for each of these rotations of the plane. */
const TURNS = [0.1, 0.35, 0.6, 0.85].map((share) => (share * Math.PI) / 2);
/** Points count as enclosed if at most this fraction of the rays from them hit nothing. */
const MOST_FREE = 1 / 8;

const turned = ([x, y]: Vec3, angle: number): Vec3 => [
  x * Math.cos(angle) - y * Math.sin(angle),
  x * Math.sin(angle) + y * Math.cos(angle),
  0,
];

/** Returns a test of whether connected chords nearly surround some points. The test gives one such chord's source line. */
export function enclosureTestOf(
  chords: readonly LineSegment[],
  reach: number,
): (points: readonly Vec3[]) => number | undefined {
  const leaders = leadersOf(chords, reach);
  const views = TURNS.map((angle) => ({
    angle,
    index: boxIndex(chords.length, (k) => [turned(chords[k].from, angle), turned(chords[k].to, angle)]),
  }));
  return (points) => {
    let spare = MOST_FREE * 4 * views.length * points.length;
    const needed = 4 * views.length * points.length - spare;
    const hidden = new Map<number, number>();
    for (const point of points) {
      for (const { angle, index } of views) {
        const [x, y] = turned(point, angle);
        const rays = [
          index.search(x, y, Infinity, y),
          index.search(x, y, x, Infinity),
          index.search(-Infinity, y, x, y),
          index.search(x, -Infinity, x, y),
        ];
        for (const [quarter, near] of rays.entries()) {
          const hits = near.filter((k) => isAhead(chords[k], point, angle - (quarter * Math.PI) / 2));
          if (hits.length === 0 && --spare < 0) return undefined;
          for (const leader of new Set(hits.map((k) => leaders[k]))) hidden.set(leader, (hidden.get(leader) ?? 0) + 1);
        }
      }
    }
    const [leader] = [...hidden].find(([, count]) => count >= needed) ?? [];
    return leader === undefined ? undefined : chords[leader].line;
  };
}

/** Labels each chord with the first of its connected group. Chords are connected across gaps of up to `reach`. */
function leadersOf(chords: readonly LineSegment[], reach: number): number[] {
  const index = boxIndex(chords.length, (k) => [chords[k].from, chords[k].to]);
  const leaders = chords.map(() => -1);
  for (const first of chords.keys()) {
    if (leaders[first] >= 0) continue;
    leaders[first] = first;
    const group = [first];
    for (const member of group) {
      for (const k of boxesNear(index, chords[member], reach)) {
        if (leaders[k] >= 0 || chordDistance(chords[member], chords[k]) > reach) continue;
        leaders[k] = first;
        group.push(k);
      }
    }
  }
  return leaders;
}

/** Whether a chord crosses the ray to the right of `point`, in the plane turned by `angle`. */
function isAhead({ from, to }: LineSegment, point: Vec3, angle: number): boolean {
  return crossesRay(turned(from, angle), turned(to, angle), turned(point, angle));
}
