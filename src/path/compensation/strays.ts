import { hullOf, type Outline, type Segment, withEnds } from '../../job/drawing/segment.js';
import { between, distance } from '../../math/vector.js';

/**
 * A closed outline with each huddle of corners, no wider than `reach`, made one corner. Such strays point anywhere and
 * may cross each other, and an offset magnifies every turn.
 */
export function withoutStrays(outline: Outline, reach: number): Outline {
  const isWithin = (segment: Segment, { from }: Segment): boolean =>
    hullOf(segment).every((point) => distance(point, from) <= reach);
  const first = outline.findIndex((segment) => !isWithin(segment, segment));
  if (first < 0 || !outline.some((segment) => isWithin(segment, segment))) return outline;

  const kept: Segment[] = [outline[first]];
  let huddle: Segment[] = [];
  for (let k = 1; k <= outline.length; k++) {
    let segment = k < outline.length ? outline[(first + k) % outline.length] : kept[0];
    if (k < outline.length && isWithin(segment, segment)) {
      huddle.push(segment);
      continue;
    }
    const last = kept[kept.length - 1];
    if (huddle.length > 0 && huddle.every((stray) => isWithin(stray, huddle[0]))) {
      const corner = between(last.to, segment.from, 0.5);
      kept[kept.length - 1] = withEnds(last, last.from, corner);
      if (k === outline.length) segment = kept[0];
      segment = withEnds(segment, corner, segment.to);
    } else for (const stray of huddle) kept.push(stray);
    huddle = [];
    kept[k < outline.length ? kept.length : 0] = segment;
  }
  return kept;
}
