import { derivative } from '../math/bernstein.js';
import { type Bezier, coordinatesOf, hodographOf, pointAt } from '../math/bezier.js';
import { signChanges } from '../math/roots.js';
import { dot, norm, type Vec3 } from '../math/vector.js';
import { speedSlackOf } from './checks.js';

/** An irregular point, where r′ = 0. */
export interface Cusp {
  readonly t: number;
  /** Whether the curve turns back there, as it does at a root of odd multiplicity. */
  readonly reverses: boolean;
}

/** The cusps in (0, 1) of any Bézier curve: the points at which its speed falls within `slack` of zero. */
export function cuspsOf(points: Bezier, slack = speedSlackOf(points)): Cusp[] {
  const hodograph = hodographOf(points);
  const speedAt = (t: number): number => norm(pointAt(hodograph, t));
  const isStill = (t: number): boolean => speedAt(t) <= slack;
  // The roots of |r′|² are all multiple, and so are found badly. A coordinate, or its slope, has a plain sign change.
  const candidates = coordinatesOf(hodograph).flatMap((p) => [...signChanges(p), ...signChanges(derivative(p))]);
  const clusters: number[][] = [];
  for (const t of [0, ...candidates, 1].filter(isStill).sort((a, b) => a - b)) {
    const last = clusters.at(-1);
    if (last && [0.38, 0.5].every((share) => isStill(last[0] + share * (t - last[0])))) last.push(t);
    else clusters.push([t]);
  }
  const velocityBeside = (t: number, side: number): Vec3 => {
    let step = 1e-12 * side;
    while (isStill(t + step) && Math.abs(step) < 1) step *= 1.5;
    return pointAt(hodograph, t + step);
  };
  return clusters
    .filter((cluster) => !cluster.includes(0) && !cluster.includes(1))
    .map((cluster) => cluster.reduce((a, b) => (speedAt(a) <= speedAt(b) ? a : b)))
    .map((t) => ({ t, reverses: dot(velocityBeside(t, -1), velocityBeside(t, 1)) < 0 }));
}
