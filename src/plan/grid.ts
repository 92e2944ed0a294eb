import type { Route } from '../path/arc-length-sampler.js';
import type { Piece } from '../path/piece.js';
import { withRoom } from './columns.js';
import type { Limits } from './limits.js';

/** The fewest cells of a piece. Fewer miss the peaks of its curvature, which then have to be repaired. */
const LEAST_CELLS = 5;
/** Each node's unit tangent r′ and curvature vector r″, by arc length. */
export const SHAPE_SIZE = 6;
/** A chord of length c sags by κc²/8. Less than 8 leaves room for the curvature to vary along it. */
const SAG_DIVISOR = 6.5;
/** Turning may take this share of the jerk limit. The rest is for changes of speed. */
const TURNING_JERK = 0.95;
/**
 * Braking into a corner takes back part of the jerk that the growing curvature gives, and so does speeding out of it.
 * So the plan first tries for this many times the jerk that a steady speed would allow, and repairs what fails.
 */
const JERK_CAP_FACTOR = 2;

/** A window on the path, cut at nodes into short cells. Cell `i` runs from node `i` to the next. */
export class PathGrid implements Route {
  readonly pieces: Piece[] = [];
  readonly starts: number[] = [];
  count = 0;
  /** The arc length. */
  s: Float64Array = new Float64Array(0);
  shape: Float64Array = new Float64Array(0);
  /** The highest squared speed that is worth trying at the node. */
  maxV2: Float64Array = new Float64Array(0);
  /** The highest jerk, as a share of what turning may take, that a steady 1 mm/s has on any axis beside the node. */
  pathJerk: Float64Array = new Float64Array(0);
  readonly #limits: Limits;
  /** The parameter to which the last piece has been cut. */
  #t = 1;
  /** The parametric speed at the last node, and the highest squared speed that can be reached there. */
  #sigma = Number.NaN;
  #reached = 0;

  constructor(limits: Limits) {
    this.#limits = limits;
  }

  add(piece: Piece): void {
    const last = this.pieces.length - 1;
    this.starts.push(last < 0 ? 0 : this.starts[last] + this.pieces[last].length);
    this.pieces.push(piece);
    this.#t = 0;
    this.#sigma = piece.arc[1];
    if (this.count > 0) return;
    this.#makeRoom(1);
    this.#sample(piece);
    this.#reached = 0;
  }

  /** Cuts the last piece until it ends, which returns true, or until the grid has `most` nodes. */
  cut(most: number): boolean {
    const { acceleration, cellTime, crawl } = this.#limits;
    const piece = this.pieces[this.pieces.length - 1];
    const end = this.starts[this.starts.length - 1] + piece.length;
    const push = 2 * Math.max(acceleration[0], acceleration[1], acceleration[2]);
    const slowest = Math.max(crawl, (push * cellTime) / 4);
    // The machine may have to start from rest here, so what is left of a piece gets as many cells as a whole one.
    const longest = (1 - this.#t) / LEAST_CELLS;
    this.#makeRoom(most);
    while (this.#t < 1 && this.count < most) {
      const last = this.count - 1;
      const maxV2 = Math.min(this.maxV2[last], piece.feed * piece.feed);
      const likely = piece.stops ? Math.min(this.#reached, push * Math.abs(end - this.s[last])) : this.#reached;
      const speed = Math.sqrt(Math.min(maxV2, Math.max(likely, slowest * slowest)));
      const step = Math.min(longest, (speed * cellTime) / Math.abs(this.#sigma));
      const cells = Math.ceil((1 - this.#t) / step - 1e-6);
      this.#t = cells > 1 ? this.#t + (1 - this.#t) / cells : 1;
      this.#sample(piece);
      this.#limitJerk(last, piece);
      this.#reached = Math.min(this.maxV2[last + 1], this.#reached + push * (this.s[last + 1] - this.s[last]));
    }
    return this.#t === 1;
  }

  /** The highest squared speed whose jerk could be held through a node. */
  steadyAt(node: number): number {
    return 1 / Math.cbrt(this.pathJerk[node] ** 2);
  }

  /** Forgets the nodes before `first` and the pieces that end before `origin`, from which lengths then count. */
  advance(first: number, origin: number): void {
    const { s, starts } = this;
    let gone = 0;
    while (gone + 1 < starts.length && starts[gone + 1] < origin) gone++;
    this.pieces.splice(0, gone);
    starts.splice(0, gone);
    for (let i = 0; i < starts.length; i++) starts[i] -= origin;
    this.shape.copyWithin(0, SHAPE_SIZE * first, SHAPE_SIZE * this.count);
    this.maxV2.copyWithin(0, first, this.count);
    this.pathJerk.copyWithin(0, first, this.count);
    this.count -= first;
    for (let i = 0; i < this.count; i++) s[i] = s[first + i] - origin;
  }

  clear(): void {
    this.count = this.pieces.length = this.starts.length = 0;
  }

  #makeRoom(count: number): void {
    this.s = withRoom(this.s, count);
    this.shape = withRoom(this.shape, SHAPE_SIZE * count);
    this.maxV2 = withRoom(this.maxV2, count);
    this.pathJerk = withRoom(this.pathJerk, count);
  }

  /** Adds the node at the present parameter. */
  #sample({ position, arc, feed, budget }: Piece): void {
    const { shape } = this;
    const node = this.count++;
    const at = SHAPE_SIZE * node;
    let s = 0;
    for (let i = arc.length - 1; i >= 0; i--) s = s * this.#t + arc[i];
    this.s[node] = Math.max(node > 0 ? this.s[node - 1] : 0, this.starts[this.starts.length - 1] + s);

    // A curve may start or end with σ = 0, where only its neighbourhood has a direction.
    const t = Math.min(1 - 1e-7, Math.max(1e-7, this.#t));
    let dx = 0;
    let dy = 0;
    let dz = 0;
    let ddx = 0;
    let ddy = 0;
    let ddz = 0;
    for (let i = position.length - 3, power = i / 3; i > 0; i -= 3, power--) {
      ddx = ddx * t + dx;
      ddy = ddy * t + dy;
      ddz = ddz * t + dz;
      dx = dx * t + power * position[i];
      dy = dy * t + power * position[i + 1];
      dz = dz * t + power * position[i + 2];
    }
    this.#sigma = Math.sqrt(dx * dx + dy * dy + dz * dz);
    const scale = 1 / Math.max(this.#sigma, 1e-30);
    const forward = (dx * ddx + dy * ddy + dz * ddz) * scale * scale;
    shape[at] = dx * scale;
    shape[at + 1] = dy * scale;
    shape[at + 2] = dz * scale;
    shape[at + 3] = (ddx - forward * dx) * scale * scale;
    shape[at + 4] = (ddy - forward * dy) * scale * scale;
    shape[at + 5] = (ddz - forward * dz) * scale * scale;

    const { velocity, acceleration, jerk, crawl, machine } = this.#limits;
    let maxV2 = feed * feed;
    let curvatureSquared = 0;
    for (let axis = 0; axis < 3; axis++) {
      const tangent = shape[at + axis];
      const bend = Math.abs(shape[at + 3 + axis]);
      const most = velocity[axis] * velocity[axis];
      if (maxV2 === Infinity || maxV2 * tangent * tangent > most) maxV2 = most / (tangent * tangent);
      if (maxV2 * bend > acceleration[axis]) maxV2 = acceleration[axis] / bend;
      curvatureSquared += bend * bend;
    }
    const mostTurning = (SAG_DIVISOR * budget.tick) / (machine.period * machine.period);
    if (maxV2 * maxV2 * curvatureSquared > mostTurning * mostTurning) maxV2 = mostTurning / Math.sqrt(curvatureSquared);
    // Round a steady bend the acceleration turns with the path, which is a jerk of κ²v³ against the travel.
    for (let axis = 0; axis < 3; axis++) {
      const utilisation = (curvatureSquared * Math.abs(shape[at + axis])) / (TURNING_JERK * jerk[axis]);
      if (utilisation * utilisation * maxV2 * maxV2 * maxV2 > 1) maxV2 = Math.cbrt(1 / (utilisation * utilisation));
    }
    this.pathJerk[node] = 0;
    this.maxV2[node] = Math.max(maxV2 === Infinity ? 0 : maxV2, Math.min(crawl, feed) ** 2);
  }

  /** At a constant speed v the jerk is r‴v³. */
  #limitJerk(cell: number, { feed }: Piece): void {
    const { shape, maxV2, pathJerk } = this;
    const { jerk, crawl, machine } = this.#limits;
    const at = SHAPE_SIZE * cell + 3;
    // Setpoints see no detail that is much shorter than a tick.
    const tickLength = Math.sqrt(Math.min(maxV2[cell], maxV2[cell + 1])) * machine.period;
    const length = Math.max(this.s[cell + 1] - this.s[cell], tickLength / 8);
    let utilisation = 0;
    for (let axis = 0; axis < 3; axis++) {
      utilisation = Math.max(
        utilisation,
        Math.abs(shape[at + SHAPE_SIZE + axis] - shape[at + axis]) / (length * TURNING_JERK * jerk[axis]),
      );
    }
    for (let node = cell; node <= cell + 1; node++) {
      pathJerk[node] = Math.max(pathJerk[node], utilisation);
      const v2 = maxV2[node];
      if (utilisation * utilisation * v2 * v2 * v2 > JERK_CAP_FACTOR * JERK_CAP_FACTOR)
        maxV2[node] = Math.min(
          v2,
          Math.max(Math.cbrt((JERK_CAP_FACTOR / utilisation) ** 2), Math.min(crawl, feed) ** 2),
        );
    }
  }
}
