import type { Jet } from '../math/rational.js';
import type { Vec3 } from '../math/vector.js';
import type { ArcMove } from './job.js';

/** An arc in cylindrical coordinates about its centre. Radius, angle and height all change evenly along it. */
export interface Helix {
  /** The two axes of its plane. */
  readonly u: number;
  readonly v: number;
  readonly startAngle: number;
  readonly startRadius: number;
  /** What the radius gains from end to end. */
  readonly growth: number;
  /** What the coordinate along the normal gains. */
  readonly rise: number;
}

/** Many times as fast as `Math.hypot`, whose guard against overflow no machine's lengths need. */
export const hypot = (x: number, y: number, z = 0): number => Math.sqrt(x * x + y * y + z * z);

export function helixOf({ from, to, centre, normal }: ArcMove): Helix {
  const u = (normal + 1) % 3;
  const v = (normal + 2) % 3;
  const startRadius = hypot(from[u] - centre[u], from[v] - centre[v]);
  const growth = hypot(to[u] - centre[u], to[v] - centre[v]) - startRadius;
  const startAngle = Math.atan2(from[v] - centre[v], from[u] - centre[u]);
  return { u, v, startAngle, startRadius, growth, rise: to[normal] - from[normal] };
}

/** The arc's point and derivatives as a function of the share of its sweep, from 0 to 1. */
export function arcJetsOf(arc: ArcMove): (share: number) => Jet {
  const { from, centre, normal, sweep } = arc;
  const { u, v, startAngle, startRadius, growth, rise } = helixOf(arc);
  return (share) => {
    const radius = startRadius + share * growth;
    const cos = Math.cos(startAngle + share * sweep);
    const sin = Math.sin(startAngle + share * sweep);
    const vector = (outward: number, around: number, up: number, u0 = 0, v0 = 0): Vec3 => {
      const result: [number, number, number] = [up, up, up];
      result[u] = u0 + outward * cos - around * sin;
      result[v] = v0 + outward * sin + around * cos;
      return result;
    };
    return {
      point: vector(radius, 0, from[normal] + share * rise, centre[u], centre[v]),
      velocity: vector(growth, radius * sweep, rise),
      acceleration: vector(-radius * sweep * sweep, 2 * growth * sweep, 0),
    };
  };
}
