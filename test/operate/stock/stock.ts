// Blocks of stock on a bed, as a height for each square of a grid. Places are machine coordinates in mm.

export const BED = -36;
const CELL = 0.5;
const [LEFT, WIDTH] = [-10, 100];
const cellOf = (x, y) => Math.floor((x - LEFT) / CELL) * WIDTH + Math.floor((y - LEFT) / CELL);
/** The cutter is three squares wide, which covers the motors' steps and the rounding of corners. */
const AROUND = [-1, 0, 1].flatMap((i) => [-1, 0, 1].map((j) => i * WIDTH + j));

export class Stock {
  heights = new Float32Array(WIDTH * WIDTH).fill(BED);

  constructor(blocks) {
    for (const { x, y, size, top } of blocks) {
      for (let u = x; u < x + size; u += CELL)
        for (let v = y; v < y + size; v += CELL) this.heights[cellOf(u, v)] = top;
    }
  }

  cut([x, y, z]) {
    const cell = cellOf(x, y);
    for (const step of AROUND) this.heights[cell + step] = Math.min(this.heights[cell + step], z);
  }

  /** How far a point lies below the surface. */
  depthOf([x, y, z]) {
    return this.heights[cellOf(x, y)] - z;
  }

  /** The height at which the cutter touches. */
  surfaceAt(x, y) {
    return Math.max(...AROUND.map((step) => this.heights[cellOf(x, y) + step]));
  }
}
