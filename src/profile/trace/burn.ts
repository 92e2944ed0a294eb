import type { Job } from '../../job/job.js';
import { turnScaleOf } from '../../machine/machine.js';
import { programmedPath } from '../measure/programmed-path.js';
import type { MeteredMachine } from '../measure/sample.js';
import { type Cylinder, unrolled } from './cylinder.js';

/** The picture that a laser's job burns, as programmed. It is seen from above, or with the work unrolled. */
export interface Burn {
  /** The least X and Y that it covers, and the greatest, in mm. */
  readonly box: readonly number[];
  readonly columns: number;
  readonly rows: number;
  /** The `S` value that is black. */
  readonly topPower: number;
  readonly isRaster: boolean;
  /** From 0 for no mark to 255, row by row from the least Y. */
  readonly shades: Uint8Array;
}

/** A straight move with the beam on. */
type Stroke = readonly [x0: number, y0: number, x1: number, y1: number, power: number];

/** The cells along the picture's longer side. */
const CELLS = 1400;
/** Outside a raster a line is drawn this many cells wide. */
const LINE_WIDTH = 4;
/** In cells, between two dabs of a slanted line. Further apart they would beat against the cells. */
const DAB = 0.6;
/** Parallel strokes are the rows of a raster if so many follow each other at one distance, of at most so many mm. */
const [LEAST_ROWS, WIDEST_PITCH] = [4, 1];

/** Nothing for a job that burns nothing. A shade is the power's share of the job's highest, and passes add up. */
export function burnOf(job: Job, machine: MeteredMachine, cylinder?: Cylinder): Burn | undefined {
  if (machine.tool?.kind !== 'laser') return undefined;
  const { min, max, topPower, pitch } = survey(strokesOf(job, machine, cylinder));
  if (topPower === 0) return undefined;
  const cell = Math.max(max[0] - min[0], max[1] - min[1]) / CELLS;
  // No job tells the beam's width. A raster's rows are meant to touch, so theirs is their distance.
  const width = pitch || LINE_WIDTH * cell;
  const [left, bottom] = min.map((low) => low - width / 2);
  const side = cell + width / CELLS;
  const [columns, rows] = max.map((high, axis) => Math.ceil((high - min[axis] + width) / side));
  const canvas = new Canvas(columns, rows);
  for (const [x0, y0, x1, y1, power] of strokesOf(job, machine, cylinder)) {
    const [u0, v0, u1, v1] = [(x0 - left) / side, (y0 - bottom) / side, (x1 - left) / side, (y1 - bottom) / side];
    canvas.stroke([u0, v0, u1, v1, (255 * power) / topPower], width / side);
  }
  return {
    box: [left, bottom, left + columns * side, bottom + rows * side],
    columns,
    rows,
    topPower,
    isRaster: pitch > 0,
    shades: new Uint8Array(new Uint8ClampedArray(canvas.sums).buffer),
  };
}

function* strokesOf(job: Job, machine: MeteredMachine, cylinder?: Cylinder): Generator<Stroke> {
  let [x0, y0] = [0, 0];
  for (const { point, arc = 0, power = 0, isDark = true } of programmedPath(job, machine)) {
    const [x, y] = cylinder ? unrolled(cylinder, point, arc && arc / turnScaleOf(machine)) : point;
    if (!isDark && (x !== x0 || y !== y0)) yield [x0, y0, x, y, power];
    [x0, y0] = [x, y];
  }
}

/** The strokes' box and highest power, and the commonest step from one to a parallel one, if that makes a raster. */
function survey(strokes: Iterable<Stroke>): { min: number[]; max: number[]; topPower: number; pitch: number } {
  const [min, max] = [Infinity, -Infinity].map((end) => [end, end]);
  const steps = new Map<number, { count: number; sum: number }>();
  let [topPower, last] = [0, undefined as Stroke | undefined];
  for (const stroke of strokes) {
    for (let i = 0; i < 4; i++) {
      min[i % 2] = Math.min(min[i % 2], stroke[i]);
      max[i % 2] = Math.max(max[i % 2], stroke[i]);
    }
    topPower = Math.max(topPower, stroke[4]);
    const step = last ? stepBetween(last, stroke) : 0;
    last = stroke;
    // Files round their coordinates, so steps within a tenth of each other count as one.
    if (step < 0.01 || step > WIDEST_PITCH) continue;
    const key = Math.round(10 * Math.log(step));
    const { count, sum } = steps.get(key) ?? { count: 0, sum: 0 };
    steps.set(key, { count: count + 1, sum: sum + step });
  }
  const [commonest] = [...steps.values()].sort((a, b) => b.count - a.count);
  return { min, max, topPower, pitch: commonest?.count >= LEAST_ROWS ? commonest.sum / commonest.count : 0 };
}

/** The distance between the lines of two parallel strokes, and 0 for others. */
function stepBetween([ax, ay, bx, by]: Stroke, [cx, cy, dx, dy]: Stroke): number {
  const [length, other] = [Math.hypot(bx - ax, by - ay), Math.hypot(dx - cx, dy - cy)];
  const across = (x: number, y: number): number => Math.abs((bx - ax) * y - (by - ay) * x) / length;
  return across(dx - cx, dy - cy) < 0.01 * other ? across(cx - ax, cy - ay) : 0;
}

/** Each cell sums shade times covered area. So rows that touch give an even grey, however they fall on the cells. */
class Canvas {
  readonly sums: Float32Array;

  constructor(
    private readonly columns: number,
    private readonly rows: number,
  ) {
    this.sums = new Float32Array(columns * rows);
  }

  /** A stroke along an axis is one box. A slanted one is laid down in dabs, each spread over the size of a cell. */
  stroke([x0, y0, x1, y1, shade]: Stroke, width: number): void {
    const [dx, dy] = [x1 - x0, y1 - y0];
    if (dx === 0 || dy === 0) {
      const [across, up] = [Math.abs(dx) || width, Math.abs(dy) || width];
      this.#fill((x0 + x1 - across) / 2, (y0 + y1 - up) / 2, across, up, shade);
      return;
    }
    const length = Math.hypot(dx, dy);
    const [dabs, lanes] = [Math.ceil(length / DAB), Math.ceil(width / DAB)];
    for (let lane = 0.5; lane < lanes; lane++) {
      const aside = ((lane / lanes - 0.5) * width) / length;
      for (let dab = 0.5; dab < dabs; dab++) {
        const [x, y] = [x0 + (dx * dab) / dabs - dy * aside, y0 + (dy * dab) / dabs + dx * aside];
        this.#fill(x - 0.5, y - 0.5, 1, 1, (shade * length * width) / (dabs * lanes));
      }
    }
  }

  #fill(left: number, bottom: number, width: number, height: number, density: number): void {
    const [right, top] = [Math.min(this.columns, left + width), Math.min(this.rows, bottom + height)];
    for (let row = Math.max(0, Math.floor(bottom)); row < top; row++) {
      const share = density * (Math.min(top, row + 1) - Math.max(bottom, row));
      for (let column = Math.max(0, Math.floor(left)); column < right; column++)
        this.sums[row * this.columns + column] += share * (Math.min(right, column + 1) - Math.max(left, column));
    }
  }
}
