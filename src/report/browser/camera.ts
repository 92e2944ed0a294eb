import { type Cylinder, pathOnWork, pathUnrolled } from '../../profile/trace/cylinder.js';
import type { Toolpath } from '../../profile/trace/toolpath.js';

type ScreenPoint = readonly [number, number];

/** The share of the picture that the path fills. */
const FILL = 0.86;
const [TURN, TILT] = [Math.PI / 6, Math.PI / 5];

/** One way of looking at the job, which all its pictures share. */
export class Camera extends EventTarget {
  /** Each path from above and at a slant. Work that turns is unrolled in the first. */
  readonly #paths: Map<Toolpath, readonly [Toolpath, Toolpath]>;
  readonly cylinder?: Cylinder;
  /** Whether the cuts lie at more than one height. */
  readonly isSpatial: boolean;
  tilted = false;
  #centre: ScreenPoint = [0, 0];
  #extent: ScreenPoint = [1, 1];
  #zoom = 1;

  constructor(paths: readonly Toolpath[], cylinder?: Cylinder) {
    super();
    this.cylinder = cylinder;
    this.#paths = new Map(
      paths.map((path) => [path, cylinder ? [pathUnrolled(cylinder, path), pathOnWork(cylinder, path)] : [path, path]]),
    );
    const [width, depth, height] = (['x', 'y', 'z'] as const).map(
      (axis) => this.#rangeOf((path, i) => path[axis][i])[1],
    );
    this.isSpatial = height > 0 || cylinder !== undefined;
    this.reset(height > 0.1 * Math.max(width, depth) || cylinder !== undefined);
  }

  /** One of its paths, as it is drawn in the present view. */
  drawn(path: Toolpath): Toolpath {
    return this.#paths.get(path)?.[Number(this.tilted)] ?? path;
  }

  /** Whether a drawn point lies on the far side of work that turns. */
  hides(y: number, z: number): boolean {
    if (!this.tilted || !this.cylinder) return false;
    return y * Math.cos(TURN) * Math.cos(TILT) > (z - this.cylinder.centre) * Math.sin(TILT);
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
    for (const views of this.#paths.values()) {
      const path = views[Number(this.tilted)];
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
