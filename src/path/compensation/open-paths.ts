import { boxIndex } from '../../geometry/box-index.js';
import { branchedLoopsOf } from '../../geometry/branched-loops.js';
import { IndexedPolygon, pointsAlong } from '../../geometry/indexed-polygon.js';
import type { Nest } from '../../geometry/nesting.js';
import { areaOf, polygonOf } from '../../geometry/polygon.js';
import { isClosed, type Outline, startOf } from '../../geometry/segment.js';
import type { Findings } from '../../job/drawing/findings.js';
import { polygonLength } from '../../math/bezier.js';
import { boxAround } from '../../math/rational.js';
import { enclosureTestOf } from './enclosure.js';
import { selfLoopOf } from './self-loop.js';
import { type TabbedLoop, tabbedLoopsOf } from './tabs.js';
import { chordsOf } from './walls.js';

/** A loop that makes up less of a path than this is decoration, and not an outline with a lead-in and a lead-out. */
const LOOP_SHARE = 1 / 2;
/** A loop whose gaps take less of it than this is an outline with tabs, even with nothing inside. */
const TAB_SHARE = 1 / 20;

/** Refuses open paths that in effect surround a part or a hole, since `--kerf` would not offset them. */
export function checkOpenPaths(
  outlines: readonly Outline[],
  nests: readonly Nest[],
  width: number,
  tolerance: number,
  findings: Findings,
): void {
  const refuseAt = (line: number | undefined, cause: string): void => {
    if (line === undefined) return;
    const advice = 'Make each outline one closed path.';
    throw findings.refusal(line, `${cause}, so --kerf cannot tell the part from the waste. ${advice}`);
  };
  const open = outlines.filter((outline) => !isClosed(outline));
  if (open.length === 0) return;
  const loop = 'this closes a loop that has a lead-in, a tab, a ramp, a stop or another line on it';
  const [branched] = branchedLoopsOf(outlines);
  refuseAt(branched?.segment.line, loop);
  for (const path of open) refuseAt(selfLoopOf(path, LOOP_SHARE, tolerance), loop);

  const closed = outlines.filter((_, k) => nests[k].area !== 0);
  const tabbed = tabbedLoopsOf(open, tolerance);
  refuseAt(tabbed.find(isNearlyClosed)?.line, 'this is part of a loop that has a gap or a tab in it');
  if (closed.length === 0) return;
  const around = (inner: Outline): string => `open paths here nearly enclose the outline of line ${inner[0].line}`;
  const starts = boxIndex(closed.length, (k) => [startOf(closed[k]), startOf(closed[k])]);
  for (const { line, polygon } of tabbed) {
    const [indexed, { min, max }] = [new IndexedPolygon(polygon), boxAround(polygon)];
    const [inner] = starts.search(min[0], min[1], max[0], max[1], (k) => indexed.surrounds(startOf(closed[k])));
    if (inner !== undefined) refuseAt(line, around(closed[inner]));
  }

  // Inside a part, lines on all sides of a hole are an engraving. Outside every part, they are its edge.
  const outermost = outlines.filter((_, k) => nests[k].parent === undefined);
  const loose = outermost.filter((outline) => !isClosed(outline)).flat();
  if (loose.length === 0) return;
  const lineAround = enclosureTestOf(
    loose.flatMap((segment) => chordsOf(segment, tolerance)),
    width,
  );
  for (const inner of outermost.filter(isClosed)) {
    refuseAt(lineAround(pointsAlong(polygonOf(inner, tolerance), 4)), around(inner));
  }
}

/** Two lines of a hatch make a loop too, but one that is no wider than its gaps. */
function isNearlyClosed({ polygon, gaps }: TabbedLoop): boolean {
  const [length, gap] = [polygonLength(polygon), gaps.reduce((sum, width) => sum + width, 0)];
  return gap > 0 && gap < TAB_SHARE * length && Math.abs(areaOf(polygon)) > (length * gap) / gaps.length;
}
