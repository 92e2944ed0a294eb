import { branchedLoopsOf } from '../../geometry/branched-loops.js';
import { hullOf, isClosed, type Outline } from '../../geometry/segment.js';
import { type Box, boxAround } from '../../math/rational.js';
import type { Vec3 } from '../../math/vector.js';
import { LIMITS, spell } from '../limits.js';
import type { Findings } from './findings.js';

/** The order is checked against this many branched loops. One warning is enough. */
const MOST_CHECKED = 50;

/** Refuses a segment that lies too far off to be meant, or to be computed with. */
export function checkReach(outlines: readonly Outline[], findings: Findings): void {
  const isNear = (point: Vec3): boolean => point.every((value) => Math.abs(value) <= LIMITS.coordinate);
  for (const outline of outlines) {
    const far = outline.find((segment) => !hullOf(segment).every(isNear));
    if (!far) continue;
    const reason = `this shape reaches beyond ${spell(LIMITS.coordinate)} mm. Check its size, the units and --scale.`;
    throw findings.refusal(far.line, reason);
  }
}

/** What lies inside a branched loop is not known to be a hole, and may be cut after it. */
export function warnOfBranchedLoops(outlines: readonly Outline[], findings: Findings): void {
  const boxOf = (outline: Outline): Box => boxAround(outline.flatMap(hullOf));
  const corners = outlines.filter(isClosed).map((outline) => outline[0].from);
  if (corners.length === 0) return;
  let checked = 0;
  for (const { outline, segment } of branchedLoopsOf(outlines)) {
    if (++checked > MOST_CHECKED) return;
    const { min, max } = boxOf(outline);
    if (!corners.some(([x, y]) => min[0] < x && x < max[0] && min[1] < y && y < max[1])) continue;
    const advice = 'Make the outline one closed path, or cut each layer by itself with --layer.';
    findings.warn(segment.line, `more than two lines meet on an outline, so its holes may be cut after it. ${advice}`);
    return;
  }
}
