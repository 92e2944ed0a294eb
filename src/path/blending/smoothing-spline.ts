import type { Vec4 } from '../../math/vector4.js';
import type { Knot, Polyline } from './polyline.js';

/** A boundary condition: the curve's offset e from the polyline and, unless it ends at rest, its slope e′. */
export interface Clamp {
  readonly offset: Vec4;
  readonly slope?: Vec4;
}

/** The prior variance of a free slope: far more than any interval between two knots adds. */
const UNKNOWN_SLOPE = 1e3;

/**
 * Finds the cubic spline r = polyline + e that minimises ∫|r″|² du + Σ weightᵢ·|eᵢ|², and leaves it in the knots.
 *
 * That spline is the mean of an integrated random walk seen through noise (Wahba 1978), so a Kalman filter and a
 * backward pass find it in linear time. Unlike a banded solver they stay accurate however uneven the knots are.
 * The first knot's offset is given, and so is its slope if `isStartClamped`.
 */
export function smooth(polyline: Polyline, isStartClamped: boolean, end: Clamp | undefined): void {
  predict(polyline, isStartClamped);
  correct(polyline, end);
}

/** The forward pass: at each knot, the state that the knots before it predict. */
function predict({ knots, count, hasW }: Polyline, isStartClamped: boolean): void {
  let previous = knots[0];
  previous.p11 = previous.p12 = 0;
  previous.p22 = isStartClamped ? 0 : UNKNOWN_SLOPE;
  if (!isStartClamped) {
    previous.gx = knots[1].tx - previous.tx;
    previous.gy = knots[1].ty - previous.ty;
    previous.gz = knots[1].tz - previous.tz;
    previous.gw = knots[1].tw - previous.tw;
  }
  for (let i = 1; i < count; i++) {
    const knot = knots[i];
    const h = knot.u - previous.u;
    const kept = i === 1 ? 1 : 1 / (1 + previous.p11 * previous.weight);
    const gain = i === 1 ? 0 : previous.p12 * previous.weight * kept;
    // r′ = t + e′ is continuous, so e′ jumps against the polyline's turn.
    knot.gx = previous.gx - gain * previous.ex + previous.tx - knot.tx;
    knot.gy = previous.gy - gain * previous.ey + previous.ty - knot.ty;
    knot.gz = previous.gz - gain * previous.ez + previous.tz - knot.tz;
    knot.ex = kept * previous.ex + h * knot.gx;
    knot.ey = kept * previous.ey + h * knot.gy;
    knot.ez = kept * previous.ez + h * knot.gz;
    if (hasW) {
      knot.gw = previous.gw - gain * previous.ew + previous.tw - knot.tw;
      knot.ew = kept * previous.ew + h * knot.gw;
    }
    const p12 = kept * previous.p12;
    const p22 = previous.p22 - gain * previous.p12;
    knot.p11 = kept * previous.p11 + h * (2 * p12 + h * (p22 + h / 3));
    knot.p12 = p12 + h * (p22 + h / 2);
    knot.p22 = p22 + h;
    previous = knot;
  }
}

/** The backward pass. Its two adjoints are the spline's −r‴ (`f`) and r″ (`a`). */
function correct({ knots, count, hasW }: Polyline, end: Clamp | undefined): void {
  const last = knots[count - 1];
  setAdjoints(last, end);
  let fx = adjoints[0];
  let fy = adjoints[1];
  let fz = adjoints[2];
  let fw = adjoints[3];
  let ax = adjoints[4];
  let ay = adjoints[5];
  let az = adjoints[6];
  let aw = adjoints[7];
  for (let i = count - 1; i >= 0; i--) {
    const knot = knots[i];
    const { p11, p12, p22 } = knot;
    if (i < count - 1) {
      const h = knots[i + 1].u - knot.u;
      ax += h * fx;
      ay += h * fy;
      az += h * fz;
      const kept = 1 / (1 + p11 * knot.weight);
      fx = kept * (fx - knot.weight * (knot.ex + p12 * ax));
      fy = kept * (fy - knot.weight * (knot.ey + p12 * ay));
      fz = kept * (fz - knot.weight * (knot.ez + p12 * az));
      if (hasW) {
        aw += h * fw;
        fw = kept * (fw - knot.weight * (knot.ew + p12 * aw));
      }
    }
    knot.ex += p11 * fx + p12 * ax;
    knot.ey += p11 * fy + p12 * ay;
    knot.ez += p11 * fz + p12 * az;
    knot.gx += p12 * fx + p22 * ax;
    knot.gy += p12 * fy + p22 * ay;
    knot.gz += p12 * fz + p22 * az;
    knot.ax = ax;
    knot.ay = ay;
    knot.az = az;
    if (hasW) {
      knot.ew += p11 * fw + p12 * aw;
      knot.gw += p12 * fw + p22 * aw;
      knot.aw = aw;
    }
  }
}

/** Where the backward pass starts: `f`, then `a`. Read from a plain array, V8 would box them all through the loop. */
const adjoints = new Float64Array(8);

function setAdjoints(knot: Knot, end: Clamp | undefined): void {
  const { p11, p12, p22 } = knot;
  const determinant = p11 * p22 - p12 * p12;
  for (let axis = 0; axis < 4; axis++) {
    const offset =
      (end ? end.offset[axis] : 0) - (axis === 0 ? knot.ex : axis === 1 ? knot.ey : axis === 2 ? knot.ez : knot.ew);
    if (!end?.slope) {
      adjoints[axis] = offset / (end ? p11 : p11 + 1 / knot.weight);
      adjoints[4 + axis] = 0;
    } else {
      const slope = end.slope[axis] - (axis === 0 ? knot.gx : axis === 1 ? knot.gy : axis === 2 ? knot.gz : knot.gw);
      adjoints[axis] = (p22 * offset - p12 * slope) / determinant;
      adjoints[4 + axis] = (p11 * slope - p12 * offset) / determinant;
    }
  }
}
