import type { Vec3 } from '../math/vector.js';
import { LIMITS, spell } from './limits.js';

/** The height of the work's surface on an even grid, in work coordinates and mm. */
export interface HeightMap {
  /** The places of the first and the last column, and of the first and the last row. */
  readonly x: readonly [low: number, high: number];
  readonly y: readonly [low: number, high: number];
  /** A row for each y from low to high. A point that has not been probed yet is null. */
  readonly heights: readonly (readonly (number | null)[])[];
  /** The machine position of the work zero from which all these count. A map from elsewhere may lack it. */
  readonly zero?: Vec3;
}

export const MAP_LIMITS = {
  points: 100_000,
  /** In mm, between two neighbours. */
  leastSpacing: 0.01,
  /** The rise between two neighbours over their distance. */
  slope: 10,
} as const;

/** The work X and Y of a point of the grid. */
export function placeOf({ x, y, heights }: HeightMap, row: number, column: number): [x: number, y: number] {
  return [
    x[0] + ((x[1] - x[0]) * column) / (heights[0].length - 1),
    y[0] + ((y[1] - y[0]) * row) / (heights.length - 1),
  ];
}

/** How many points a map has, how many of them are probed, and the range of their heights. */
export function statisticsOf(map: HeightMap): { points: number; probed: number; lowest: number; highest: number } {
  const all = map.heights.flat();
  const known = all.filter((height) => height !== null);
  const lowest = known.reduce((least, height) => Math.min(least, height), known[0] ?? 0);
  const highest = known.reduce((most, height) => Math.max(most, height), known[0] ?? 0);
  return { points: all.length, probed: known.length, lowest, highest };
}

const isLength = (value: unknown): value is number => typeof value === 'number' && Math.abs(value) <= LIMITS.coordinate;
const areLengths = (value: unknown, count: number): boolean =>
  Array.isArray(value) && value.length === count && [...value].every(isLength);

/** Says what is wrong with something that should be a map, if anything, and under which key. It may be unfinished. */
export function faultOfMap(map: HeightMap): { key: keyof HeightMap; reason: string } | undefined {
  for (const key of ['x', 'y'] as const) {
    if (!areLengths(map[key], 2) || map[key][0] >= map[key][1])
      return { key, reason: `"${key}" must be [low, high] in mm, with low below high.` };
  }
  if (map.zero !== undefined && !areLengths(map.zero, 3))
    return { key: 'zero', reason: '"zero" must be [x, y, z], the machine position of the work zero in mm.' };
  const reason = faultOfHeights(map);
  return reason ? { key: 'heights', reason } : undefined;
}

function faultOfHeights({ x, y, heights }: HeightMap): string | undefined {
  if (!Array.isArray(heights) || heights.length < 2 || ![...heights].every(Array.isArray) || heights[0].length < 2)
    return '"heights" must have two rows or more, each of two numbers or more, as in [[0, 0.1], [0.05, 0.2]].';
  const columns = heights[0].length;
  if (columns * heights.length > MAP_LIMITS.points)
    return `it has more than ${spell(MAP_LIMITS.points)} points. Probe a coarser grid.`;
  const [dx, dy] = [(x[1] - x[0]) / (columns - 1), (y[1] - y[0]) / (heights.length - 1)];
  if (Math.min(dx, dy) < MAP_LIMITS.leastSpacing)
    return `its points are less than ${MAP_LIMITS.leastSpacing} mm apart. Check that "x" and "y" are in mm.`;
  for (const [row, values] of heights.entries()) {
    if (values.length !== columns)
      return `row ${row + 1} of "heights" has ${values.length} values, and the first has ${columns}. Give each as many.`;
    for (const [column, height] of values.entries()) {
      if (height === null) continue;
      const subject = `height ${column + 1} of row ${row + 1}`;
      if (!isLength(height)) return `${subject} must be a number in mm, not ${JSON.stringify(height)}.`;
      const slopeTo = (other: number | null | undefined, gap: number) => Math.abs(height - (other ?? height)) / gap;
      if (Math.max(slopeTo(values[column - 1], dx), slopeTo(heights[row - 1]?.[column], dy)) > MAP_LIMITS.slope)
        return `${subject} is ${height}, too far from its neighbour to be on one surface. Check it, and that it is in mm.`;
    }
  }
  return undefined;
}

/** Says why a map cannot level a job, if it cannot. */
export function faultOfFinishedMap(map: HeightMap): string | undefined {
  const fault = faultOfMap(map);
  if (fault) return fault.reason;
  const { points, probed } = statisticsOf(map);
  if (probed === points) return undefined;
  return `the map is unfinished, with ${probed} of its ${points} points probed. Go on with \`phstep map --resume\`.`;
}
