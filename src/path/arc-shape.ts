import { arcJetsOf, type Helix, helixOf, hypot } from '../job/geometry.js';
import type { ArcMove } from '../job/job.js';
import { type Vec4, withW } from '../math/vector4.js';
import type { HermiteJet, PowerCurve } from '../ph/hermite-c2.js';
import { type CurvePoint, fitPieces } from './fit.js';
import { byArcLength } from './piece.js';
import { chordLength, type Shape } from './shape.js';

/** One PH piece follows an arc of this many radians to about 1e-9 of its radius. */
const WIDEST_PIECE = Math.PI / 8;

/** An arc or a helix, whose radius and w may change evenly with its angle. */
export class ArcShape implements Shape {
  readonly length: number;
  readonly startDirection: Vec4;
  readonly endDirection: Vec4;
  readonly #move: ArcMove;
  readonly #helix: Helix;
  readonly #jets: ReturnType<typeof arcJetsOf>;
  readonly #startW: number;
  readonly #endW: number;

  constructor(move: ArcMove, startW: number, endW: number) {
    this.#startW = startW;
    this.#endW = endW;
    this.#move = move;
    this.#helix = helixOf(move);
    this.#jets = arcJetsOf(move);
    const { startRadius, growth, rise } = this.#helix;
    this.length = hypot((startRadius + growth / 2) * move.sweep, growth, hypot(rise, endW - startW));
    this.startDirection = this.jetAt(0).first;
    this.endDirection = this.jetAt(this.length).first;
  }

  jetAt(place: number): HermiteJet {
    const { velocity, acceleration } = this.#jets(place / this.length);
    const first = withW(velocity, this.#endW - this.#startW);
    return byArcLength({ point: this.#pointAt(place), first, second: withW(acceleration, 0) });
  }

  chords(from: number, to: number, tolerance: number, longest: number, visit: (point: Vec4) => void): void {
    const { startRadius, growth } = this.#helix;
    const turn = Math.abs(this.#move.sweep);
    const bend = (turn * ((startRadius + Math.max(0, growth)) * turn + 2 * Math.abs(growth))) / this.length ** 2;
    const count = Math.ceil((to - from) / chordLength(bend, tolerance, Math.min(longest, this.length / turn)));
    for (let i = 1; i < count; i++) visit(this.#pointAt(from + ((to - from) * i) / count));
    visit(this.#pointAt(to));
  }

  curves(from: number, to: number, tolerance: number): PowerCurve[] {
    const curves: PowerCurve[] = [];
    const count = Math.ceil((Math.abs(this.#move.sweep) * (to - from)) / this.length / WIDEST_PIECE) || 1;
    const parameterAt = (part: number): number => (part === count ? to : from + ((to - from) * part) / count);
    const guide = {
      locate: (part: number, probe: CurvePoint): void => {
        probe.u = parameterAt(part);
        [probe.x, probe.y, probe.z, probe.w] = this.#pointAt(probe.u);
      },
      jetAt: (part: number): HermiteJet => this.jetAt(parameterAt(part)),
    };
    for (let part = 0; part < count; part++) fitPieces(guide, part, part + 1, tolerance, (curve) => curves.push(curve));
    return curves;
  }

  /** The ends are the move's own, with no rounding. */
  #pointAt(place: number): Vec4 {
    if (place === 0) return withW(this.#move.from, this.#startW);
    if (place === this.length) return withW(this.#move.to, this.#endW);
    const share = place / this.length;
    return withW(this.#jets(share).point, this.#startW + share * (this.#endW - this.#startW));
  }
}
