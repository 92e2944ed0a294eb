import { distance } from '../../math/vector.js';
import { endOf, hullOf, type Outline, type Segment, startOf, withEnds } from './segment.js';

/** A segment within this many mm of its start is what rounded coordinates leave over, and points anywhere. */
const SPECK = 1e-3;

/** The outlines without their specks. What is left keeps its ends. */
export function withoutSpecks(outlines: readonly Outline[]): Outline[] {
  return outlines.map(tidied).filter((outline) => outline.length > 0);
}

function tidied(outline: Outline): Outline {
  const kept: Segment[] = [];
  let from = startOf(outline);
  for (const segment of outline) {
    if (hullOf(segment).every((point) => distance(point, from) < SPECK)) continue;
    kept.push(distance(from, segment.from) === 0 ? segment : withEnds(segment, from, segment.to));
    from = segment.to;
  }
  const last = kept.at(-1);
  return !last || from === endOf(outline) ? kept : kept.with(-1, withEnds(last, last.from, endOf(outline)));
}
