import { signal } from '@preact/signals';
import { Box3, ColorManagement, LinearSRGBColorSpace, Vector3, WebGLRenderer } from 'three';
import type { Vec3 } from '../../../math/vector.js';
import type { Toolpath } from '../../../profile/trace/toolpath.js';
import { rowAt } from '../job/lookup.js';
import { Floor } from './floor.js';
import { type CameraView, Lens } from './lens.js';
import { PathLines } from './path-lines.js';
import type { Skin } from './surfaces.js';

// Nothing is lit, so colours pass through as the style sheet gives them.
ColorManagement.enabled = false;

/** How near a click must come to the path, in pixels. */
const PICK = 12;
/** A time after every job's end, which a shader can still hold. */
const NEVER = 1e30;

export interface Shown {
  readonly path: Toolpath;
  /** The blue end of its colours. */
  readonly topFeed: number;
  /** A picture under the path, or in its place. */
  readonly sheet?: Skin;
  readonly hidesPath?: boolean;
  readonly core?: Skin;
}

/** The toolpath in three dimensions. It is drawn only when something has changed. */
export class ToolpathScene {
  /** Gives the pixel of a point, for the marks that lie over the canvas. */
  readonly projection = signal<(point: Vec3) => [number, number]>();
  readonly gridPitch = signal<number>();
  readonly #renderer: WebGLRenderer;
  readonly #lens: Lens;
  #shown?: Shown & { readonly box: Box3; readonly lines: PathLines; readonly floor: Floor };
  #now = NEVER;
  /** The time that the canvas shows. There is none once the view has moved. */
  #drawnFor?: number;
  #frame?: number;

  constructor(canvas: HTMLCanvasElement, context: WebGL2RenderingContext) {
    this.#renderer = new WebGLRenderer({ canvas, context });
    this.#renderer.outputColorSpace = LinearSRGBColorSpace;
    this.#renderer.autoClear = false;
    this.#lens = new Lens(canvas, this.#onViewMoved);
    matchMedia('(prefers-color-scheme: dark)').addEventListener('change', this.#onViewMoved);
    canvas.addEventListener('webglcontextrestored', this.#onViewMoved);
    new ResizeObserver(() => {
      this.#renderer.setDrawingBufferSize(canvas.clientWidth, canvas.clientHeight, devicePixelRatio);
      this.#lens.resize();
      // A canvas is blank from its resizing on, so this cannot wait for the next frame.
      this.#drawnFor = undefined;
      this.#draw();
    }).observe(canvas);
  }

  /** The view stays as it is, unless this is the first path or one of another size. */
  show(shown: Shown | undefined): void {
    const before = this.#shown?.box;
    const { lines, floor, sheet, core } = this.#shown ?? {};
    sheet?.material.map?.dispose();
    for (const part of [lines, floor, sheet, core]) {
      part?.geometry.dispose();
      part?.material.dispose();
    }
    this.#shown = undefined;
    if (shown && shown.path.x.length > 0) {
      const box = boxOf(shown.path);
      for (const part of [shown.core, !shown.hidesPath && shown.sheet]) if (part) box.expandByObject(part);
      this.#shown = { ...shown, box, lines: new PathLines(shown.path, shown.topFeed), floor: new Floor(box) };
      if (!before || !isAlike(before, box)) this.#lens.look(viewOf(box), withOrigin(box));
    }
    this.gridPitch.value = this.#shown?.floor.pitch;
    this.#onViewMoved();
  }

  /** What comes after this time is pale. Without one, nothing is. */
  progress(time = NEVER): void {
    this.#now = time;
    this.#redraw();
  }

  look(view: CameraView): void {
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
    this.#drawnFor = undefined;
    this.#redraw();
  };

  readonly #redraw = (): void => {
    this.#frame ??= requestAnimationFrame(() => this.#draw());
  };

  #draw(): void {
    const [shown, drawnFor] = [this.#shown, this.#drawnFor];
    this.#frame = undefined;
    this.#drawnFor = this.#now;
    if (drawnFor === undefined) this.projection.value = shown && this.#lens.projection();
    const canvas = this.#renderer.domElement;
    const style = getComputedStyle(canvas);
    const colour = (name: string): string => style.getPropertyValue(name).trim();
    if (drawnFor !== undefined && shown?.hidesPath) return;
    const isPatch = drawnFor !== undefined && shown?.lines.isDense;
    this.#renderer.setClearColor(colour('--well'));
    if (!isPatch) this.#renderer.clear();
    if (!shown) return;

    const { path, lines, floor, sheet, core, hidesPath } = shown;
    const { now, pixel, paper, pencil } = lines.material.uniforms;
    now.value = this.#now;
    pixel.value.set(2 / canvas.width, 2 / canvas.height);
    paper.value.set(colour('--well'));
    pencil.value.set(colour('--limit'));
    floor.material.color.set(colour('--grid'));
    const drawRows = (first: number, last: number): void => {
      lines.geometry.setDrawRange(2 * first, 2 * (last - first));
      this.#renderer.render(lines, this.#lens.camera);
    };
    const row = rowAt(path.time, this.#now);
    if (isPatch) {
      // The canvas keeps its pixels and their depths, so only what the cursor has passed over is drawn again.
      const before = rowAt(path.time, drawnFor);
      drawRows(Math.min(before, row), Math.max(before, row) + 1);
    } else {
      core?.material.color.set(colour('--grid'));
      for (const part of [floor, core, sheet]) if (part) this.#renderer.render(part, this.#lens.camera);
      if (hidesPath) return;
      // What is done comes last, to cover a later pass over the same line.
      drawRows(row, path.x.length);
      drawRows(0, row + 1);
    }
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

const diagonalOf = ({ min, max }: Box3): number => min.distanceTo(max);

const viewOf = (box: Box3): CameraView => (box.max.z - box.min.z > 0.02 * diagonalOf(box) ? '3D' : 'Top');

const isAlike = (a: Box3, b: Box3): boolean =>
  viewOf(a) === viewOf(b) && a.min.distanceTo(b.min) + a.max.distanceTo(b.max) < 0.05 * diagonalOf(b);

/** The work zero is worth seeing, unless the job would shrink much for it. */
function withOrigin(box: Box3): Box3 {
  const wider = box.clone().expandByPoint(new Vector3());
  return diagonalOf(wider) < 1.4 * diagonalOf(box) ? wider : box;
}
