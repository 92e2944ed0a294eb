import { endOf, hullOf, type Outline, type Segment, startedAt, withEnds } from '../../geometry/segment.js';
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

  // Each longer segment, with the short ones that follow it.
  const runs: { edge: Segment; strays: Segment[] }[] = [];
  for (const segment of startedAt(outline, first)) {
    if (isWithin(segment, segment)) runs[runs.length - 1].strays.push(segment);
    else runs.push({ edge: segment, strays: [] });
  }
  const corners = runs.map(({ edge, strays }) => {
    const isHuddle = strays.length > 0 && strays.every((stray) => isWithin(stray, strays[0]));
    return isHuddle ? between(edge.to, endOf(strays), 0.5) : undefined;
  });
  return runs.flatMap(({ edge, strays }, k) => {
    const [from, to] = [corners.at(k - 1), corners[k]];
    const moved = from || to ? withEnds(edge, from ?? edge.from, to ?? edge.to) : edge;
    return to ? [moved] : [moved, ...strays];
  });
}
