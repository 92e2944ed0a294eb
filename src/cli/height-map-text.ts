import { type HeightMap, placeOf, statisticsOf } from '../job/height-map.js';
import { mm } from '../operate/words.js';

/** Of a larger grid, only so many rows and columns are shown. */
const MOST_SHOWN = 8;

export const gridText = ({ x, y, heights }: HeightMap): string =>
  `${heights[0].length} by ${heights.length} points over X ${x.map(mm).join(' to ')}, Y ${y.map(mm).join(' to ')} mm`;

/** A finished map's grid and range, as rows of a table. */
export function mapRows(file: string, map: HeightMap): string[][] {
  const { lowest, highest } = statisticsOf(map);
  return [
    ['height map', `${file}: ${gridText(map)}`],
    ['surface', `Z ${mm(lowest)} to ${mm(highest)}, a range of ${mm(highest - lowest)} mm`],
  ];
}

/** The heights as they lie on the table, with the highest Y at the top. */
export function heightsText(map: HeightMap): string {
  const [rows, columns] = [map.heights.length, map.heights[0].length].map((count) => {
    const shown = Math.min(count, MOST_SHOWN);
    return Array.from({ length: shown }, (_, index) => Math.round((index * (count - 1)) / (shown - 1)));
  });
  const label = (axis: number, row: number, column: number): string =>
    `${'XY'[axis]} ${placeOf(map, row, column)[axis].toFixed(1)}`;
  const cells = [
    ['', ...columns.map((column) => label(0, 0, column))],
    ...rows
      .toReversed()
      .map((row) => [label(1, row, 0), ...columns.map((column) => mm(map.heights[row][column] ?? 0))]),
  ];
  return cells.map((line) => line.map((cell) => cell.padStart(8)).join('')).join('\n');
}
