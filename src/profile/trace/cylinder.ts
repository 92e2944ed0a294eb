// Where the motion of a rotary axis lands on the work that it turns.
import type { Job } from '../../job/job.js';
import { type Machine, mmPerDegree } from '../../machine/machine.js';
import type { Vec3 } from '../../math/vector.js';
import type { Toolpath } from './toolpath.js';

/**
 * Work that turns about a line along X at y = 0. Its angle follows ISO 841: as it grows, the tool goes round the work
 * from +Y to +Z. A wrapped job's angle runs whichever way leaves its picture unmirrored.
 */
export interface Cylinder {
  readonly radius: number;
  /** The work Z of that line. */
  readonly centre: number;
  /** The angle in degrees for each degree of A, and for each mm of a Y that drives the rotary. */
  readonly perA: number;
  readonly perY: number;
  /** By how many degrees more the work is drawn turned, so that a wrapped job's middle faces the eye. */
  readonly facing: number;
}

/** A job whose cuts all stay this many mm above z = 0 is taken to have its zero on the axis, and any other on top. */
const CLEAR_OF_ZERO = 0.5;
/** The longest step round the work that is drawn as a straight line, in degrees. */
const STEP = 3;
/** The angle of the side that a slanted view looks at. */
const EYE = 45;

/** Nothing unless the job is wrapped, or `path` turns A. */
export function cylinderOf(
  { wrapped }: Pick<Job, 'wrapped'>,
  { rotary, rotaryOnY }: Pick<Machine, 'rotary' | 'rotaryOnY'>,
  { y, z, a, rapid }: Toolpath,
): Cylinder | undefined {
  if (wrapped) {
    const { radius, sign } = wrapped;
    const rates = rotaryOnY ? { perA: 0, perY: -sign / rotaryOnY.yPerDegree } : { perA: -sign, perY: 0 };
    const angles = y.flatMap((value, row) => (rapid[row] ? [] : angleOf(rates, value, a?.[row] ?? 0)));
    const [least, most] = [Math.min, Math.max].map((pick) =>
      angles.reduce((one, other) => pick(one, other), angles[0] ?? 0),
    );
    return { radius, centre: -radius, ...rates, facing: EYE - (least + most) / 2 };
  }
  if (!rotary || !a?.some((angle) => angle !== a[0])) return undefined;
  const isOnAxis = z.every((height, row) => rapid[row] || height > CLEAR_OF_ZERO);
  return { radius: rotary.radius, centre: isOnAxis ? 0 : -rotary.radius, perA: 1, perY: 0, facing: 0 };
}

/** A point of the machine, with A at `a`, on the work's surface laid flat and seen from outside. */
export const unrolled = (cylinder: Cylinder, [x, y, z]: Vec3, a = 0): Vec3 => [
  x,
  (cylinder.perY ? 0 : y) - angleOf(cylinder, y, a) * mmPerDegree(cylinder),
  z,
];

/** The same point on the work. */
export const onWork = (cylinder: Cylinder, [x, y, z]: Vec3, a = 0): Vec3 =>
  turned(cylinder, [x, cylinder.perY ? 0 : y, z], angleOf(cylinder, y, a));

/** A point of the flat surface, rolled up again. */
export const rolledUp = (cylinder: Cylinder, [x, y, z]: Vec3): Vec3 =>
  turned(cylinder, [x, 0, z], -y / mmPerDegree(cylinder));

const angleOf = ({ perA, perY }: Pick<Cylinder, 'perA' | 'perY'>, y: number, a: number): number => perA * a + perY * y;

function turned({ centre, facing }: Cylinder, [x, y, z]: Vec3, degrees: number): Vec3 {
  const radians = ((degrees + facing) * Math.PI) / 180;
  const [sin, cos] = [Math.sin(radians), Math.cos(radians)];
  return [x, y * cos - (z - centre) * sin, centre + y * sin + (z - centre) * cos];
}

export function pathUnrolled(cylinder: Cylinder, path: Toolpath): Toolpath {
  return { ...path, y: path.y.map((y, row) => unrolled(cylinder, [0, y, 0], path.a?.[row])[1]) };
}

/** A move that turns the work is a helix on it, so it gets more rows: at most `size` more in all. */
export function pathOnWork(cylinder: Cylinder, path: Toolpath, size = 500_000): Toolpath {
  const angles = path.y.map((y, row) => angleOf(cylinder, y, path.a?.[row] ?? 0));
  const turns = angles.map((angle, row) => Math.abs(angle - (angles[row - 1] ?? angle)));
  const step = Math.max(STEP, turns.reduce((sum, turn) => sum + turn, 0) / size);
  const drawn: Toolpath = { time: [], x: [], y: [], z: [], feed: [], rapid: [], line: [] };
  for (const [row, turn] of turns.entries()) {
    const count = Math.ceil(turn / step) || 1;
    for (let left = count - 1; left >= 0; left--) {
      const at = (column: number[]): number => column[row] + (left && (left / count) * (column[row - 1] - column[row]));
      const [x, y, z] = onWork(cylinder, [at(path.x), at(path.y), at(path.z)], path.a && at(path.a));
      drawn.x.push(x);
      drawn.y.push(y);
      drawn.z.push(z);
      drawn.rapid.push(path.rapid[row]);
      drawn.line.push(path.line[row]);
      // A sketch has neither.
      for (const key of ['time', 'feed'] as const) if (path[key].length > 0) drawn[key].push(at(path[key]));
    }
  }
  return drawn;
}
