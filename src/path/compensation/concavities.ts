import { distanceToChord } from '../../geometry/polygon.js';
import { lineSegment, type Outline, type Segment, startedAt, turnBetween } from '../../geometry/segment.js';
import { distance, minus, type Vec3 } from '../../math/vector.js';

/** The share of the tolerance by which the tool may stay further off, where a concavity is bridged. */
const LOSS_SHARE = 1 / 2;
/** In tool radii. A deeper concavity is a detail, however narrow it is. */
const DEEPEST = 1 / 8;
/** How many corners one bridge may pass. */
const MOST_CORNERS = 100;

/**
 * An outline with lines across the concavities that a tool `offset` mm to its right hardly enters. Rounded coordinates notch a
 * dense polyline at every other corner, and the offsets of its lines then cross each other at random.
 */
export function withoutShallowConcavities(outline: Outline, offset: number, tolerance: number): Outline {
  const radius = Math.abs(offset);
  const kept: { segment: Segment; corners: Vec3[] }[] = [];
  // The first corner stays, so it must be one that stands out.
  const first = outline.reduce((best, { from }, k) => (from[0] > outline[best].from[0] ? k : best), 0);
  for (const segment of startedAt(outline, first)) {
    let next = { segment, corners: [] as Vec3[] };
    for (let last = kept.at(-1); last?.segment.kind === 'line' && segment.kind === 'line'; last = kept.at(-1)) {
      const [from, corner, to] = [last.segment.from, last.segment.to, segment.to];
      const corners = [...last.corners, corner, ...next.corners];
      if (turnBetween(minus(corner, from), minus(to, corner)) * offset > 0 || corners.length > MOST_CORNERS) break;
      const depth = Math.max(...corners.map((point) => distanceToChord(from, to, point)));
      const sag = distance(from, to) ** 2 / (8 * radius);
      if (sag === 0 || depth > DEEPEST * radius || Math.min(depth, sag) > LOSS_SHARE * tolerance) break;
      next = { segment: lineSegment(from, to, last.segment.line), corners };
      kept.pop();
    }
    kept.push(next);
  }
  return kept.map(({ segment }) => segment);
}
