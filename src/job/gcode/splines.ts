import { plus, type Vec3 } from '../../math/vector.js';
import { LIMITS, spell } from '../limits.js';
import type { Block } from './block.js';
import { I, J, L, P, Q, X, Y, Z } from './characters.js';
import type { Context } from './context.js';

const DEFAULT_ORDER = 3;

/** A weight beyond this factor from 1 makes a curve that floating point cannot follow. */
const WEIGHT_RANGE = 1e6;

/** The control points between a G5.2 and its G5.3. */
interface OpenNurbs {
  readonly line: number;
  readonly points: Vec3[];
  readonly weights: number[];
  order: number;
}

/** LinuxCNC's splines in the XY plane: G5, G5.1, and G5.2 with G5.3. */
export class Splines {
  /** The last leg of the latest G5, which a G5 with no I and J carries on. */
  private heading: Vec3 | undefined;
  private open: OpenNurbs | undefined;

  constructor(private readonly context: Context) {}

  get isOpen(): boolean {
    return this.open !== undefined;
  }

  /** Another kind of move, or the program's end, follows. */
  cancel(): void {
    this.heading = undefined;
    if (this.open)
      this.context.cursor.refuse('this G5.2 is not closed. Add G5.3 after its last point.', this.open.line);
  }

  cubic(block: Block): void {
    const { coordinates } = this.context;
    const from = coordinates.position;
    const to = this.target(block, 'G5');
    const first = block.has(I) || block.has(J) ? this.leg(block, I, J) : this.heading;
    if (!first) this.context.cursor.refuse('this G5 follows no other, so it needs I and J. Add them.');
    const last = this.leg(block, P, Q);
    this.heading = [-last[0], -last[1], 0];
    this.cut([from, plus(from, first), plus(to, last), to]);
  }

  quadratic(block: Block): void {
    const { cursor, modes, coordinates } = this.context;
    const from = coordinates.position;
    const to = this.target(block, 'G5.1');
    const leg: Vec3 = [(block.optional(I) ?? 0) * modes.unit, (block.optional(J) ?? 0) * modes.unit, 0];
    if (leg[0] === 0 && leg[1] === 0) cursor.refuse('G5.1 has no control point. Give I or J other than zero.');
    this.cut([from, plus(from, leg), to]);
  }

  /** A line of a G5.2 block. The curve starts at the current position, whose weight is a first P with no X and Y. */
  addPoint(block: Block): void {
    const { cursor, coordinates } = this.context;
    const isFirst = !this.open;
    this.open ??= { line: cursor.line, points: [coordinates.position], weights: [1], order: DEFAULT_ORDER };
    const { points, weights } = this.open;
    const order = block.whole(L, 2, LIMITS.splineOrder);
    if (order === 2) cursor.warn('G5.2 L2 is read as L3, as LinuxCNC reads it. Use G1 for straight lines.');
    else if (order) this.open.order = order;

    if (block.has(X) !== block.has(Y)) cursor.refuse('a control point of G5.2 needs both X and Y. Add the other.');
    if (block.has(X) || block.has(Z)) {
      points.push(this.target(block, 'G5.2'));
      weights.push(this.weight(block));
    } else if (isFirst) weights[0] = this.weight(block);
    if (points.length > LIMITS.controlPoints) {
      cursor.refuse(`the curve has more than ${spell(LIMITS.controlPoints)} control points. Split it.`);
    }
  }

  close(): void {
    const { cursor } = this.context;
    if (!this.open) this.context.cursor.refuse('G5.3 has no G5.2 to close. Remove it.');
    const { points, weights, order } = this.open;
    if (points.length < order) {
      cursor.refuse(`a curve of order ${order} needs ${order} points, but has ${points.length}. Add more, or lower L.`);
    }
    this.open = undefined;
    this.cut(points, weights, order);
  }

  /** The knots are clamped, and evenly spaced between the ends. */
  private cut(points: Vec3[], weights = points.map(() => 1), order = points.length): void {
    const spans = points.length - order + 1;
    const knots: number[] = [];
    for (let k = 1 - order; k <= points.length; k++) knots.push(Math.min(Math.max(k, 0), spans));
    this.context.output.spline({ degree: order - 1, points, weights, knots });
  }

  private target(block: Block, code: string): Vec3 {
    const { cursor, modes, coordinates } = this.context;
    if (modes.normal !== 2) cursor.refuse(`${code} works only in the XY plane. Put G17 before it.`);
    if (block.has(Z)) cursor.refuse(`${code} cannot move Z. Move it on a line of its own.`);
    return coordinates.target(block);
  }

  private leg(block: Block, x: number, y: number): Vec3 {
    const { unit } = this.context.modes;
    return [block.required(x, 'G5') * unit, block.required(y, 'G5') * unit, 0];
  }

  private weight(block: Block): number {
    const weight = block.optional(P) ?? 1;
    if (weight >= 1 / WEIGHT_RANGE && weight <= WEIGHT_RANGE) return weight;
    const range = `${(1 / WEIGHT_RANGE).toFixed(6)} to ${spell(WEIGHT_RANGE)}`;
    return this.context.cursor.refuse(`the weight P${weight} is out of range. Give one from ${range}.`);
  }
}
