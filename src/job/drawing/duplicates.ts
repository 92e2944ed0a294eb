import type { Vec3 } from '../../math/vector.js';
import type { Findings } from './findings.js';
import { arcPointAt } from './polygon.js';
import type { Outline, Segment } from './segment.js';

/** Leaves out each outline that repeats an earlier one, in either direction: the two would join into a loop. */
export function withoutDuplicates(outlines: readonly Outline[], findings: Findings): Outline[] {
  const seen = new Set<string>();
  return outlines.filter((outline) => {
    const marks = outline.flatMap(marksOf).map(([x, y]) => `${Math.round(x * 1e6)} ${Math.round(y * 1e6)}`);
    if (!seen.has(marks.toReversed().join()) && seen.size < seen.add(marks.join()).size) return true;
    findings.warn(outline[0].line, 'an outline lies exactly on another, and is traced once. Use --passes to repeat.');
    return false;
  });
}

function marksOf(segment: Segment): readonly Vec3[] {
  if (segment.kind === 'spline') return segment.points;
  return segment.kind === 'arc' ? [segment.from, arcPointAt(segment, 0.5), segment.to] : [segment.from, segment.to];
}
