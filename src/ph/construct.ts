// PH curves from their preimages (Farouki and Sakkalis 1990, §3 to §5).
import { binomials, multiply, type Polynomial } from '../math/bernstein.js';
import { type Bezier, integrateHodograph, mapCoordinates } from '../math/bezier.js';
import type { Complex } from '../math/complex.js';
import { inner, type Quaternion, star } from '../math/quaternion.js';
import { ORIGIN, type Vec3 } from '../math/vector.js';
import { CurveError, checkDegree, checkedBezier, checkedPoint, checkNumbers, type Point } from './checks.js';
import type { PhCurve } from './curve.js';

/** r′ = w (u + iv)² = w (u² − v², 2uv), in a plane parallel to XY. */
export interface ComplexPreimage {
  readonly kind: 'complex';
  /** The Bernstein coefficients `[u, v]`. */
  readonly coefficients: readonly Complex[];
  /** The real factor, in Bernstein form. Its roots are the cusps. */
  readonly w: Polynomial;
}

/** r′ = w A i A*, in space. */
export interface QuaternionPreimage {
  readonly kind: 'quaternion';
  /** The Bernstein coefficients of A, each `[scalar, i, j, k]`. */
  readonly coefficients: readonly Quaternion[];
  readonly w: Polynomial;
}

export type Preimage = ComplexPreimage | QuaternionPreimage;

/** The plane is a case of space: (u + vk) i (u + vk)* = (u² − v²) i + 2uv j. */
export const embed = ([u, v]: Complex): Quaternion => [u, 0, 0, v];

function quaternionsOf(preimage: Preimage): readonly Quaternion[] {
  return preimage.kind === 'complex' ? preimage.coefficients.map(embed) : preimage.coefficients;
}

/** The hodograph A i A* and its speed |A|², by the product rule of the Bernstein basis. */
function squareOf(a: readonly Quaternion[]): { hodograph: Bezier; speed: Polynomial } {
  const m = a.length - 1;
  const choose = binomials(m);
  const hodograph: Vec3[] = [];
  const speed = binomials(2 * m).map((total, k) => {
    const leg: [number, number, number] = [0, 0, 0];
    let size = 0;
    for (let j = Math.max(0, k - m); j <= Math.min(m, k); j++) {
      const share = (choose[j] * choose[k - j]) / total;
      const term = star(a[j], a[k - j]);
      for (let axis = 0; axis < 3; axis++) leg[axis] += share * term[axis];
      size += share * inner(a[j], a[k - j]);
    }
    hodograph.push(leg);
    return size;
  });
  return { hodograph, speed };
}

/** The curve from `start` with the hodograph A i A*, which is known to reach `end` but for rounding. */
export function curveBetween(a: readonly Quaternion[], start: Vec3, end: Vec3): PhCurve {
  const { hodograph, speed } = squareOf(a);
  return { points: integrateHodograph(hodograph, start).with(-1, end), speed };
}

/** The curve that starts at `start` and has this preimage. Its degree is deg w + 2 deg A + 1. */
export function fromPreimage(preimage: Preimage, start: Point = ORIGIN): PhCurve {
  checkPreimage(preimage);
  const { hodograph, speed } = squareOf(quaternionsOf(preimage));
  const weighted = mapCoordinates(hodograph, (p) => multiply(p, preimage.w));
  return {
    points: checkedBezier(integrateHodograph(weighted, checkedPoint('the start', start))),
    speed: multiply(speed, preimage.w),
  };
}

function checkPreimage(preimage: Preimage): void {
  const { kind, coefficients, w } = preimage ?? {};
  if ((kind !== 'complex' && kind !== 'quaternion') || !Array.isArray(coefficients) || !Array.isArray(w)) {
    throw new CurveError("a preimage must be { kind: 'complex' or 'quaternion', coefficients, w }");
  }
  const size = kind === 'complex' ? 2 : 4;
  if (coefficients.some((coefficient) => coefficient?.length !== size)) {
    throw new CurveError(`each coefficient of a ${kind} preimage must have ${size} numbers`);
  }
  for (const [what, values] of Object.entries({ 'the preimage': coefficients.flat(), 'the factor w': w })) {
    checkNumbers(what, values);
    if (values.every((value) => value === 0)) throw new CurveError(`${what} is zero: the curve is only a point`);
  }
  checkDegree(degreeOf(preimage));
}

export const degreeOf = ({ coefficients, w }: Preimage): number => 2 * (coefficients.length - 1) + w.length;

/** u and v of a caller's preimage, which must be a planar one. */
export function planarPartsOf(preimage: Preimage): [u: Polynomial, v: Polynomial] {
  checkPreimage(preimage);
  if (preimage.kind !== 'complex') throw new CurveError('this needs a planar curve, with a complex preimage');
  return [preimage.coefficients.map(([u]) => u), preimage.coefficients.map(([, v]) => v)];
}

/** The factor w = Π (t − ξ), which puts a cusp at each parameter ξ. */
export function cuspFactor(cusps: readonly number[]): Polynomial {
  checkNumbers('the cusps', cusps);
  return cusps.map((xi): Polynomial => [-xi, 1 - xi]).reduce(multiply, [1]);
}
