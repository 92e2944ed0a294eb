import type { Vec3 } from '../../math/vector.js';
import { hypot } from '../geometry.js';
import { LIMITS } from '../limits.js';
import type { Block } from './block.js';
import { I, nameOf, P, R } from './characters.js';
import type { Context } from './context.js';

type PlanePoint = readonly [u: number, v: number];

/** The most that rounding start, end and centre to two decimals of a mm, or three of an inch, can change a radius. */
const roundingOf = (unit: number): number => 2 * Math.SQRT2 * (unit === 1 ? 0.01 : 0.001 * unit);

/** Grbl and LinuxCNC both let an arc's end miss by 0.1% of its radius, and Grbl by 0.5 mm at most. */
const allowedMissOf = (radius: number, unit: number): number =>
  Math.max(roundingOf(unit), Math.min(0.5, 0.001 * radius));

/** Lengths below this, in mm, are the noise of floating point: no program writes them. */
const NOISE = 1e-9;

const TURN = 2 * Math.PI;

const show = (mm: number): string => `${Number(mm.toFixed(4))} mm`;

/** G2 and G3. */
export function cutArc(context: Context, block: Block, isClockwise: boolean): void {
  const { cursor, modes, coordinates, output } = context;
  const { normal } = modes;
  const u = (normal + 1) % 3;
  const v = (normal + 2) % 3;
  const from = coordinates.position;
  const to = coordinates.target(block);
  const chord: PlanePoint = [to[u] - from[u], to[v] - from[v]];

  const hasCentre = block.has(I + u) || block.has(I + v);
  if (hasCentre === block.has(R)) {
    const words = `${nameOf(I + Math.min(u, v))} and ${nameOf(I + Math.max(u, v))}`;
    cursor.refuse(`an arc in G${19 - normal} needs either a centre or a radius. Give ${words}, or R.`);
  }
  const offset = hasCentre ? givenCentre(context, block, u, v) : centreOfRadius(context, block, chord, isClockwise);
  const turns = block.whole(P, 1, LIMITS.turns) ?? 1;
  context.budget.spendSteps(turns - 1);
  const angle = angleOf(context, offset, chord, isClockwise) + (turns - 1) * TURN;

  const centre: [...Vec3] = [from[0], from[1], from[2]];
  centre[u] += offset[0];
  centre[v] += offset[1];
  output.arc(to, centre, isClockwise ? -angle : angle);
}

/** The centre that I, J and K give, seen from the start. */
function givenCentre({ modes, coordinates }: Context, block: Block, u: number, v: number): PlanePoint {
  // Some posts write a zero for the axis that is out of the plane.
  block.allowZero(I + modes.normal);
  const along = (axis: number): number =>
    modes.hasAbsoluteCentres
      ? block.required(I + axis, 'an arc under G90.1') * modes.unit - coordinates.workPosition(axis)
      : (block.optional(I + axis) ?? 0) * modes.unit;
  return [along(u), along(v)];
}

/** The centre that R gives, seen from the start. A negative R takes the longer way round. */
function centreOfRadius(
  { cursor, modes }: Context,
  block: Block,
  [du, dv]: PlanePoint,
  isClockwise: boolean,
): PlanePoint {
  const radius = block.use(R) * modes.unit;
  const length = hypot(du, dv);
  if (length < NOISE) cursor.refuse('an arc with R ends where it starts, so it has no one centre. Give the centre.');
  if (radius === 0 || length / 2 - Math.abs(radius) > roundingOf(modes.unit) / 2) {
    cursor.refuse(`a radius of ${show(Math.abs(radius))} cannot span ${show(length)}. Correct R or the end point.`);
  }
  const height = Math.sqrt(Math.max(0, radius ** 2 - (length / 2) ** 2)) / length;
  const toLeft = isClockwise === radius < 0 ? height : -height;
  return [du / 2 - toLeft * dv, dv / 2 + toLeft * du];
}

/** The angle from start to end, above 0 and up to a full turn. */
function angleOf({ cursor, modes }: Context, [cu, cv]: PlanePoint, [du, dv]: PlanePoint, isClockwise: boolean): number {
  const startRadius = hypot(cu, cv);
  const endRadius = hypot(du - cu, dv - cv);
  if (Math.min(startRadius, endRadius) < NOISE) cursor.refuse('an arc has its centre at one end. Correct the centre.');
  if (Math.abs(endRadius - startRadius) > allowedMissOf(startRadius, modes.unit)) {
    const cause = `an arc starts ${show(startRadius)} from its centre, but ends ${show(endRadius)} from it`;
    cursor.refuse(
      `${cause}. Check the end point, and whether centres are ${modes.hasAbsoluteCentres ? 'relative (G91.1)' : 'absolute (G90.1)'}.`,
    );
  }
  // The end, ahead of the start and outward from the centre.
  const ahead = ((isClockwise ? -1 : 1) * (cv * du - cu * dv)) / startRadius;
  const outward = startRadius - (cu * du + cv * dv) / startRadius;
  if (Math.abs(ahead) < NOISE && outward > 0) return TURN;
  const angle = Math.atan2(ahead, outward);
  return angle > 0 ? angle : angle + TURN;
}
