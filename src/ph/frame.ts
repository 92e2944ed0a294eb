// Tangent, normal and curvature (Farouki, Pythagorean-Hodograph Curves, §17.4).
import { add, multiply, type Polynomial, scale, square, subtract, wronskian } from '../math/bernstein.js';
import { type Bezier, hodographOf, isLevel, pointAt } from '../math/bezier.js';
import { cross, norm, times, type Vec3 } from '../math/vector.js';
import { CurveError, checkedBezier, checkParameter, type Point, speedSlackOf } from './checks.js';
import { type Preimage, planarPartsOf } from './construct.js';

/** Equation (17.16), in Bernstein form. Where w is negative, all three change sign. */
export interface RationalFrame {
  /** The numerators of the unit tangent's x and y. */
  readonly tangent: readonly [Polynomial, Polynomial];
  /** Those of the unit normal, which points to the right. */
  readonly normal: readonly [Polynomial, Polynomial];
  /** The denominator of both, u² + v². */
  readonly denominator: Polynomial;
  /** Positive to the left. */
  readonly curvature: { readonly numerator: Polynomial; readonly denominator: Polynomial };
}

export function rationalFrameOf(preimage: Preimage): RationalFrame {
  const [u, v] = planarPartsOf(preimage);
  const [x, y] = [subtract(square(u), square(v)), scale(multiply(u, v), 2)];
  const denominator = add(square(u), square(v));
  return {
    tangent: [x, y],
    normal: [y, scale(x, -1)],
    denominator,
    curvature: { numerator: scale(wronskian(u, v), 2), denominator: multiply(preimage.w, square(denominator)) },
  };
}

export interface Frame {
  readonly point: Vec3;
  readonly tangent: Vec3;
  /** In a level plane it points to the right. In space it points into the bend, and is zero where there is none. */
  readonly normal: Vec3;
  /** In a level plane it is positive to the left. In space it is never negative. */
  readonly curvature: number;
}

/** The curvature times the unit binormal. */
export const bendOf = (velocity: Vec3, acceleration: Vec3): Vec3 =>
  times(cross(velocity, acceleration), 1 / norm(velocity) ** 3);

/** The frames of any Bézier curve, as a function of t. There is none at a cusp. */
export function framesOf(points: Bezier): (t: number) => Frame | undefined {
  const hodograph = hodographOf(points);
  const second = hodographOf(hodograph);
  const [slack, isPlanar] = [speedSlackOf(points), isLevel(points)];
  return (t) => {
    const [point, velocity] = [pointAt(points, t), pointAt(hodograph, t)];
    if (norm(velocity) <= slack) return undefined;
    const tangent = times(velocity, 1 / norm(velocity));
    const bend = bendOf(velocity, pointAt(second, t));
    if (isPlanar) return { point, tangent, normal: [tangent[1], -tangent[0], 0], curvature: bend[2] };
    const curvature = norm(bend);
    return { point, tangent, normal: times(cross(bend, tangent), 1 / (curvature || 1)), curvature };
  };
}

/** The frame of any Bézier curve at `t`. */
export function frameAt(points: readonly Point[], t: number): Frame {
  checkParameter(t);
  const frame = framesOf(checkedBezier(points))(t);
  if (!frame) throw new CurveError(`the curve has a cusp at t = ${t}, and no tangent there`);
  return frame;
}
