import { boxIndex } from '../../geometry/box-index.js';
import { polygonOf } from '../../geometry/polygon.js';
import type { Outline } from '../../geometry/segment.js';
import { polygonLength } from '../../math/bezier.js';
import { distance, dot, minus, type Vec3 } from '../../math/vector.js';

/** With how many of the nearest ends an end may be paired. */
const NEIGHBOURS = 8;
/** A gap that the paths do not head into counts as this many times as wide, so that parallel lines stay apart. */
const SIDEWAYS = 10;
/** The share of a loop's length that one tab may take. */
const WIDEST_TAB = 1 / 7;

/** Open paths that go round once the gaps between their ends are bridged. */
export interface TabbedLoop {
  readonly line: number;
  readonly polygon: readonly Vec3[];
  readonly gaps: readonly number[];
}

/** A path as it is followed towards one of its ends. */
interface DirectedPath {
  readonly line: number;
  readonly points: readonly Vec3[];
  readonly end: Vec3;
  readonly length: number;
}

/** The outlines that `paths` may be the parts of, with tabs between them. */
export function tabbedLoopsOf(paths: readonly Outline[], tolerance: number): TabbedLoop[] {
  // The ways k and k ^ 1 belong to one path.
  const ways = waysOf(paths, tolerance);
  const partners = partnersOf(ways);
  const seen = new Set<number>();
  return ways.flatMap(({ line }, first) => {
    const parts: DirectedPath[] = [];
    let next: number | undefined = first;
    while (next !== undefined && !seen.has(next >> 1)) {
      seen.add(next >> 1);
      parts.push(ways[next]);
      const partner = partners.get(next);
      next = partner === undefined ? undefined : partner ^ 1;
    }
    if (next !== first || parts.length === 0) return [];
    const polygon = parts.flatMap(({ points }) => points).concat([parts[0].points[0]]);
    const gaps = parts.map(({ end }, k) => distance(end, parts[(k + 1) % parts.length].points[0]));
    const widest = WIDEST_TAB * polygonLength(polygon);
    return gaps.every((gap) => gap <= widest) ? [{ line, polygon, gaps }] : [];
  });
}

/** A path that is cut in several passes is taken once. */
function waysOf(paths: readonly Outline[], tolerance: number): DirectedPath[] {
  const seen = new Set<string>();
  return paths.flatMap((path) => {
    const polygon = polygonOf(path, tolerance);
    const length = polygonLength(polygon);
    const ways = [polygon, polygon.toReversed()].map((points) => {
      return { line: path[0].line, points, end: points[points.length - 1], length };
    });
    const key = ways.map(({ end }) => end.map((value) => Math.round(value / tolerance)).join()).sort();
    return seen.size < seen.add(key.join()).size ? ways : [];
  });
}

/** Pairs the ends across the narrowest gaps first. */
function partnersOf(ways: readonly DirectedPath[]): Map<number, number> {
  const partners = new Map<number, number>();
  if (ways.length === 0) return partners;
  const ends = boxIndex(ways.length, (k) => [ways[k].end, ways[k].end]);
  const pairs = ways.flatMap((way, a) =>
    ends
      .neighbors(way.end[0], way.end[1], NEIGHBOURS, way.length, (b) => b !== a)
      .map((b) => ({ a, b, gap: gapBetween(way, ways[b]) }))
      .filter(({ gap }) => gap <= way.length),
  );
  for (const { a, b } of pairs.sort((p, q) => p.gap - q.gap)) {
    if (!partners.has(a) && !partners.has(b)) partners.set(a, b).set(b, a);
  }
  return partners;
}

function gapBetween(a: DirectedPath, b: DirectedPath): number {
  const gap = distance(a.end, b.end);
  const advance = ({ points, end }: DirectedPath, goal: Vec3): number => {
    const before = points[points.length - 2];
    return dot(minus(end, before), minus(goal, end)) / distance(before, end);
  };
  return advance(a, b.end) + advance(b, a.end) > gap / 2 ? gap : SIDEWAYS * gap;
}
