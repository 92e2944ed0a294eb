// The ways to find the work: one face, a corner under a touch plate, and the centre of a bore.
import type { Coordinates } from '../../controllers/controller.js';
import { AXIS_NAMES } from '../../machine/machine.js';
import { Refusal } from '../../machine/refusal.js';
import type { Vec3 } from '../../math/vector.js';
import { demand, targetOf } from '../by-hand.js';
import type { HandMoves } from '../hand-moves.js';
import { findSurface } from './touch.js';

export const DIRECTIONS = ['x+', 'x-', 'y+', 'y-', 'z-'] as const;

/** The direction in X and in Y in which the work lies from each corner. */
const INWARDS = { 'front-left': [1, 1], 'front-right': [-1, 1], 'back-left': [1, -1], 'back-right': [-1, -1] } as const;
export const CORNERS = Object.keys(INWARDS) as (keyof typeof INWARDS)[];

export interface SearchOptions {
  /** How far to search, in mm: 20 unless given. */
  readonly depth?: number;
  /** Of the search, in mm/s: 2 unless given. */
  readonly feed?: number;
  readonly signal?: AbortSignal;
}

export interface ProbeOptions extends SearchOptions {
  /** Of the touch plate, in mm. The face under it becomes zero. */
  readonly thickness: number;
  /** The way that the tool moves: `z-` unless given. */
  readonly toward?: (typeof DIRECTIONS)[number];
  /** Of the cutter, in mm. It is needed along X and Y. */
  readonly diameter?: number;
}

export interface CornerOptions extends SearchOptions {
  readonly corner: (typeof CORNERS)[number];
  /** In mm: of the plate's top, of its two lips (as the top unless given), and of the cutter. */
  readonly thickness: number;
  readonly lip?: number;
  readonly diameter: number;
  /** How far the tool goes out from its start to pass the plate's sides, beyond its own radius: 20 mm unless given. */
  readonly reach?: number;
}

export interface BoreOptions extends SearchOptions {
  /** Of the cutter, in mm. It only adds to the diameter that is reported. */
  readonly diameter?: number;
}

/** A probing cycle whose options have been checked. It gives the machine coordinates of the work's zero, and a result. */
export interface ProbeCycle<Result> {
  readonly axes: readonly number[];
  run(moves: HandMoves): Promise<{ readonly zero: Coordinates; readonly result: Result }>;
}

/** In mm: how far below the plate's top its sides are touched, unless it is thinner. */
const SIDE_DEPTH = 3;

const refusal = (reason: string): Refusal => new Refusal('probe', undefined, reason);

function searchOf({ depth = 20, feed = 2 }: SearchOptions): { depth: number; feed: number } {
  demand('probe', 'depth', depth, 'positive');
  demand('probe', 'feed', feed, 'positive');
  return { depth, feed };
}

function sizeOf(name: string, value: number | undefined, owner: string): number {
  if (value === undefined) throw refusal(`the ${name} of the ${owner} is missing. Give it in mm.`);
  demand('probe', name, value, 'nonNegative');
  return value;
}

/** Its result is the axis's machine coordinate at the touch. */
export function faceCycle({ toward = 'z-', ...options }: ProbeOptions): ProbeCycle<number> {
  if (!DIRECTIONS.includes(toward))
    throw refusal(`it cannot go toward "${toward}". Give one of: ${DIRECTIONS.join(', ')}.`);
  const [axis, sign] = ['xyz'.indexOf(toward[0]), toward[1] === '+' ? 1 : -1] as const;
  if (axis === 2 && options.diameter !== undefined) throw refusal('a diameter has no effect along Z. Leave it out.');
  const radius = axis === 2 ? 0 : sizeOf('diameter', options.diameter, 'cutter') / 2;
  const gap = sizeOf('thickness', options.thickness, 'plate') + radius;
  const search = { ...searchOf(options), axis, sign };
  return {
    axes: [axis],
    async run(moves) {
      if (moves.withinTravel(axis, moves.position[axis] + sign) === moves.position[axis]) {
        throw refusal(`${AXIS_NAMES[axis].toUpperCase()} stands at the end of its travel. Jog it back first.`);
      }
      const touch = await findSurface(moves, search);
      return { zero: { [AXIS_NAMES[axis]]: touch + sign * gap }, result: touch };
    },
  };
}

/** It starts and ends above the plate. Its result is the machine position of the corner. */
export function cornerCycle({ corner, reach = 20, ...options }: CornerOptions): ProbeCycle<Vec3> {
  if (!CORNERS.includes(corner)) throw refusal(`there is no corner "${corner}". Give one of: ${CORNERS.join(', ')}.`);
  const thickness = sizeOf('thickness', options.thickness, 'plate');
  const radius = sizeOf('diameter', options.diameter, 'cutter') / 2;
  const lip = sizeOf('lip', options.lip ?? thickness, 'plate');
  demand('probe', 'reach', reach, 'positive');
  const { depth, feed } = searchOf(options);
  const advice = 'The zero is unchanged. Start nearer to the corner, or give a longer reach.';
  return {
    axes: [0, 1, 2],
    async run(moves) {
      const start = moves.position;
      const sides = INWARDS[corner].map((sign, axis) => {
        const out = { [AXIS_NAMES[axis]]: -sign * (reach + radius) };
        return { axis, sign, place: targetOf('probe', moves.machine, start, out, { base: start }) };
      });
      const plateTop = await findSurface(moves, { axis: 2, sign: -1, depth, feed });
      const above = moves.position[2];
      const clearance = Math.max(start[2], moves.clearanceOver(plateTop));
      const heights = { clearance, least: above };
      const faces: number[] = [];
      for (const { axis, sign, place } of sides) {
        await moves.cross('probe', place, heights);
        await moves.moveAlong(2, above);
        const side = moves.withinTravel(2, plateTop - Math.min(SIDE_DEPTH, thickness || SIDE_DEPTH));
        await moves.descendWatching(side, feed, advice);
        const touch = await findSurface(moves, { axis, sign, depth: reach + radius, feed });
        faces.push(touch + sign * (radius + lip));
      }
      await moves.cross('probe', start, heights);
      const [x, y, z] = [...faces, plateTop - thickness];
      return { zero: { x, y, z }, result: [x, y, z] };
    },
  };
}

export interface Bore {
  /** The machine X and Y. */
  readonly centre: readonly [number, number];
  readonly diameter: number;
}

/** It starts inside the bore and ends at its centre. It moves only along lines that it has probed. */
export function boreCycle({ diameter = 0, ...options }: BoreOptions): ProbeCycle<Bore> {
  demand('probe', 'diameter', diameter, 'nonNegative');
  const search = searchOf(options);
  /** The middle of any chord along an axis has the centre's coordinate. Gives that, and the chord's length. */
  const centreAlong = async (moves: HandMoves, axis: number): Promise<[number, number]> => {
    const start = moves.position[axis];
    const high = await findSurface(moves, { ...search, axis, sign: 1 });
    await moves.moveAlong(axis, start);
    const low = await findSurface(moves, { ...search, axis, sign: -1 });
    await moves.moveAlong(axis, (low + high) / 2);
    return [(low + high) / 2, high - low];
  };
  return {
    axes: [0, 1],
    async run(moves) {
      await centreAlong(moves, 0);
      const [y] = await centreAlong(moves, 1);
      // The first chord may have met the wall at a slant.
      const [x, width] = await centreAlong(moves, 0);
      return { zero: { x, y }, result: { centre: [x, y], diameter: width + diameter } };
    },
  };
}
