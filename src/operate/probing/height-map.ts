// Probing a height map: a grid over a job's cuts, one point at a time, so that a stop loses nothing.
import { MachineFault } from '../../controllers/transport.js';
import { faultOfMap, type HeightMap, MAP_LIMITS, placeOf } from '../../job/height-map.js';
import type { Job, Setup } from '../../job/job.js';
import { workZeroOf } from '../../job/job.js';
import { Tally } from '../../job/measure.js';
import type { Machine } from '../../machine/machine.js';
import { Refusal } from '../../machine/refusal.js';
import { minus, type Vec3 } from '../../math/vector.js';
import { workMovesOf } from '../../path/levelling/work-moves.js';
import { axisNames } from '../axes.js';
import { demand, speedAlong, targetOf } from '../by-hand.js';
import { type HandMoves, withAxis } from '../hand-moves.js';
import { movedAxesOf } from '../map-zero.js';

export interface GridOptions {
  /** The widest gap between two points, in mm: 10 unless given. */
  readonly spacing?: number;
}

export interface MapOptions {
  /** How far above the last touch the tool goes to the next point, in mm: 2 unless given. */
  readonly clearance?: number;
  /** How far to search below the last touch, or at first below the work zero, in mm: 10 unless given. */
  readonly depth?: number;
  /** Of the search, in mm/s: 2 unless given. */
  readonly feed?: number;
  /** Hears the map after each point. The next one waits for it. */
  readonly onPoint?: (map: HeightMap) => Promise<void> | void;
  readonly signal?: AbortSignal;
}

/** In mm: how far the tool backs off between the two touches, and the least width of a grid. */
const BACK_OFF = 0.3;
const LEAST_WIDTH = 1;
const SECOND_TOUCH_SHARE = 0.25;
/** The way down to where the first search starts is this much faster than the search. */
const DESCENT_FACTOR = 3;

const refusal = (reason: string): Refusal => new Refusal('map', undefined, reason);
const rounded = (length: number): number => Number(length.toFixed(4)) + 0;

/** A map of a job's cuts with no point probed yet. */
export function gridFor(job: Job, machine: Machine, setup: Setup, { spacing = 10 }: GridOptions): HeightMap {
  demand('map', 'spacing', spacing, 'positive');
  const cuts = new Tally();
  for (const step of workMovesOf(job, machine, setup))
    if (step.kind === 'move' && step.isCut) cuts.add({ ...step.move, feed: 1 });
  const { feedLength, bounds } = cuts.result();
  if (feedLength === 0) {
    const advice = 'A height map needs a job whose Z 0 is the top of the work.';
    throw new Refusal(job.name, undefined, `this job has no cuts to probe for. ${advice}`);
  }
  const zero = workZeroOf(setup);
  const [x, y] = [0, 1].map((axis): [number, number] => {
    const [low, high] = [bounds.min[axis] - zero[axis], bounds.max[axis] - zero[axis]];
    const lack = Math.max(0, LEAST_WIDTH - (high - low));
    // A narrow grid grows away from the work zero, which is usually a corner of the work.
    return low < 0 ? [rounded(low - lack), rounded(high)] : [rounded(low), rounded(high + lack)];
  });
  const [columns, rows] = [x, y].map(([low, high]) => 1 + Math.ceil((high - low) / spacing - 1e-6));
  if (columns * rows > MAP_LIMITS.points || spacing < 2 * MAP_LIMITS.leastSpacing)
    throw refusal(`a grid of ${columns} by ${rows} points is too fine. Give a wider spacing.`);
  const heights = Array.from({ length: Math.max(2, rows) }, () => new Array(Math.max(2, columns)).fill(null));
  return { x, y, heights, zero: [rounded(zero[0]), rounded(zero[1]), rounded(zero[2])] };
}

/** Probes the points that a map lacks, row by row to and fro, and ends above the last. The work zero stays as it is. */
export async function probeMap(moves: HandMoves, given: HeightMap, options: MapOptions): Promise<HeightMap> {
  const { clearance = 2, depth = 10, feed = 2, onPoint } = options;
  for (const [name, value] of Object.entries({ clearance, depth, feed })) demand('map', name, value, 'positive');
  const fault = faultOfMap(given);
  if (fault) throw refusal(fault.reason);
  const { machine, position } = moves;
  const zero = workZeroOf(moves.setup);
  const moved = axisNames(movedAxesOf(given, zero));
  if (moved) throw refusal(`the work zero has moved in ${moved} since this map was begun. Probe a new one.`);
  for (const end of [0, 1]) targetOf('map', machine, position, { x: given.x[end], y: given.y[end] }, { base: zero });

  let map = given;
  let last: number | undefined;
  for (const [row, column] of missingPointsOf(given)) {
    const [x, y] = placeOf(map, row, column);
    const place = [zero[0] + x, zero[1] + y] as const;
    const where = `X ${x.toFixed(3)}  Y ${y.toFixed(3)}`;
    if (last === undefined) {
      await moves.cross('map', place, { clearance: moves.clearanceOver(), least: moves.leastHeight });
      const start = moves.withinTravel(2, Math.min(moves.position[2], zero[2] + machine.tool.safeHeight));
      await moves.descendWatching(start, DESCENT_FACTOR * feed, 'Zero Z on the top of the work first.');
    } else await crossWatching(moves, [...place, moves.position[2]], clearance, where);
    last = await touchTwice(moves, (last ?? zero[2]) - depth, feed, where);
    await moves.confirmPosition();
    map = { ...map, heights: map.heights.with(row, map.heights[row].with(column, rounded(last - zero[2]))) };
    await onPoint?.(map);
    await moves.moveAlong(2, last + clearance);
  }
  if (last !== undefined) await moves.moveAlong(2, Math.max(moves.position[2], last + machine.tool.safeHeight));
  return map;
}

function* missingPointsOf({ heights }: HeightMap): Generator<[row: number, column: number]> {
  for (const [row, values] of heights.entries()) {
    const columns = [...values.keys()].filter((column) => values[column] === null);
    for (const column of row % 2 === 0 ? columns : columns.reverse()) yield [row, column];
  }
}

/** The way is low, so the probe watches for work that rises by more than the clearance. */
async function crossWatching(moves: HandMoves, to: Vec3, clearance: number, where: string): Promise<void> {
  if (moves.isAt(to)) return;
  if (!(await moves.probe({ to, feed: speedAlong(moves.machine, minus(to, moves.position)) / 2 }))) return;
  await moves.moveAlong(2, to[2] + clearance);
  throw new MachineFault(`The probe touched something on its way to ${where}. Clear the way, or give more clearance.`);
}

/** Gives the machine Z of the second, slow touch. */
async function touchTwice(moves: HandMoves, lowest: number, feed: number, where: string): Promise<number> {
  const start = moves.position[2];
  const touch = async (z: number, speed: number): Promise<number> => {
    const found = await moves.probe({ to: withAxis(moves.position, 2, moves.withinTravel(2, z)), feed: speed });
    if (found) return found[2];
    await moves.moveAlong(2, start);
    throw new MachineFault(`The probe touched nothing at ${where}. Check its clip, and that Z is zeroed on the work.`);
  };
  const first = await touch(Math.min(lowest, start), feed);
  await moves.moveAlong(2, first + BACK_OFF);
  return touch(first - BACK_OFF, feed * SECOND_TOUCH_SHARE);
}
