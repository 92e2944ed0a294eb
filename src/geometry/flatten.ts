// A rational Bézier curve as a polygon. A kerf spends much of its time here, so the halving works in reused buffers.
import type { RationalBezier } from '../math/rational.js';
import type { Vec3 } from '../math/vector.js';

/** A control point takes x, y and z, each times the weight, and then the weight. */
const SIZE = 4;
/** Beyond this many halvings a double's parameter is exhausted. */
const DEEPEST = 52;

/** The control points of the part in hand at each depth of halving. */
const buffers: Float64Array[] = [];

function bufferAt(depth: number, length: number): Float64Array {
  if (!(buffers[depth]?.length >= length)) buffers[depth] = new Float64Array(length);
  return buffers[depth];
}

/**
 * Adds the vertices after the start of a polygon that, seen from above, is within `tolerance` of a curve with positive
 * weights. Such a curve lies in the hull of its control points, so it is halved until those are near their chord.
 * With `inSpace`, heights count too.
 */
export function flattenInto(
  vertices: Vec3[],
  { points, weights }: RationalBezier,
  tolerance: number,
  inSpace = false,
): void {
  const [origin, length] = [points[0], SIZE * points.length];
  const last = length - SIZE;
  const whole = bufferAt(0, length);
  for (let k = 0; k < points.length; k++) {
    for (let axis = 0; axis < 3; axis++) whole[SIZE * k + axis] = (points[k][axis] - origin[axis]) * weights[k];
    whole[SIZE * k + 3] = weights[k];
  }
  const visit = (part: Float64Array, depth: number): void => {
    for (let level = depth + 1; level < DEEPEST && !isFlat(part, last, tolerance, inSpace); level++) {
      const firstHalf = bufferAt(level, length);
      halve(part, firstHalf, length);
      visit(firstHalf, level);
    }
    const weight = part[last + 3];
    vertices.push([
      origin[0] + part[last] / weight,
      origin[1] + part[last + 1] / weight,
      origin[2] + part[last + 2] / weight,
    ]);
  };
  visit(whole, 0);
  vertices[vertices.length - 1] = points[points.length - 1];
}

/** De Casteljau's algorithm at 1/2. The second half is left in `part`. */
function halve(part: Float64Array, firstHalf: Float64Array, length: number): void {
  for (let done = 0; done < length; done += SIZE) {
    for (let i = 0; i < SIZE; i++) firstHalf[done + i] = part[i];
    for (let i = 0; i < length - SIZE - done; i++) part[i] = (part[i] + part[i + SIZE]) / 2;
  }
}

function isFlat(part: Float64Array, last: number, tolerance: number, inSpace: boolean): boolean {
  const x0 = part[0] / part[3];
  const y0 = part[1] / part[3];
  const z0 = part[2] / part[3];
  const dx = part[last] / part[last + 3] - x0;
  const dy = part[last + 1] / part[last + 3] - y0;
  const dz = inSpace ? part[last + 2] / part[last + 3] - z0 : 0;
  for (let i = SIZE; i < last; i += SIZE) {
    const x = part[i] / part[i + 3] - x0;
    const y = part[i + 1] / part[i + 3] - y0;
    const z = inSpace ? part[i + 2] / part[i + 3] - z0 : 0;
    const foot = Math.min(1, Math.max(0, (x * dx + y * dy + z * dz) / (dx * dx + dy * dy + dz * dz) || 0));
    if ((x - foot * dx) ** 2 + (y - foot * dy) ** 2 + (z - foot * dz) ** 2 > tolerance ** 2) return false;
  }
  return true;
}
