/** The speed along the straight line to each position from the one `stride` periods before it. It starts from rest. */
export class ChordSpeed {
  readonly #ring: Float64Array;
  readonly #rate: number;
  #next = -1;

  constructor(stride: number, period: number) {
    this.#ring = new Float64Array(4 * stride);
    this.#rate = 1 / (stride * period);
  }

  to(x: number, y: number, z: number, arc: number): number {
    const ring = this.#ring;
    if (this.#next < 0) for (let i = 0; i < ring.length; i += 4) ring.set([x, y, z, arc], i);
    const at = Math.max(0, this.#next);
    const length = Math.sqrt(
      (x - ring[at]) ** 2 + (y - ring[at + 1]) ** 2 + (z - ring[at + 2]) ** 2 + (arc - ring[at + 3]) ** 2,
    );
    ring[at] = x;
    ring[at + 1] = y;
    ring[at + 2] = z;
    ring[at + 3] = arc;
    this.#next = (at + 4) % ring.length;
    return length * this.#rate;
  }
}

/** The whole number of periods that is nearest to a window. */
export const strideOf = (window: number, period: number): number => Math.max(1, Math.round(window / period));
