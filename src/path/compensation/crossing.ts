import { distanceToChord } from '../../geometry/polygon.js';
import type { Segment } from '../../geometry/segment.js';
import type { Vec3 } from '../../math/vector.js';
import { bulgeOf, partOf } from './parts.js';

/** A part that bows by less than this many mm counts as its chord. */
const FLAT = 1e-8;

type ChordEnds = Pick<Segment, 'from' | 'to'>;

/** The parameters on two segments at which they cross. */
export type Crossing = [onFirst: number, onSecond: number];

const wedge = (a: Vec3, b: Vec3, c: Vec3, d: Vec3): number =>
  (b[0] - a[0]) * (d[1] - c[1]) - (b[1] - a[1]) * (d[0] - c[0]);

/** Where the lines through two chords cross. The parameters are not finite if they are parallel. */
function lineCrossing(a: ChordEnds, b: ChordEnds): Crossing {
  const turn = wedge(a.from, a.to, b.from, b.to);
  return [wedge(a.from, b.from, b.from, b.to) / turn, wedge(a.from, b.from, a.from, a.to) / turn];
}

export function chordDistance(a: ChordEnds, b: ChordEnds): number {
  if (lineCrossing(a, b).every((t) => t >= 0 && t <= 1)) return 0;
  return Math.min(
    distanceToChord(a.from, a.to, b.from),
    distanceToChord(a.from, a.to, b.to),
    distanceToChord(b.from, b.to, a.from),
    distanceToChord(b.from, b.to, a.to),
  );
}

/**
 * The latest place on `a` at which `b` crosses it, heading to its left (`side` 1) or to its right (−1). The more bowed
 * of the two is halved until both are flat, and parts that cannot meet are dropped.
 */
export function crossingOf(a: Segment, b: Segment, side: number): Crossing | undefined {
  const [bulgeA, bulgeB] = [bulgeOf(a), bulgeOf(b)];
  if (chordDistance(a, b) > bulgeA + bulgeB + FLAT) return undefined;
  if (Math.max(bulgeA, bulgeB) < FLAT) {
    const crossing = lineCrossing(a, b);
    const isWithin = crossing.every((t) => t >= -1e-6 && t <= 1 + 1e-6);
    if (!isWithin || wedge(a.from, a.to, b.from, b.to) * side <= 0) return undefined;
    return [Math.min(1, Math.max(0, crossing[0])), Math.min(1, Math.max(0, crossing[1]))];
  }
  for (const start of bulgeA > bulgeB ? [0.5, 0] : [0, 0.5]) {
    const half = partOf(bulgeA > bulgeB ? a : b, start, start + 0.5);
    const found = bulgeA > bulgeB ? crossingOf(half, b, side) : crossingOf(a, half, side);
    if (found) return bulgeA > bulgeB ? [start + found[0] / 2, found[1]] : [found[0], start + found[1] / 2];
  }
  return undefined;
}
