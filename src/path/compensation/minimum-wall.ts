import { IndexedPolygon, pointsAlong } from '../../geometry/indexed-polygon.js';
import type { Nest } from '../../geometry/nesting.js';
import { polygonOf } from '../../geometry/polygon.js';
import type { Outline } from '../../geometry/segment.js';
import type { Findings } from '../../job/drawing/findings.js';
import type { Vec3 } from '../../math/vector.js';

/** At how many points an outline is compared with one inside it. */
const PROBES = 32;

/**
 * Refuses an outline that touches the one around it, or follows half of it within `width`. It could be a second pass or a
 * hole. Those are offset to opposite sides, and no gouge would reveal a wrong guess.
 */
export function checkMinimumWall(
  outlines: readonly Outline[],
  nests: readonly Nest[],
  width: number,
  tolerance: number,
  findings: Findings,
): void {
  const indexedOf = (k: number): IndexedPolygon => new IndexedPolygon(polygonOf(outlines[k], tolerance / 8));
  const outers = new Map<number, { indexed: IndexedPolygon; probes: Vec3[] }>();
  for (const [k, { area, parent, original }] of nests.entries()) {
    if (parent === undefined || original !== k || Math.abs(area) <= tolerance ** 2) continue;
    let outer = outers.get(parent);
    if (!outer) {
      const indexed = indexedOf(parent);
      outer = { indexed, probes: pointsAlong(indexed.polygon, PROBES) };
      outers.set(parent, outer);
    }
    const [inner, { indexed, probes }] = [indexedOf(k), outer];
    const touches = inner.polygon.some((corner) => indexed.passes(corner, tolerance));
    if (!touches && probes.filter((probe) => inner.passes(probe, width - tolerance)).length < PROBES / 2) continue;
    const cause = `this outline lies so close to that of line ${outlines[parent][0].line} that --kerf cannot tell a hole`;
    throw findings.refusal(outlines[k][0].line, `${cause} from a second pass. Make them the same, or move them apart.`);
  }
}
