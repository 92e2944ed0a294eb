import { type Box, boxAround } from '../../math/rational.js';
import type { Vec3 } from '../../math/vector.js';
import type { Findings } from './findings.js';
import { hullOf, isClosed, type Outline, type Segment } from './segment.js';

/** The order is checked against this many tangles. One warning is enough. */
const MOST_CHECKED = 50;

const keyOf = ([x, y]: Vec3): string => `${Math.round(1000 * x)} ${Math.round(1000 * y)}`;

/**
 * The open outlines that enclose something all the same, alone or with others, since they meet at corners. A loop with
 * a lead-in is one, and so is a rectangle with a line across it. Each comes with the segment that closes the loop.
 */
export function* tanglesOf(outlines: readonly Outline[]): Generator<{ outline: Outline; segment: Segment }> {
  const open = outlines.filter((outline) => !isClosed(outline));
  if (open.length === 0) return;
  const leaders = new Map<string, string>();
  const groupOf = (corner: string): string => {
    let root = corner;
    for (let next = leaders.get(root); next !== undefined; next = leaders.get(root)) {
      leaders.set(root, leaders.get(next) ?? next);
      root = next;
    }
    return root;
  };
  /** Returns whether the two were apart. */
  const connect = (from: string, to: string): boolean => {
    const [a, b] = [groupOf(from), groupOf(to)];
    if (a !== b) leaders.set(b, a);
    return a !== b;
  };
  for (const { from, to } of outlines.filter(isClosed).flat()) connect(keyOf(from), keyOf(to));

  // A path that is traced again, as in a second pass, encloses nothing.
  const traced = new Set<string>();
  for (const outline of open) {
    const closing = outline.filter((segment) => {
      const [from, to] = [keyOf(segment.from), keyOf(segment.to)].sort();
      if (from === to) return segment.kind === 'arc' && Math.abs(segment.sweep) > Math.PI;
      return traced.size < traced.add(`${from},${to},${segment.kind}`).size && !connect(from, to);
    });
    if (closing.length > 0) yield { outline, segment: closing[0] };
  }
}

/** What lies inside a tangle is not known to be a hole, and may be cut after it. */
export function warnOfTangles(outlines: readonly Outline[], findings: Findings): void {
  const boxOf = (outline: Outline): Box => boxAround(outline.flatMap(hullOf));
  const corners = outlines.filter(isClosed).map((outline) => outline[0].from);
  if (corners.length === 0) return;
  let checked = 0;
  for (const { outline, segment } of tanglesOf(outlines)) {
    if (++checked > MOST_CHECKED) return;
    const { min, max } = boxOf(outline);
    if (!corners.some(([x, y]) => min[0] < x && x < max[0] && min[1] < y && y < max[1])) continue;
    const advice = 'Make the outline one closed path, or cut each layer by itself with --layer.';
    findings.warn(segment.line, `more than two lines meet on an outline, so its holes may be cut after it. ${advice}`);
    return;
  }
}
