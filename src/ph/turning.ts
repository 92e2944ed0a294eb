// Inflections and the rotation index of a planar PH curve. Its tangent's angle is twice that of u + iv.
import { type Polynomial, wronskian } from '../math/bernstein.js';
import { abs, arg, type Complex, complexAt, conjugate, product } from '../math/complex.js';
import { intervalsBetween, signChanges } from '../math/roots.js';
import { type Preimage, planarPartsOf } from './construct.js';

/** uv′ − u′v, which has the curvature's sign. What is only rounding is zero in it. */
export function turningOf(u: Polynomial, v: Polynomial): Polynomial {
  const noise = 64 * u.length * Number.EPSILON * Math.max(...u.map((value, k) => value ** 2 + v[k] ** 2));
  return wronskian(u, v).map((value) => (Math.abs(value) <= noise ? 0 : value));
}

/** The parameters in (0, 1) at which the curve changes from turning left to turning right, or back. */
export const inflectionsOf = (preimage: Preimage): number[] => signChanges(turningOf(...planarPartsOf(preimage)));

/** The tangent's rotation in whole turns. The half turn at a cusp has no sense, and is left out. */
export interface RotationIndex {
  /** ∫ κ ds / 2π: a turn to the right cancels one to the left. */
  readonly net: number;
  /** ∫ |κ| ds / 2π. */
  readonly absolute: number;
}

export function rotationIndexOf(preimage: Preimage): RotationIndex {
  const [u, v] = planarPartsOf(preimage);
  const z = u.map((value, k): Complex => [value, v[k]]);
  const turning = turningOf(u, v);
  const noise = 1e-12 * Math.max(...z.map(abs));
  // Between two cuts u + iv keeps to one quadrant and turns one way, so its two ends give the angle.
  const cuts = [u, v, turning].flatMap(signChanges).filter((t) => abs(complexAt(z, t)) > noise);
  const turns = intervalsBetween(cuts.sort((a, b) => a - b)).map(([from, to]) => {
    const angle = arg(product(complexAt(z, to), conjugate(complexAt(z, from)))) / Math.PI;
    // More than a quadrant means that u + iv went through zero, where its sign changes and the tangent does not.
    return Math.abs(angle) > 0.5 + 1e-6 ? angle - Math.sign(angle) : angle;
  });
  return {
    net: turns.reduce((sum, turn) => sum + turn),
    absolute: turns.reduce((sum, turn) => sum + Math.abs(turn), 0),
  };
}
