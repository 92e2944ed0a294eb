import {
  BufferAttribute,
  Color,
  InstancedBufferAttribute,
  InstancedBufferGeometry,
  LineSegments,
  ShaderMaterial,
  Vector2,
} from 'three';
import type { Toolpath } from '../../../profile/trace/toolpath.js';
import { feedRgb } from '../../../report/browser/colours.js';

/** Beyond this many places, lines stay thin, and are not all drawn again for each move of the cursor. */
const DENSE = 30_000;
/** How much a slope of 45° lightens or darkens a line, which makes the relief of a surface show. */
const RELIEF = 0.45;

const vertexShader = `
  attribute float time;
  attribute vec4 tint;
  attribute vec2 nudge;
  uniform vec2 pixel;
  varying float vTime;
  varying vec4 vTint;
  void main() {
    vTime = time;
    vTint = tint;
    gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0);
    gl_Position.xy += nudge * pixel * tint.a;
  }`;

// The alpha of the tint is 1 for a cut, and 0 for a rapid.
const fragmentShader = `
  uniform float now;
  uniform vec3 paper;
  uniform vec3 pencil;
  varying float vTime;
  varying vec4 vTint;
  void main() {
    vec3 colour = mix(mix(paper, pencil, 0.55), vTint.rgb, vTint.a);
    gl_FragColor = vec4(vTime > now ? mix(paper, colour, 0.3) : colour, 1.0);
  }`;

/** A toolpath coloured by feed. What lies after the uniform `now` is pale. */
export class PathLines extends LineSegments<InstancedBufferGeometry, ShaderMaterial> {
  readonly isDense: boolean;

  /** `topFeed` is the blue end of the colours. A sketch has no feeds, and is grey. */
  constructor(path: Toolpath, topFeed: number) {
    const uniforms = {
      now: { value: 0 },
      pixel: { value: new Vector2() },
      paper: { value: new Color() },
      pencil: { value: new Color() },
    };
    super(geometryOf(path, topFeed), new ShaderMaterial({ vertexShader, fragmentShader, uniforms }));
    this.frustumCulled = false;
    this.isDense = path.x.length > DENSE;
  }
}

function geometryOf({ x, y, z, time, feed, rapid }: Toolpath, topFeed: number): InstancedBufferGeometry {
  const count = Math.max(0, x.length - 1);
  const [places, times, tints] = [
    new Float32Array(6 * count),
    new Float32Array(2 * count),
    new Uint8ClampedArray(8 * count),
  ];
  const ramp = Array.from({ length: 256 }, (_, step) => (time.length > 0 ? feedRgb(step / 255) : [128, 138, 154]));
  for (let vertex = 0; vertex < 2 * count; vertex++) {
    const [row, end] = [(vertex + 1) >> 1, (vertex >> 1) + 1];
    const [dx, dy, dz] = [x[end] - x[end - 1], y[end] - y[end - 1], z[end] - z[end - 1]];
    const light = 1 + ((2 * RELIEF * dz * (dx + dy)) / (dx * dx + dy * dy + dz * dz) || 0);
    const rgb = ramp[Math.round(255 * Math.min(1, feed[row] / topFeed)) || 0];
    places[3 * vertex] = x[row];
    places[3 * vertex + 1] = y[row];
    places[3 * vertex + 2] = z[row];
    times[vertex] = time[row] ?? 0;
    for (let channel = 0; channel < 3; channel++) tints[4 * vertex + channel] = light * rgb[channel];
    tints[4 * vertex + 3] = rapid[end] ? 0 : 255;
  }
  const nudges = nudgesOf(x.length > DENSE ? 1 : Math.round(1.6 * devicePixelRatio));
  const geometry = new InstancedBufferGeometry()
    .setAttribute('position', new BufferAttribute(places, 3))
    .setAttribute('time', new BufferAttribute(times, 1))
    .setAttribute('tint', new BufferAttribute(new Uint8Array(tints.buffer), 4, true))
    .setAttribute('nudge', new InstancedBufferAttribute(nudges, 2));
  geometry.instanceCount = nudges.length / 2;
  return geometry;
}

/** WebGL's lines are one pixel wide. A wider one is the same line drawn again, from each pixel of a square. */
function nudgesOf(width: number): Float32Array {
  const offsets = Array.from({ length: width }, (_, step) => step - (width - 1) / 2);
  return new Float32Array(offsets.flatMap((across) => offsets.flatMap((up) => [across, up])));
}
