import type { Toolpath } from '../../profile/trace/toolpath.js';

type ScreenPoint = readonly [number, number];

/** The share of the picture that the path fills. */
const FILL = 0.86;
const [TURN, TILT] = [Math.PI / 6, Math.PI / 5];

/** One way of looking at the job, which all its pictures share. */
export class Camera extends EventTarget {
  readonly #paths: readonly Toolpath[];
  /** Whether the cuts lie at more than one height. */
  readonly isSpatial: boolean;
  tilted = false;
  #centre: ScreenPoint = [0, 0];
  #extent: ScreenPoint = [1, 1];
  #zoom = 1;

  constructor(paths: readonly Toolpath[]) {
    super();
    this.#paths = paths;
    const [width, depth, height] = (['x', 'y', 'z'] as const).map(
      (axis) => this.#rangeOf((path, i) => path[axis][i])[1],
    );
    this.isSpatial = height > 0;
    this.reset(height > 0.1 * Math.max(width, depth));
  }

  /** Shows the whole path, from above or at a slant. */
  reset(tilted: boolean = this.tilted): void {
    this.tilted = tilted;
    const [across, up] = [0, 1].map((axis) =>
      this.#rangeOf((path, i) => this.#flatten(path.x[i], path.y[i], path.z[i])[axis]),
    );
    this.#centre = [across[0], up[0]];
    this.#extent = [across[1], up[1]];
    this.#zoom = 1;
    this.#changed();
  }

  /** Pixels to the mm, in a picture of this size. */
  scale([width, height]: ScreenPoint): number {
    const [across, up] = this.#extent.map((extent) => Math.max(extent, 0.01));
    return this.#zoom * FILL * Math.min(width / across, height / up);
  }

  /** Gives the pixel of a point. */
  projection(size: ScreenPoint): (x: number, y: number, z: number) => ScreenPoint {
    const [scale, [left, bottom]] = [this.scale(size), this.#centre];
    return (x, y, z) => {
      const [across, up] = this.#flatten(x, y, z);
      return [size[0] / 2 + (across - left) * scale, size[1] / 2 - (up - bottom) * scale];
    };
  }

  /** Moves the picture by some pixels. */
  pan([right, down]: ScreenPoint, size: ScreenPoint): void {
    this.#centre = [this.#centre[0] - right / this.scale(size), this.#centre[1] + down / this.scale(size)];
    this.#changed();
  }

  /** Magnifies about a pixel. */
  zoom(factor: number, [x, y]: ScreenPoint, size: ScreenPoint): void {
    const zoom = Math.min(1000, Math.max(1, this.#zoom * factor));
    const growth = zoom / this.#zoom - 1;
    this.#zoom = zoom;
    this.pan([growth * (size[0] / 2 - x), growth * (size[1] / 2 - y)], size);
  }

  #flatten(x: number, y: number, z: number): ScreenPoint {
    if (!this.tilted) return [x, y];
    const away = x * Math.sin(TURN) + y * Math.cos(TURN);
    return [x * Math.cos(TURN) - y * Math.sin(TURN), away * Math.sin(TILT) + z * Math.cos(TILT)];
  }

  /** The middle and the width of a quantity over the cuts, or over the rapids if there is no cut. */
  #rangeOf(valueAt: (path: Toolpath, row: number) => number): ScreenPoint {
    let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
    for (const path of this.#paths) {
      const hasCuts = path.rapid.includes(0, 1);
      for (let row = 0; row < path.time.length; row++) {
        if (hasCuts && (row === 0 || path.rapid[row]) && path.rapid[row + 1] !== 0) continue;
        const value = valueAt(path, row);
        [low, high] = [Math.min(low, value), Math.max(high, value)];
      }
    }
    return low <= high ? [(low + high) / 2, high - low] : [0, 0];
  }

  #changed(): void {
    this.dispatchEvent(new Event('change'));
  }
}
