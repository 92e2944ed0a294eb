import { distance, type Vec4 } from '../../src/math/vector4.js';
import { demand, ERROR } from './codes.js';
import { mapAxes } from './kinematics.js';
import type { LineWords } from './words.js';

/** An arc in the plane of the axes `u` and `v`. */
export interface Arc {
  readonly from: Vec4;
  readonly to: Vec4;
  readonly u: number;
  readonly v: number;
  readonly centre: readonly [number, number];
  readonly clockwise: boolean;
}

const PLANE_AXES: Readonly<Record<number, readonly [number, number]>> = { 17: [0, 1], 18: [2, 0], 19: [1, 2] };
/** Ends that are closer than this angle make a full circle. */
const FULL_CIRCLE_SLACK = 5e-7;

/** Reads the `R`, or the `I`, `J` and `K`, of a G2 or G3. `unit` is the length of their unit in mm. */
export function readArc(
  ends: Pick<Arc, 'from' | 'to' | 'clockwise'>,
  plane: number,
  words: LineWords,
  unit: number,
): Arc {
  const { from, to, clockwise } = ends;
  const { values } = words;
  const [u, v] = PLANE_AXES[plane];
  demand('XYZ'[u] in values || 'XYZ'[v] in values, ERROR.noAxisInPlane);
  const [du, dv] = [to[u] - from[u], to[v] - from[v]];
  if (values.R !== undefined) {
    demand(distance(from, to) > 0, ERROR.badTarget);
    const squared = (values.R * unit) ** 2 / (du * du + dv * dv) - 0.25;
    demand(squared >= -1e-9 && squared < Infinity, ERROR.badRadius);
    const left = Math.sqrt(Math.max(0, squared)) * (clockwise === values.R < 0 ? 1 : -1);
    return { ...ends, u, v, centre: [from[u] + du / 2 - dv * left, from[v] + dv / 2 + du * left] };
  }
  demand('IJK'[u] in values || 'IJK'[v] in values, ERROR.noCentre);
  const [cu, cv] = [u, v].map((axis) => (values['IJK'[axis]] ?? 0) * unit);
  const radius = Math.hypot(cu, cv);
  const mismatch = Math.abs(Math.hypot(du - cu, dv - cv) - radius);
  demand(mismatch <= Math.max(0.005, Math.min(0.5, radius / 1000)), ERROR.badTarget);
  return { ...ends, u, v, centre: [from[u] + cu, from[v] + cv] };
}

/** The ends of equal chords that stray from the arc by about `tolerance`. */
export function chordEnds({ from, to, u, v, centre, clockwise }: Arc, tolerance: number): Vec4[] {
  const angleOf = (point: Vec4): number => Math.atan2(point[v] - centre[1], point[u] - centre[0]);
  const radius = Math.hypot(from[u] - centre[0], from[v] - centre[1]);
  const sense = clockwise ? -1 : 1;
  const turn = (sense * (angleOf(to) - angleOf(from)) + 2 * Math.PI) % (2 * Math.PI);
  const sweep = turn > FULL_CIRCLE_SLACK ? turn : turn + 2 * Math.PI;
  const chord = 2 * Math.sqrt(tolerance * (2 * radius - tolerance));
  const count = Math.min(0xffff, Math.floor((sweep * radius) / chord)) || 1;
  const inner = Array.from({ length: count - 1 }, (_, index) => {
    const share = (index + 1) / count;
    const angle = angleOf(from) + sense * sweep * share;
    return mapAxes((axis) => {
      if (axis === u) return centre[0] + radius * Math.cos(angle);
      return axis === v ? centre[1] + radius * Math.sin(angle) : from[axis] + (to[axis] - from[axis]) * share;
    });
  });
  return [...inner, to];
}
