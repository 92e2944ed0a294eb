import type { Knot, Polyline } from './polyline.js';
import { type Clamp, smooth } from './smoothing-spline.js';

/** The fraction of the tube's radius that the reweighting aims for. */
const AIM = 0.99;
/** The iterations in which weights may also fall, so that the curve comes to use the tube's whole width. */
const FREE_ROUNDS = 8;
/** The smallest factor by which a weight is multiplied in one iteration. */
const WEAKEST_STEP = 0.2;
/** A curve that is still outside the tube after this many iterations of raising weights needs more knots. */
const RAISING_ROUNDS = 25;
/** Each split halves how far a curve through its knots can deviate, so this many are always enough. */
const MOST_SPLITS = 16;

/**
 * Finds the least bent curve inside the tube around the polyline, by iteratively reweighted least squares (Lawson 1961).
 * Each iteration raises the weights where the curve is outside, and lowers them where it has room. At a corner the curve
 * ends up swinging out by the tube's radius, and then cutting in by as much.
 */
export function relax(polyline: Polyline, isStartClamped: boolean, end: Clamp | undefined): void {
  const { knots } = polyline;
  const isInside = (): boolean => {
    smooth(polyline, isStartClamped, end);
    return measureDeviation(polyline) <= 1;
  };
  for (let round = 0; round < FREE_ROUNDS; round++) {
    if (isInside() && round === 0) return;
    for (let i = 1; i < polyline.count; i++) {
      const knot = knots[i];
      knot.weight = Math.max(knot.minWeight, knot.weight * Math.max(WEAKEST_STEP, (knot.deviation / AIM) ** 2));
    }
  }
  for (let splits = 0; splits <= MOST_SPLITS; splits++) {
    for (let round = 0; round < RAISING_ROUNDS; round++) {
      if (isInside()) return;
      const push = 1 + 0.02 * round * round;
      for (let i = 1; i < polyline.count; i++) {
        const knot = knots[i];
        if (knot.deviation > 1) knot.weight *= push * (knot.deviation / AIM) ** 2;
      }
    }
    polyline.splitOutsideTube();
  }
  throw new Error(`the rounding near line ${knots[1].line} did not settle`);
}

/** Sets each knot's deviation, and returns the worst. */
function measureDeviation({ knots, count }: Polyline): number {
  let worst = 0;
  let previous = knots[0];
  previous.deviation = 0;
  let lastOffset = offsetOf(previous);
  let lastBend = bendOf(previous);
  for (let i = 1; i < count; i++) {
    const knot = knots[i];
    const offset = offsetOf(knot);
    const bend = bendOf(knot);
    const { tube } = knot.constraints;
    // The tolerance holds both ways, so the curve must also pass within the tube's radius of each vertex.
    if (knot.after === 0) {
      const shared = i + 1 < count ? Math.min(tube, knots[i + 1].constraints.tube) : tube;
      knot.deviation = offset / shared;
    } else knot.deviation = Math.sqrt(gapSquared(knot, 0, knot.ex, knot.ey, knot.ez, knot.ew)) / tube;
    // Between two knots, a cubic strays from its chord by at most h²/8 times its second derivative.
    const h = knot.u - previous.u;
    const mayBulge = Math.max(offset, lastOffset) + (h * h * Math.max(bend, lastBend)) / 8 > tube;
    const between = mayBulge ? bulgeSquared(previous, knot, tube * tube) : 0;
    if (between > tube * tube) {
      const deviation = Math.sqrt(between) / tube;
      if (deviation > knot.deviation && deviation > previous.deviation) previous.deviation = knot.deviation = deviation;
    }
    if (!(knot.deviation <= worst)) worst = knot.deviation;
    previous = knot;
    lastOffset = offset;
    lastBend = bend;
  }
  return worst;
}

const offsetOf = ({ ex, ey, ez, ew }: Knot): number => Math.sqrt(ex * ex + ey * ey + ez * ez + ew * ew);
const bendOf = ({ ax, ay, az, aw }: Knot): number => Math.sqrt(ax * ax + ay * ay + az * az + aw * aw);

/** The squared distance to a knot's edge from the point at the offset e, `back` before the knot. */
function gapSquared(knot: Knot, back: number, ex: number, ey: number, ez: number, ew: number): number {
  const along = ex * knot.tx + ey * knot.ty + ez * knot.tz + ew * knot.tw;
  const beyond = along - back - knot.after;
  const short = back - along - knot.before;
  const overhang = Math.max(0, beyond, short);
  const across = ex * ex + ey * ey + ez * ez + ew * ew - along * along;
  return Math.max(0, across) + overhang * overhang;
}

/** The inner Bézier points of the cubic's two halves lie at t = 1/6 … 5/6, with these weights of h²e″₀ and h²e″₁. */
const HULL = Float64Array.of(
  1 / 6,
  -1 / 18,
  -1 / 36,
  2 / 6,
  -5 / 72,
  -1 / 18,
  4 / 6,
  -1 / 18,
  -5 / 72,
  5 / 6,
  -1 / 36,
  -1 / 18,
);

/**
 * A bound on the squared deviation between two knots, or 0 if that is surely at most `enough`. Distance is convex, so the
 * control points bound the cubic.
 */
function bulgeSquared(a: Knot, b: Knot, enough: number): number {
  const h = b.u - a.u;
  const h2 = h * h;
  let worst = 0;
  for (let at = 0; at < HULL.length; at += 3) {
    const t = HULL[at];
    const p = HULL[at + 1] * h2;
    const q = HULL[at + 2] * h2;
    const ex = a.ex + t * (b.ex - a.ex) + p * a.ax + q * b.ax;
    const ey = a.ey + t * (b.ey - a.ey) + p * a.ay + q * b.ay;
    const ez = a.ez + t * (b.ez - a.ez) + p * a.az + q * b.az;
    const ew = a.ew + t * (b.ew - a.ew) + p * a.aw + q * b.aw;
    if (ex * ex + ey * ey + ez * ez + ew * ew <= enough) continue;
    const gap = gapSquared(b, (1 - t) * h, ex, ey, ez, ew);
    if (gap > worst) worst = gap;
  }
  return worst;
}
