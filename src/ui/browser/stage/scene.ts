import { signal } from '@preact/signals';
import { Box3, ColorManagement, LinearSRGBColorSpace, Scene, Vector3, WebGLRenderer } from 'three';
import type { Vec3 } from '../../../math/vector.js';
import type { Toolpath } from '../../../profile/trace/toolpath.js';
import { Floor } from './floor.js';
import { Lens, type View } from './lens.js';
import { DENSE, PathLines } from './path-lines.js';

// Nothing is lit, so colours pass through as the style sheet gives them.
ColorManagement.enabled = false;

/** A dense path shows its progress only this often, in ms. The marks over it keep moving. */
const DENSE_PACE = 400;
/** How near a click must come to the path, in pixels. */
const PICK = 12;

/** The toolpath in three dimensions. It is drawn only when something has changed. */
export class ToolpathScene {
  /** Gives the pixel of a point, for the marks that lie over the canvas. */
  readonly projection = signal<(point: Vec3) => [number, number]>();
  readonly gridPitch = signal<number>();
  readonly #renderer: WebGLRenderer;
  readonly #lens: Lens;
  #shown?: { readonly path: Toolpath; readonly lines: PathLines; readonly floor: Floor; readonly scene: Scene };
  #now = Number.POSITIVE_INFINITY;
  #hasViewMoved = false;
  #frame?: number;
  #pause?: number;

  constructor(canvas: HTMLCanvasElement, context: WebGL2RenderingContext) {
    this.#renderer = new WebGLRenderer({ canvas, context });
    this.#renderer.outputColorSpace = LinearSRGBColorSpace;
    this.#lens = new Lens(canvas, this.#onViewMoved);
    matchMedia('(prefers-color-scheme: dark)').addEventListener('change', this.#redraw);
    canvas.addEventListener('webglcontextrestored', this.#redraw);
    new ResizeObserver(() => {
      this.#renderer.setDrawingBufferSize(canvas.clientWidth, canvas.clientHeight, devicePixelRatio);
      this.#lens.resize();
      // A canvas is blank from its resizing on, so this cannot wait for the next frame.
      this.#hasViewMoved = true;
      this.#draw();
    }).observe(canvas);
  }

  /** The view stays as it is, unless this is the first path or one of another size. */
  show(path: Toolpath | undefined, topFeed: number): void {
    const before = this.#shown && boxOf(this.#shown.path);
    for (const part of this.#shown ? [this.#shown.lines, this.#shown.floor] : []) {
      part.geometry.dispose();
      part.material.dispose();
    }
    this.#shown = undefined;
    if (path && path.x.length > 0) {
      const box = boxOf(path);
      const [lines, floor] = [new PathLines(path, topFeed), new Floor(box)];
      this.#shown = { path, lines, floor, scene: new Scene().add(floor, lines) };
      const size = box.getSize(new Vector3());
      const isAlike = before && before.min.distanceTo(box.min) + before.max.distanceTo(box.max) < 0.05 * size.length();
      if (!isAlike) this.#lens.look(size.z > 0.02 * size.length() ? '3D' : 'Top', box);
    }
    this.gridPitch.value = this.#shown?.floor.pitch;
    this.#onViewMoved();
  }

  /** What comes after this time is pale. */
  progress(time: number): void {
    this.#now = time;
    if ((this.#shown?.path.x.length ?? 0) <= DENSE) this.#redraw();
    else this.#pause ??= window.setTimeout(this.#redraw, DENSE_PACE);
  }

  look(view: View): void {
    this.#lens.look(view);
    this.#onViewMoved();
  }

  zoom(factor: number): void {
    this.#lens.zoom(factor);
    this.#onViewMoved();
  }

  /** When the tool passes nearest to a pixel, if it comes near. */
  timeAt(left: number, top: number): number | undefined {
    if (!this.#shown) return undefined;
    const [{ x, y, z, time }, pixelOf] = [this.#shown.path, this.#lens.projection()];
    let [nearest, found]: [number, number?] = [PICK ** 2];
    let from = pixelOf([x[0], y[0], z[0]]);
    for (let row = 1; row < time.length; row++) {
      const to = pixelOf([x[row], y[row], z[row]]);
      const [dx, dy, px, py] = [to[0] - from[0], to[1] - from[1], left - from[0], top - from[1]];
      const share = Math.max(0, Math.min(1, (px * dx + py * dy) / (dx * dx + dy * dy) || 0));
      const gap = (px - share * dx) ** 2 + (py - share * dy) ** 2;
      if (gap < nearest) [nearest, found] = [gap, time[row - 1] + share * (time[row] - time[row - 1])];
      from = to;
    }
    return found;
  }

  readonly #onViewMoved = (): void => {
    this.#hasViewMoved = true;
    this.#redraw();
  };

  readonly #redraw = (): void => {
    this.#frame ??= requestAnimationFrame(() => this.#draw());
  };

  #draw(): void {
    clearTimeout(this.#pause);
    this.#frame = this.#pause = undefined;
    const canvas = this.#renderer.domElement;
    const style = getComputedStyle(canvas);
    const colour = (name: string): string => style.getPropertyValue(name).trim();
    if (this.#hasViewMoved) this.projection.value = this.#shown && this.#lens.projection();
    this.#hasViewMoved = false;
    this.#renderer.setClearColor(colour('--well'));
    if (!this.#shown) {
      this.#renderer.clear();
      return;
    }
    const { lines, floor, scene } = this.#shown;
    const { now, pixel, paper, pencil } = lines.material.uniforms;
    now.value = Math.min(this.#now, 1e30);
    pixel.value.set(2 / canvas.width, 2 / canvas.height);
    paper.value.set(colour('--well'));
    pencil.value.set(colour('--limit'));
    floor.material.color.set(colour('--grid'));
    this.#renderer.render(scene, this.#lens.camera);
  }
}

/** Around the cuts, or around the rapids if there is no cut. */
function boxOf({ x, y, z, rapid }: Toolpath): Box3 {
  const [box, point, hasCuts] = [new Box3(), new Vector3(), rapid.includes(0, 1)];
  for (let row = 0; row < x.length; row++) {
    const isOnCut = (row > 0 && rapid[row] === 0) || rapid[row + 1] === 0;
    if (isOnCut || !hasCuts) box.expandByPoint(point.set(x[row], y[row], z[row]));
  }
  return box;
}
