import { polygonLength } from '../math/bezier.js';
import { nurbsBounds } from '../math/nurbs.js';
import { type Box, boxAround } from '../math/rational.js';
import { distance, minus, type Vec3 } from '../math/vector.js';
import { arcPointAt } from './polygon.js';
import { type ArcSegment, hullOf, type Outline, type Segment } from './segment.js';

const QUARTER = Math.PI / 2;

/** The length of a line or an arc. For a spline it is that of the control polygon, which is somewhat more. */
export function roughLengthOf(segment: Segment): number {
  if (segment.kind !== 'arc') return polygonLength(hullOf(segment));
  return distance(segment.from, segment.centre) * Math.abs(segment.sweep);
}

/** The smallest box around an outline. */
export function boundsOf(outline: Outline): Box {
  return boxAround(
    outline.flatMap((segment) => {
      if (segment.kind === 'spline') return Object.values(nurbsBounds(segment));
      return [segment.from, segment.to, ...(segment.kind === 'arc' ? compassPointsOf(segment) : [])];
    }),
  );
}

function compassPointsOf(arc: ArcSegment): Vec3[] {
  const [x, y] = minus(arc.from, arc.centre);
  const first = (4 * QUARTER - Math.atan2(y, x) * Math.sign(arc.sweep)) % QUARTER;
  const shares = [0, 1, 2, 3].map((k) => (first + k * QUARTER) / Math.abs(arc.sweep));
  return shares.filter((share) => share < 1).map((share) => arcPointAt(arc, share));
}
