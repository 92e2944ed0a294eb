import { arcPointAt } from '../../geometry/polygon.js';
import type { Outline, Segment } from '../../geometry/segment.js';
import type { Vec3 } from '../../math/vector.js';
import type { Findings } from './findings.js';

/** Leaves out each outline that repeats an earlier one, in either direction and from any corner: the two would join into a loop. */
export function withoutDuplicates(outlines: readonly Outline[], findings: Findings): Outline[] {
  const seen = new Set<string>();
  return outlines.filter((outline) => {
    if (seen.size < seen.add(outline.map(keyOf).sort().join(';')).size) return true;
    findings.warn(outline[0].line, 'an outline lies exactly on another, and is traced once. Use --passes to repeat.');
    return false;
  });
}

function keyOf(segment: Segment): string {
  const marks = marksOf(segment).map(([x, y]) => `${Math.round(x * 1e6)} ${Math.round(y * 1e6)}`);
  return [marks.join(), marks.reverse().join()].sort()[0];
}

function marksOf(segment: Segment): readonly Vec3[] {
  if (segment.kind === 'spline') return segment.points;
  return segment.kind === 'arc' ? [segment.from, arcPointAt(segment, 0.5), segment.to] : [segment.from, segment.to];
}
