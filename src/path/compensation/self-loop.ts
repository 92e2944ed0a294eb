import { boxesNear, boxIndex } from '../../geometry/box-index.js';
import { distanceToChord } from '../../geometry/polygon.js';
import type { LineSegment, Outline } from '../../geometry/segment.js';
import { cross, distance, type Vec3 } from '../../math/vector.js';
import { crossingOf } from './crossing.js';
import { pointOn } from './parts.js';
import { chordsOf } from './walls.js';

const wedge = (a: Vec3, b: Vec3): number => cross(a, b)[2];

/**
 * The source line at which a path first comes back to itself round some area, anywhere along its segments. Only a loop
 * that takes `share` of the path's length counts.
 */
export function selfLoopOf(path: Outline, share: number, tolerance: number): number | undefined {
  const chords = path.flatMap((segment) => chordsOf(segment, tolerance));
  if (chords.length < 3) return undefined;
  const index = boxIndex(chords.length, (k) => [chords[k].from, chords[k].to]);
  // Up to the start of each chord: the length, and twice the area that is swept about the origin.
  const [lengths, areas] = [[0], [0]];
  for (const [k, { from, to }] of chords.entries()) {
    lengths.push(lengths[k] + distance(from, to));
    areas.push(areas[k] + wedge(from, to));
  }
  const closes = (first: number, last: number): boolean => {
    const point = first < last - 1 && meetingOf(chords[first], chords[last], tolerance);
    if (!point) return false;
    const [out, back] = [chords[first].to, chords[last].from];
    const length = distance(point, out) + lengths[last] - lengths[first + 1] + distance(back, point);
    const area = wedge(point, out) + areas[last] - areas[first + 1] + wedge(back, point);
    return length >= share * lengths[chords.length] && Math.abs(area) > 2 * tolerance * length;
  };
  return chords.find((chord, last) => boxesNear(index, chord, tolerance).some((first) => closes(first, last)))?.line;
}

function meetingOf(a: LineSegment, b: LineSegment, reach: number): Vec3 | undefined {
  const endOn = (own: LineSegment, { from, to }: LineSegment): Vec3 | undefined =>
    [own.from, own.to].find((end) => distanceToChord(from, to, end) <= reach);
  const crossing = crossingOf(a, b, 1) ?? crossingOf(a, b, -1);
  return crossing ? pointOn(a, crossing[0]) : (endOn(a, b) ?? endOn(b, a));
}
