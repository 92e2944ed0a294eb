// Hermite interpolation for callers: checked data in, and the solutions out with the fairest first.
import { mean } from '../math/bernstein.js';
import { dotProduct, hodographOf } from '../math/bezier.js';
import { type Complex, fromXy, product, scaled, sqrt, sum } from '../math/complex.js';
import { minus, norm, type Vec3 } from '../math/vector.js';
import { CurveError, checkedPoint, checkNumbers, type Point, SMALLEST } from './checks.js';
import { type ComplexPreimage, curveBetween, embed } from './construct.js';
import type { PhCurve } from './curve.js';
import { septicPreimages } from './hermite-septic.js';
import { quinticInSpace } from './hermite-space.js';
import { rotationIndexOf } from './turning.js';

/** C¹ data: a point, and the derivative r′ there. */
export interface HermiteEnd {
  readonly point: Point;
  readonly velocity: Point;
}

/** G²[C¹] data. */
export interface CurvedHermiteEnd extends HermiteEnd {
  /** Positive to the left. */
  readonly curvature: number;
}

export interface PlanarInterpolant extends PhCurve {
  readonly preimage: ComplexPreimage;
}

interface End {
  readonly point: Vec3;
  readonly velocity: Vec3;
}

function checkedEnds(start: HermiteEnd, end: HermiteEnd): End[] {
  return Object.entries({ start, end }).map(([name, data]) => {
    const point = checkedPoint(`the ${name}'s point`, data?.point);
    const velocity = checkedPoint(`the ${name}'s velocity`, data.velocity);
    if (norm(velocity) < SMALLEST) throw new CurveError(`the ${name}'s velocity is zero: it must give a direction`);
    return { point, velocity };
  });
}

const isPlanar = ([start, end]: readonly End[]): boolean =>
  start.point[2] === end.point[2] && start.velocity[2] === 0 && end.velocity[2] === 0;

function checkedPlanarEnds(start: HermiteEnd, end: HermiteEnd): End[] {
  const ends = checkedEnds(start, end);
  if (!isPlanar(ends)) throw new CurveError('this interpolation needs data in a plane parallel to XY');
  return ends;
}

/** Rotation indices closer than this are equal, as those of two convex solutions are. */
const SAME_ROTATION = 1e-7;

/** By the absolute rotation index, which counts loops; and where that is equal, by ∫ |r″|² dt. */
function fairestFirst(solutions: readonly Complex[][], [start, end]: readonly End[]): PlanarInterpolant[] {
  const rated = solutions.map((coefficients) => {
    const preimage: ComplexPreimage = { kind: 'complex', coefficients, w: [1] };
    const curve = { ...curveBetween(coefficients.map(embed), start.point, end.point), preimage };
    const second = hodographOf(hodographOf(curve.points));
    return { curve, rotation: rotationIndexOf(preimage).absolute, strain: mean(dotProduct(second, second)) };
  });
  rated.sort((a, b) =>
    Math.abs(a.rotation - b.rotation) > SAME_ROTATION ? a.rotation - b.rotation : a.strain - b.strain,
  );
  return rated.map(({ curve }) => curve);
}

/** The four planar PH quintics with these ends, fairest first. */
export function hermiteQuintics(start: HermiteEnd, end: HermiteEnd): PlanarInterpolant[] {
  const ends = checkedPlanarEnds(start, end);
  const [d0, d1] = ends.map(({ velocity }) => fromXy(velocity));
  const fixed = sum(scaled(fromXy(minus(ends[1].point, ends[0].point)), 120), scaled(sum(d0, d1), -15));
  const z0 = sqrt(d0);
  // ∫ z² dt = Δp is a quadratic equation for the middle coefficient.
  const solutions = [sqrt(d1), scaled(sqrt(d1), -1)].flatMap((z2) => {
    const root = sqrt(sum(fixed, scaled(product(z0, z2), 10)));
    return [0.25, -0.25].map((share) => [z0, sum(scaled(sum(z0, z2), -0.75), scaled(root, share)), z2]);
  });
  return fairestFirst(solutions, ends);
}

/**
 * One PH quintic with these ends. In a level plane it is the fairest of the four. In space there is a family with two
 * free angles, and it is the one nearest to a PH cubic.
 */
export function hermiteQuintic(start: HermiteEnd, end: HermiteEnd): PhCurve {
  const ends = checkedEnds(start, end);
  return isPlanar(ends) ? hermiteQuintics(start, end)[0] : quinticInSpace(ends[0], ends[1]);
}

/** Every real planar PH curve of degree 7 with these ends, fairest first. There are eight at most, and may be none. */
export function hermiteSeptics(start: CurvedHermiteEnd, end: CurvedHermiteEnd): PlanarInterpolant[] {
  const ends = checkedPlanarEnds(start, end);
  checkNumbers('the curvatures', [start.curvature, end.curvature]);
  const solutions = septicPreimages(
    { ...ends[0], curvature: start.curvature },
    { ...ends[1], curvature: end.curvature },
  );
  return fairestFirst(solutions, ends);
}
