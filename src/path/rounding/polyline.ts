import type { Vec3 } from '../../math/vector.js';
import type { Budget } from '../budget.js';

/** What a stretch of the programmed path asks of its rounding. */
export interface Terms {
  /** How far the rounded curve may stray from the polyline. */
  readonly tube: number;
  readonly budget: Budget;
  /** The length over which the path is smoothed where the tube leaves it free. */
  readonly reach: number;
  readonly feed: number;
}

/** A point of the polyline, with the rounded curve's state there. All that is not its own is of the stretch before it. */
export class Knot {
  /** The length along the polyline. */
  u = 0.5;
  x = 0.5;
  y = 0.5;
  z = 0.5;
  /** The polyline's direction. */
  tx = 0.5;
  ty = 0.5;
  tz = 0.5;
  /** The distances back and on to the vertices that end its segment. At a vertex, `after` is 0. */
  before = 0.5;
  after = 0.5;
  /** The rounded curve's offset e from the polyline, its slope e′ and its second derivative. */
  ex = 0.5;
  ey = 0.5;
  ez = 0.5;
  gx = 0.5;
  gy = 0.5;
  gz = 0.5;
  ax = 0.5;
  ay = 0.5;
  az = 0.5;
  /** The stiffness of the spring that draws the curve to this point, and the least that it may be. */
  weight = 0.5;
  slack = 0.5;
  /** The covariance of (e, e′) that the forward pass predicts. */
  p11 = 0.5;
  p12 = 0.5;
  p22 = 0.5;
  /** The deviation here as a share of the tube. */
  strain = 0.5;
  line = 0;
  power = 0.5;

  constructor(public terms: Terms) {}
}

interface Segment {
  readonly to: Vec3;
  readonly direction: Vec3;
  readonly length: number;
  readonly terms: Terms;
  readonly line: number;
  readonly power: number;
}

/** How much the gap between knots grows for each mm away from a vertex. */
const GRADING = 0.4;
/** A corner that turns by Δt is rounded over about 12·tube/|Δt| on each side, and gets four knots there. */
const CORNER_GAP = 3;

/** A window on a polyline, cut into knots that lie closer together where it turns. */
export class Polyline {
  /** The first `count` are in use; the rest wait to be used again. */
  readonly knots: Knot[] = [];
  count = 0;
  #end: Vec3 = [0, 0, 0];
  /** The last segment gets its knots once the turn at its end is known. */
  #waiting: Segment | undefined;
  #startGap = 0;

  begin(point: Vec3, terms: Terms): void {
    this.count = 0;
    this.#end = point;
    this.#startGap = terms.reach;
    const knot = this.#next(terms);
    [knot.x, knot.y, knot.z] = point;
    knot.u = knot.tx = knot.ty = knot.tz = knot.before = knot.after = 0;
  }

  lineTo(to: Vec3, terms: Terms, line: number, power: number): void {
    const dx = to[0] - this.#end[0];
    const dy = to[1] - this.#end[1];
    const dz = to[2] - this.#end[2];
    const length = Math.sqrt(dx * dx + dy * dy + dz * dz);
    if (length === 0) return;
    const segment: Segment = { to, direction: [dx / length, dy / length, dz / length], length, terms, line, power };
    if (this.#waiting) this.#cut(this.#waiting, gapAt(this.#waiting, segment));
    this.#waiting = segment;
    this.#end = to;
  }

  finish(): void {
    if (this.#waiting) this.#cut(this.#waiting, this.#waiting.terms.reach);
    this.#waiting = undefined;
  }

  /** Forgets the knots before `first`. */
  advance(first: number): void {
    const origin = this.knots[first].u;
    this.count -= first;
    for (let i = 0; i < this.count; i++) {
      const knot = this.knots[first + i];
      this.knots[first + i] = this.knots[i];
      this.knots[i] = knot;
      knot.u -= origin;
    }
  }

  #cut(segment: Segment, endGap: number): void {
    const { length, terms } = segment;
    const origin = this.knots[this.count - 1].u;
    for (let before = 0; before < length; ) {
      const left = length - before;
      const gap = Math.min(terms.reach, this.#startGap + GRADING * before, (endGap + GRADING * left) / (1 + GRADING));
      before = left < 1.4 * gap ? length : before + gap;
      this.#add(segment, origin + before, before);
    }
    this.#startGap = endGap;
  }

  #add({ to, direction, length, terms, line, power }: Segment, u: number, before: number): void {
    const gap = u - this.knots[this.count - 1].u;
    const knot = this.#next(terms);
    const after = length - before;
    knot.u = u;
    knot.tx = direction[0];
    knot.ty = direction[1];
    knot.tz = direction[2];
    knot.x = to[0] - after * knot.tx;
    knot.y = to[1] - after * knot.ty;
    knot.z = to[2] - after * knot.tz;
    knot.before = before;
    knot.after = after;
    const reachSquared = terms.reach * terms.reach;
    knot.weight = knot.slack = gap / (reachSquared * reachSquared);
    knot.line = line;
    knot.power = power;
  }

  #next(terms: Terms): Knot {
    if (this.count === this.knots.length) this.knots.push(new Knot(terms));
    const knot = this.knots[this.count++];
    knot.terms = terms;
    return knot;
  }
}

/** The gap between knots at a vertex. Short segments may together make a sharp corner, so they count as one. */
function gapAt(a: Segment, b: Segment): number {
  const tube = Math.min(a.terms.tube, b.terms.tube);
  const dx = b.direction[0] - a.direction[0];
  const dy = b.direction[1] - a.direction[1];
  const dz = b.direction[2] - a.direction[2];
  const turn = Math.sqrt(dx * dx + dy * dy + dz * dz);
  const gap = Math.min((CORNER_GAP * tube) / turn, 1.5 * a.length, 1.5 * b.length, a.terms.reach, b.terms.reach);
  return Math.max(tube, gap);
}
