import { type ArcSegment, turnBetween } from '../../geometry/segment.js';
import { dot, minus, plus, times, type Vec3 } from '../../math/vector.js';

/** The arc from `start` that arrives at the end of `arc` with the same heading and the same sense of turning. */
export function arcInto(arc: ArcSegment, start: Vec3): ArcSegment | undefined {
  const [inward, chord] = [minus(arc.centre, arc.to), minus(start, arc.to)];
  if (dot(chord, inward) <= 0) return undefined;
  const centre = plus(arc.to, times(inward, dot(chord, chord) / (2 * dot(chord, inward))));
  const sweep = arc.sweep + turnBetween(minus(start, centre), minus(arc.from, arc.centre));
  return sweep * arc.sweep > 0 ? { ...arc, from: start, centre, sweep } : undefined;
}
