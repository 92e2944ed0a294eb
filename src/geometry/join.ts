import { distance, type Vec3 } from '../math/vector.js';
import { type EntryPoint, NearestQueue } from './nearest-queue.js';
import { endOf, hullOf, isClosed, type Outline, reversed, type Segment, startOf, withEnds } from './segment.js';

interface OutlineEnd extends EntryPoint {
  readonly isStart: boolean;
}

/** Joins open outlines whose ends lie within `gap` of each other, and closes those that come back to their start. */
export function joinOutlines(outlines: readonly Outline[], gap: number): Outline[] {
  const open = outlines.filter((outline) => !isClosed(outline));
  const ends = new NearestQueue<OutlineEnd>(
    open.flatMap((outline, item) => [
      { item, point: startOf(outline), isStart: true },
      { item, point: endOf(outline), isStart: false },
    ]),
  );

  /** Follows touching outlines from the end of `first`, until there are none or the chain closes. */
  const extend = (first: Outline): Outline => {
    const chain: Segment[] = [];
    const start = startOf(first);
    let hasLeft = false;
    for (let next: Outline | undefined = first; next; ) {
      for (const segment of next) {
        chain.push(segment === next[0] && chain.length ? withEnds(segment, endOf(chain), segment.to) : segment);
        hasLeft ||= leaves(segment, start, 4 * gap);
      }
      const last = chain[chain.length - 1];
      if (hasLeft && distance(last.to, start) <= gap) return chain.with(-1, withEnds(last, last.from, start));
      const end: OutlineEnd | undefined = ends.takeNearest(last.to, gap);
      next = end && (end.isStart ? open[end.item] : reversed(open[end.item]));
    }
    return chain;
  };

  const chains = open.flatMap((outline, item) => {
    if (!ends.take(item)) return [];
    const forward = extend(outline);
    return [isClosed(forward) ? forward : reversed(extend(reversed(forward)))];
  });
  return outlines.filter(isClosed).concat(chains);
}

const leaves = (segment: Segment, start: Vec3, reach: number): boolean =>
  hullOf(segment).some((point) => distance(point, start) > reach);
