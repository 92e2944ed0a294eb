import { distance } from '../math/vector.js';
import { distanceToChord } from './polygon.js';
import { endOf, hullOf, lineSegment, type Outline, type Segment, startOf, withEnds } from './segment.js';

/** A segment within this many mm of its start is what rounded coordinates leave over, and points anywhere. */
const TINY = 1e-3;

/** The outlines without their tiny segments, and with lines for the curves that are straight. What is left keeps its ends. */
export function withoutTinySegments(outlines: readonly Outline[]): Outline[] {
  return outlines.map(tidied).filter((outline) => outline.length > 0);
}

function tidied(outline: Outline): Outline {
  const kept: Segment[] = [];
  let from = startOf(outline);
  for (const segment of outline.map(straightened)) {
    if (hullOf(segment).every((point) => distance(point, from) < TINY)) continue;
    kept.push(distance(from, segment.from) === 0 ? segment : withEnds(segment, from, segment.to));
    from = segment.to;
  }
  const last = kept.at(-1);
  return !last || from === endOf(outline) ? kept : kept.with(-1, withEnds(last, last.from, endOf(outline)));
}

/** Drawing programs write many a line as a cubic. With its control points on its chord, a cubic cannot turn back. */
function straightened(segment: Segment): Segment {
  const { from, to, line } = segment;
  if (segment.kind !== 'spline' || segment.points.length > 4) return segment;
  if (segment.weights.some((weight) => weight !== segment.weights[0])) return segment;
  return segment.points.every((point) => distanceToChord(from, to, point) < 1e-9)
    ? lineSegment(from, to, line)
    : segment;
}
