import type { HeightMap } from '../../job/height-map.js';

/**
 * The bicubic spline through a finished map's heights, with not-a-knot ends. Its curvature is continuous, and it is exact
 * for planes, bowls and twists up to degree 3. Beyond an edge it keeps the height of the nearest point of that edge.
 */
export class Surface {
  /** An upper bound of the gradient's length. */
  readonly steepest: number;
  /** The Bézier control heights, by rows: 4 × 4 for each cell, with the edges shared. */
  readonly #net: readonly (readonly number[])[];
  readonly #spacing: readonly [number, number];
  /** Upper bounds of |h_xx|, |h_xy| and |h_yy|. */
  readonly #bends: readonly [number, number, number];

  constructor(readonly map: HeightMap) {
    const { x, y } = map;
    const heights = map.heights as readonly (readonly number[])[];
    const [dx, dy] = [(x[1] - x[0]) / (heights[0].length - 1), (y[1] - y[0]) / (heights.length - 1)];
    const columns = transposed(heights.map(controlPointsOf)).map(controlPointsOf);
    this.#net = transposed(columns);
    this.#spacing = [dx, dy];
    // The derivatives of a Bézier patch lie within the differences of its control points. Across the edge of a cell, the
    // first differences are equal, so those second differences are 0.
    const [alongX, alongY] = [this.#net.map(differences), columns.map(differences)];
    this.steepest = 3 * Math.hypot(largest(alongX) / dx, largest(alongY) / dy);
    this.#bends = [
      (6 * largest(alongX.map(differences))) / dx ** 2,
      (9 * largest(transposed(alongX).map(differences))) / (dx * dy),
      (6 * largest(alongY.map(differences))) / dy ** 2,
    ];
  }

  heightAt(x: number, y: number): number {
    const net = this.#net;
    const u = Math.min(Math.max((x - this.map.x[0]) / this.#spacing[0], 0), (net[0].length - 1) / 3);
    const v = Math.min(Math.max((y - this.map.y[0]) / this.#spacing[1], 0), (net.length - 1) / 3);
    const [column, row] = [Math.max(0, Math.ceil(u) - 1), Math.max(0, Math.ceil(v) - 1)];
    const along = (k: number): number => {
      const [points, at] = [net[3 * row + k], 3 * column];
      return cubic(points[at], points[at + 1], points[at + 2], points[at + 3], u - column);
    };
    return cubic(along(0), along(1), along(2), along(3), v - row);
  }

  /**
   * Where to cut the line from (x, y) to (x + dx, y + dy), so that each chord is within `tolerance` of the surface: rising
   * shares of the line, of which the last is 1.
   */
  divide(x: number, y: number, dx: number, dy: number, tolerance: number): number[] {
    const [xx, xy, yy] = this.#bends;
    // A chord over the share s of a curve strays by at most |h″|·s²/8.
    const density = Math.sqrt((xx * dx * dx + 2 * xy * Math.abs(dx * dy) + yy * dy * dy) / (8 * tolerance));
    const shares: number[] = [];
    let start = 0;
    for (const end of this.#creasesOf(x, y, dx, dy, tolerance)) {
      const count = Math.ceil(density * (end - start));
      for (let index = 1; index < count; index++) shares.push(start + ((end - start) * index) / count);
      shares.push(end);
      start = end;
    }
    return shares;
  }

  /** The shares at which a line crosses an edge of the map, unless that is too near an end to matter, and its end. */
  #creasesOf(x: number, y: number, dx: number, dy: number, tolerance: number): number[] {
    const { map } = this;
    const margin = tolerance / (1 + this.steepest) / Math.sqrt(dx * dx + dy * dy);
    const crossings = [(map.x[0] - x) / dx, (map.x[1] - x) / dx, (map.y[0] - y) / dy, (map.y[1] - y) / dy];
    return [...new Set(crossings.filter((share) => share > margin && share < 1 - margin)), 1].sort((a, b) => a - b);
  }
}

function cubic(a: number, b: number, c: number, d: number, t: number): number {
  const s = 1 - t;
  return s * s * (s * a + 3 * t * b) + t * t * (3 * s * c + t * d);
}

const transposed = (rows: readonly (readonly number[])[]): number[][] =>
  rows[0].map((_, column) => rows.map((row) => row[column]));

const differences = (values: readonly number[]): number[] => values.slice(1).map((value, i) => value - values[i]);

const largest = (rows: readonly (readonly number[])[]): number =>
  rows.flat().reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/** The Bézier control values of the cubic spline through evenly spaced values: three for each span, and the last value. */
function controlPointsOf(values: readonly number[]): number[] {
  const second = secondDerivativesOf(values);
  const points = [values[0]];
  for (let i = 1; i < values.length; i++) {
    const [a, b, p, q] = [values[i - 1], values[i], second[i - 1], second[i]];
    points.push(a + (b - a) / 3 - (2 * p + q) / 18, b - (b - a) / 3 - (p + 2 * q) / 18, b);
  }
  return points;
}

/**
 * Solves m[i − 1] + 4·m[i] + m[i + 1] = 6·Δ²[i] by the Thomas algorithm. With not-a-knot ends, m is linear over the first
 * two spans and the last two, so the second and the last but one are their Δ² themselves.
 */
function secondDerivativesOf(values: readonly number[]): number[] {
  const m = differences(differences(values));
  if (m.length < 2) return values.map(() => m[0] ?? 0);
  const last = m.length - 1;
  const factors = [0];
  for (let i = 1; i < last; i++) {
    factors[i] = 1 / (4 - factors[i - 1]);
    m[i] = (6 * m[i] - m[i - 1]) * factors[i];
  }
  for (let i = last - 1; i > 0; i--) m[i] -= factors[i] * m[i + 1];
  return [2 * m[0] - m[1], ...m, 2 * m[last] - m[last - 1]];
}
