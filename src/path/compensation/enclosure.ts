import { boxesNear, boxIndex } from '../../geometry/box-index.js';
import { crossesRay } from '../../geometry/polygon.js';
import type { LineSegment } from '../../geometry/segment.js';
import type { Vec3 } from '../../math/vector.js';
import { chordDistance } from './crossing.js';

/** The R-tree finds what lies along an axis, so there is one for each of these turns of the plane. */
const TURNS = [0.1, 0.35, 0.6, 0.85].map((share) => (share * Math.PI) / 2);
/** The share of all directions that may be free round points that are enclosed. */
const MOST_FREE = 1 / 8;

const turned = ([x, y]: Vec3, angle: number): Vec3 => [
  x * Math.cos(angle) - y * Math.sin(angle),
  x * Math.sin(angle) + y * Math.cos(angle),
  0,
];

/** Gives a test of whether chords that hang together stand nearly all round some points: the line of one if so. */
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

/** For each chord, the first of those that it is linked to by steps within `reach`. */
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
