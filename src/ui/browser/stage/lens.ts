import { Box3, MOUSE, OrthographicCamera, Vector3 } from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';
import type { Vec3 } from '../../../math/vector.js';

/** Where the eye stands, seen from the job. Straight above, it would not know which way is up. */
export const VIEWS = { '3D': [0.45, -1, 0.95], Top: [0, -1e-4, 1], Front: [0, -1, 0], Side: [1, 0, 0] } as const;
export type CameraView = keyof typeof VIEWS;

/** The share of the picture that the job fills. */
const FILL = 0.84;

/** The camera, and the mouse and keys that move it. */
export class Lens {
  readonly camera = new OrthographicCamera();
  readonly #controls: OrbitControls;
  readonly #canvas: HTMLCanvasElement;
  readonly #point = new Vector3();
  #box = new Box3();
  /** The view that shows all of the box, until a hand changes it. */
  #fitted?: CameraView;

  constructor(canvas: HTMLCanvasElement, onChange: () => void) {
    this.#canvas = canvas;
    this.camera.up.set(0, 0, 1);
    this.#controls = new OrbitControls(this.camera, canvas);
    this.#controls.zoomToCursor = true;
    this.#controls.mouseButtons.MIDDLE = MOUSE.PAN;
    this.#controls.listenToKeyEvents(canvas);
    this.#controls.addEventListener('change', () => {
      this.#fitted = undefined;
      onChange();
    });
  }

  /** Shows all of `box`. */
  look(view: CameraView, box = this.#box): void {
    const { camera } = this;
    this.#box = box;
    const reach = 20 * (box.min.length() + box.max.length() + 1);
    const centre = box.getCenter(this.#controls.target);
    camera.position.fromArray(VIEWS[view]).setLength(reach).add(centre);
    camera.lookAt(centre);
    camera.updateMatrixWorld();
    const { x, y } = box.clone().applyMatrix4(camera.matrixWorldInverse).getSize(this.#point);
    const half = Math.max(y, x / this.#aspect, 1) / (2 * FILL);
    Object.assign(camera, { top: half, bottom: -half, near: 0, far: 2 * reach, zoom: 1 });
    this.#project();
    this.#controls.update();
    this.#fitted = view;
  }

  zoom(factor: number): void {
    this.#fitted = undefined;
    this.camera.zoom *= factor;
    this.camera.updateProjectionMatrix();
  }

  resize(): void {
    if (this.#fitted) this.look(this.#fitted);
    else this.#project();
  }

  #project(): void {
    this.camera.right = this.camera.top * this.#aspect;
    this.camera.left = -this.camera.right;
    this.camera.updateProjectionMatrix();
  }

  /** Gives the pixel of a point, for as long as the view stays as it is. */
  projection(): (point: Vec3) => [number, number] {
    const { clientWidth, clientHeight } = this.#canvas;
    this.camera.updateMatrixWorld();
    return (point) => {
      const { x, y } = this.#point.fromArray(point).project(this.camera);
      return [((1 + x) * clientWidth) / 2, ((1 - y) * clientHeight) / 2];
    };
  }

  get #aspect(): number {
    return this.#canvas.clientWidth / this.#canvas.clientHeight || 1;
  }
}
