import { type Bezier, coordinatesOf, hodographOf, pointAt } from '../math/bezier.js';
import { signChanges } from '../math/roots.js';
import { dot, norm, plus, type Vec3 } from '../math/vector.js';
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
  if (isOneWay(hodograph, slack)) return [];
  const speedAt = (t: number): number => norm(pointAt(hodograph, t));
  const isStill = (t: number): boolean => speedAt(t) <= slack;
  const derivatives = [hodograph];
  while (derivatives.length < hodograph.length) derivatives.push(hodographOf(derivatives[derivatives.length - 1]));
  // A multiple root is found badly, but is a simple one of some derivative: there the most of them vanish.
  const orderAt = (t: number): number =>
    derivatives.findIndex((curve, k) => norm(pointAt(curve, t)) > slack * (2 * hodograph.length) ** k);
  const candidates = derivatives.flatMap(coordinatesOf).flatMap(signChanges);
  const clusters: number[][] = [];
  for (const t of [0, ...candidates, 1].filter(isStill).sort((a, b) => a - b)) {
    const last = clusters.at(-1);
    if (last && [0.38, 0.5].every((share) => isStill(last[0] + share * (t - last[0])))) last.push(t);
    else clusters.push([t]);
  }
  const velocityBeside = (t: number, side: number): Vec3 => {
    let step = 1e-12 * side;
    // Step well clear, since a loop of no size points every way before it does.
    while (speedAt(t + step) <= 16 * slack && Math.abs(step) < 1) step *= 1.5;
    return pointAt(hodograph, t + step);
  };
  return clusters
    .filter((cluster) => !cluster.includes(0) && !cluster.includes(1))
    .map((cluster) => cluster.sort((a, b) => orderAt(b) - orderAt(a) || speedAt(a) - speedAt(b))[0])
    .map((t) => ({ t, reverses: dot(velocityBeside(t, -1), velocityBeside(t, 1)) < 0 }));
}

/** Whether every leg makes headway along the chord, as on most curves. Then the speed cannot vanish. */
function isOneWay(hodograph: Bezier, slack: number): boolean {
  const chord = hodograph.reduce(plus);
  return hodograph.every((leg) => dot(leg, chord) > slack * norm(chord));
}
