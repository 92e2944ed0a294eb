import { between, ORIGIN, type Vec4 } from '../math/vector4.js';
import type { HermiteJet, PowerCurve } from '../ph/hermite-c2.js';
import { straight } from './piece.js';

/** A part of a move along which curvature is continuous. Its places are lengths from its start. */
export interface Shape {
  readonly length: number;
  /** Unit tangents. */
  readonly startDirection: Vec4;
  readonly endDirection: Vec4;
  /** The point, the unit tangent and the curvature vector. */
  jetAt(place: number): HermiteJet;
  /** Visits the ends of chords, none longer than `longest`, that stay within `tolerance` of the shape. */
  chords(from: number, to: number, tolerance: number, longest: number, visit: (point: Vec4) => void): void;
  /** The PH curves that follow the shape itself, to within `tolerance` where they cannot be exact. */
  curves(from: number, to: number, tolerance: number): PowerCurve[];
}

export class LineShape implements Shape {
  readonly length: number;
  readonly startDirection: Vec4;
  readonly endDirection: Vec4;

  constructor(
    readonly from: Vec4,
    readonly to: Vec4,
  ) {
    const dx = to[0] - from[0];
    const dy = to[1] - from[1];
    const dz = to[2] - from[2];
    const dw = to[3] - from[3];
    const length = Math.sqrt(dx * dx + dy * dy + dz * dz + dw * dw);
    this.length = length;
    this.startDirection = this.endDirection = [dx / length, dy / length, dz / length, dw / length];
  }

  jetAt(place: number): HermiteJet {
    return { point: this.#pointAt(place), first: this.startDirection, second: ORIGIN };
  }

  chords(_from: number, to: number, _tolerance: number, _longest: number, visit: (point: Vec4) => void): void {
    visit(this.#pointAt(to));
  }

  curves(from: number, to: number): PowerCurve[] {
    return [straight(this.#pointAt(from), this.#pointAt(to))];
  }

  #pointAt(place: number): Vec4 {
    return place === this.length ? this.to : between(this.from, this.to, place / this.length);
  }
}

/** The longest chord that stays within `tolerance` of a curve whose second derivative is at most `bend`. */
export function chordLength(bend: number, tolerance: number, longest: number): number {
  return Math.min(longest, Math.sqrt((8 * tolerance) / bend));
}
