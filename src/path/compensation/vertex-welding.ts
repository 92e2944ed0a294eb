import { endOf, hullOf, type Outline, type Segment, startedAt, withEnds } from '../../geometry/segment.js';
import { between, distance } from '../../math/vector.js';

/**
 * A closed outline with each cluster of vertices, no wider than `reach`, welded into one. Their segments point anywhere and
 * may cross each other, and an offset magnifies every turn.
 */
export function withWeldedVertices(outline: Outline, reach: number): Outline {
  const isWithin = (segment: Segment, { from }: Segment): boolean =>
    hullOf(segment).every((point) => distance(point, from) <= reach);
  const first = outline.findIndex((segment) => !isWithin(segment, segment));
  if (first < 0 || !outline.some((segment) => isWithin(segment, segment))) return outline;

  // Each longer segment, with the short ones that follow it.
  const runs: { edge: Segment; shorts: Segment[] }[] = [];
  for (const segment of startedAt(outline, first)) {
    if (isWithin(segment, segment)) runs[runs.length - 1].shorts.push(segment);
    else runs.push({ edge: segment, shorts: [] });
  }
  const corners = runs.map(({ edge, shorts }) => {
    const isCluster = shorts.length > 0 && shorts.every((short) => isWithin(short, shorts[0]));
    return isCluster ? between(edge.to, endOf(shorts), 0.5) : undefined;
  });
  return runs.flatMap(({ edge, shorts }, k) => {
    const [from, to] = [corners.at(k - 1), corners[k]];
    const moved = from || to ? withEnds(edge, from ?? edge.from, to ?? edge.to) : edge;
    return to ? [moved] : [moved, ...shorts];
  });
}
