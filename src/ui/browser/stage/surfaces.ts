// The pictures that lie under the toolpath, and the work that hides its far side.
import {
  BufferAttribute,
  type BufferGeometry,
  CanvasTexture,
  CylinderGeometry,
  DoubleSide,
  Mesh,
  MeshBasicMaterial,
  PlaneGeometry,
} from 'three';
import { type HeightMap, statisticsOf } from '../../../job/height-map.js';
import type { Vec3 } from '../../../math/vector.js';
import { Surface } from '../../../path/levelling/surface.js';
import type { Cylinder } from '../../../profile/trace/cylinder.js';
import type { Toolpath } from '../../../profile/trace/toolpath.js';

export type Skin = Mesh<BufferGeometry, MeshBasicMaterial>;

/** A picture bends round the work in this many strips. */
const STRIPS = 240;
/** The pixels along each side of a height map's picture. */
const MAP_PIXELS = 192;
/** The lowest place of a map, and the highest. Both are pale, so that the path shows on them. */
const [LOW, HIGH] = [
  [140, 178, 226],
  [250, 214, 150],
];

export const HEIGHT_GRADIENT = `linear-gradient(to right, ${[LOW, HIGH].map((rgb) => `rgb(${rgb.join(' ')})`)})`;

/** A picture that covers `box` at the height `z`. `place` may bend it. */
export function sheetOf(
  canvas: HTMLCanvasElement,
  [left, bottom, right, top]: readonly number[],
  z: number,
  place: (point: Vec3) => Vec3,
): Skin {
  const geometry = new PlaneGeometry(right - left, top - bottom, 1, STRIPS);
  geometry.translate((left + right) / 2, (bottom + top) / 2, z);
  const { position } = geometry.attributes;
  for (let i = 0; i < position.count; i++) position.setXYZ(i, ...place([position.getX(i), position.getY(i), z]));
  const map = Object.assign(new CanvasTexture(canvas), { anisotropy: 8 });
  return new Mesh(geometry, new MeshBasicMaterial({ map, side: DoubleSide }));
}

/** The heights as the job is levelled by them, also between the points. */
export function paintHeights(map: HeightMap): HTMLCanvasElement {
  const [surface, { lowest, highest }, image] = [
    new Surface(map),
    statisticsOf(map),
    new ImageData(MAP_PIXELS, MAP_PIXELS),
  ];
  const across = ([low, high]: readonly number[], pixel: number): number =>
    low + ((high - low) * (pixel + 0.5)) / MAP_PIXELS;
  for (let pixel = 0; pixel < MAP_PIXELS ** 2; pixel++) {
    const height = surface.heightAt(
      across(map.x, pixel % MAP_PIXELS),
      across(map.y, MAP_PIXELS - 1 - Math.floor(pixel / MAP_PIXELS)),
    );
    const share = (height - lowest) / (highest - lowest || 1);
    image.data.set([...LOW.map((low, channel) => low + share * (HIGH[channel] - low)), 255], 4 * pixel);
  }
  const canvas = Object.assign(document.createElement('canvas'), { width: MAP_PIXELS, height: MAP_PIXELS });
  canvas.getContext('2d')?.putImageData(image, 0, 0);
  return canvas;
}

/** A cylinder just inside the deepest cut of a path that is drawn on the work. */
export function coreOf({ centre }: Cylinder, { x, y, z, rapid }: Toolpath): Skin | undefined {
  let [left, right, radius] = [Infinity, -Infinity, Infinity];
  for (let row = 0; row < x.length; row++) {
    if (rapid[row] && rapid[row + 1] !== 0) continue;
    [left, right] = [Math.min(left, x[row]), Math.max(right, x[row])];
    radius = Math.min(radius, Math.hypot(y[row], z[row] - centre));
  }
  if (left > right) return undefined;
  const geometry = new CylinderGeometry(0.985 * radius, 0.985 * radius, right - left + 0.2 * radius, 96);
  geometry.rotateZ(Math.PI / 2).translate((left + right) / 2, 0, centre);
  const { normal } = geometry.attributes;
  const light = Float32Array.from({ length: 3 * normal.count }, (_, i) => 0.94 + 0.1 * normal.getZ(Math.floor(i / 3)));
  return new Mesh(
    geometry.setAttribute('color', new BufferAttribute(light, 3)),
    new MeshBasicMaterial({ vertexColors: true }),
  );
}
