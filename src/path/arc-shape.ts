import type { ArcMove } from '../job/job.js';
import { dot, minus, norm, times, type Vec3 } from '../math/vector.js';
import type { Jet, PowerCurve } from '../ph/hermite-c2.js';
import { fitPieces } from './fit.js';
import { chordLength, type Shape } from './shape.js';

/** One PH piece follows an arc of this many radians to about 1e-9 of its radius. */
const WIDEST_PIECE = Math.PI / 8;

/** An arc or a helix, whose radius may change evenly with its angle. */
export class ArcShape implements Shape {
  readonly length: number;
  readonly startDirection: Vec3;
  readonly endDirection: Vec3;
  readonly #move: ArcMove;
  readonly #startAngle: number;
  readonly #radii: readonly [number, number];

  constructor(move: ArcMove) {
    const { from, to, centre, normal, sweep } = move;
    const [u, v] = [(normal + 1) % 3, (normal + 2) % 3];
    const radiusOf = (point: Vec3): number => Math.hypot(point[u] - centre[u], point[v] - centre[v]);
    const [first, last] = [radiusOf(from), radiusOf(to)];
    this.#move = move;
    this.#startAngle = Math.atan2(from[v] - centre[v], from[u] - centre[u]);
    this.#radii = [first, last];
    this.length = Math.hypot(((first + last) / 2) * sweep, last - first, to[normal] - from[normal]);
    this.startDirection = this.jetAt(0).first;
    this.endDirection = this.jetAt(this.length).first;
  }

  jetAt(place: number): Jet {
    const { normal, sweep, from, to } = this.#move;
    const share = place / this.length;
    const growth = this.#radii[1] - this.#radii[0];
    const radius = this.#radii[0] + growth * share;
    const velocity = this.#turned(share, growth, radius * sweep, to[normal] - from[normal]);
    const acceleration = this.#turned(share, -radius * sweep * sweep, 2 * growth * sweep, 0);
    const speed = norm(velocity);
    const first = times(velocity, 1 / speed);
    const second = times(minus(acceleration, times(first, dot(first, acceleration))), 1 / (speed * speed));
    return { point: this.#pointAt(place), first, second };
  }

  chords(from: number, to: number, tolerance: number, longest: number, visit: (point: Vec3) => void): void {
    const growth = Math.abs(this.#radii[1] - this.#radii[0]);
    const turn = Math.abs(this.#move.sweep);
    const bend = (turn * (Math.max(...this.#radii) * turn + 2 * growth)) / this.length ** 2;
    const count = Math.ceil((to - from) / chordLength(bend, tolerance, Math.min(longest, this.length / turn)));
    for (let i = 1; i < count; i++) visit(this.#pointAt(from + ((to - from) * i) / count));
    visit(this.#pointAt(to));
  }

  curves(from: number, to: number, tolerance: number): PowerCurve[] {
    const curves: PowerCurve[] = [];
    const count = Math.ceil((Math.abs(this.#move.sweep) * (to - from)) / this.length / WIDEST_PIECE) || 1;
    const parameterAt = (part: number): number => (part === count ? to : from + ((to - from) * part) / count);
    const guide = {
      parameterAt,
      pointAt: (part: number): Vec3 => this.#pointAt(parameterAt(part)),
      jetAt: (part: number): Jet => this.jetAt(parameterAt(part)),
    };
    for (let part = 0; part < count; part++) fitPieces(guide, part, part + 1, tolerance, (curve) => curves.push(curve));
    return curves;
  }

  #pointAt(place: number): Vec3 {
    const { from, to, centre, normal } = this.#move;
    if (place === 0 || place === this.length) return place === 0 ? from : to;
    const share = place / this.length;
    const radius = this.#radii[0] + (this.#radii[1] - this.#radii[0]) * share;
    const [x, y, z] = this.#turned(share, radius, 0, (to[normal] - from[normal]) * share);
    return [centre[0] + x, centre[1] + y, centre[2] + z];
  }

  /** A vector from its parts away from the axis, round it and along it, at `share` of the sweep. */
  #turned(share: number, outward: number, forward: number, upward: number): Vec3 {
    const angle = this.#startAngle + this.#move.sweep * share;
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    const [u, v] = [outward * cos - forward * sin, outward * sin + forward * cos];
    const { normal } = this.#move;
    return normal === 2 ? [u, v, upward] : normal === 1 ? [v, upward, u] : [upward, u, v];
  }
}
