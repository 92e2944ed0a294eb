import { feedAt } from '../job/feed-law.js';
import { isCoreXy, mixCoreXy } from '../machine/kinematics.js';
import { ROTARY_AXIS } from '../machine/machine.js';
import type { Route } from '../path/arc-length-sampler.js';
import { isStraight, type Piece } from '../path/piece.js';
import { withRoom } from './columns.js';
import type { PlanLimits } from './limits.js';

/** The fewest cells of a curved piece. Fewer miss the peaks of its curvature, which then have to be repaired. */
const MIN_CURVE_CELLS = 5;
/** A straight piece has nothing between its nodes to miss, so its cells last this many times as long. */
const LINE_CELL_FACTOR = 2;
/** However slowly it is run, a piece gets no more than this many cells, but for the shorter ones at its ends. */
const MAX_CELLS = 48;
/** A cell is at most this share longer than its neighbour. */
const GROWTH = 0.8;
/** The share by which a feed law may change over a cell, unless the cell is passed in `cellTime`. */
const LAW_CHANGE = 0.01;
/** A chord of length c sags by κc²/8. Less than 8 leaves room for the curvature to vary along it. */
const SAG_DIVISOR = 6.5;
/** A curve may start or end with σ = 0, where only its neighbourhood has a direction. */
const END_MARGIN = 1e-7;

/**
 * A window on the path, cut at nodes into cells that take about the same time. Cell `i` runs from node `i` to the next,
 * within one piece. The first cell after a rest and the last before one each span the build-up of acceleration.
 */
export class PathGrid implements Route {
  readonly pieces: Piece[] = [];
  readonly starts: number[] = [];
  readonly motorCount: number;
  /** The number of nodes. */
  count = 0;
  /** The arc length at each node. */
  s: Float64Array = new Float64Array(0);
  /** For each node and motor, the first and second derivative of its position by arc length. */
  tangent: Float64Array = new Float64Array(0);
  curvature: Float64Array = new Float64Array(0);
  /** The maximum-velocity curve: the highest squared speed at a node that the motors and any feed law allow. */
  maxV2: Float64Array = new Float64Array(0);
  /** The squared feed of the cell that ends at a node. */
  feedV2: Float64Array = new Float64Array(0);
  readonly #limits: PlanLimits;
  readonly #isCoreXy: boolean;
  /** The square of A's mm for each degree, or 0 on a machine without it. */
  readonly #rotaryMetric: number;
  /** Twice the highest acceleration: the most that the squared speed gains in a mm. */
  readonly #maxGain: number;
  /** At the last node: the parameter, the parametric speed, and a bound on the squared speed that can be reached. */
  #t = Number.NaN;
  #sigma = Number.NaN;
  #reachedV2 = Number.NaN;

  constructor(limits: PlanLimits) {
    this.#limits = limits;
    this.motorCount = limits.velocity.length;
    this.#isCoreXy = isCoreXy(limits.machine);
    this.#rotaryMetric = limits.metric[ROTARY_AXIS] ?? 0;
    this.#maxGain = 2 * Math.max(...limits.acceleration.map((most, motor) => most * Math.sqrt(limits.metric[motor])));
  }

  /** Cuts a piece into cells. `next` follows it; without one, the machine comes to rest at its end. */
  add(piece: Piece, next?: Piece): void {
    const cellTime = this.#limits.cellTime * (isStraight(piece) ? LINE_CELL_FACTOR : 1);
    const last = this.pieces.length - 1;
    const start = last < 0 ? 0 : this.starts[last] + this.pieces[last].length;
    const end = start + piece.length;
    const maxStep = isStraight(piece) ? 1 : 1 / MIN_CURVE_CELLS;
    this.starts.push(start);
    this.pieces.push(piece);

    // The parameter at which the last cell before a rest starts, and the length of the cell that follows there.
    let tEnd = 1;
    let endLength: number;
    if (next) {
      endLength = next.length / MIN_CURVE_CELLS;
      if (next.feed !== piece.feed)
        endLength = Math.min(endLength, Math.min(next.feed, piece.feed) * this.#limits.cellTime);
    } else {
      endLength = this.#rampLength(piece, 1);
      tEnd -= Math.min(1 / MIN_CURVE_CELLS, endLength / this.#sigma);
    }

    if (this.count <= 1) {
      const ramp = this.#rampLength(piece, 0);
      this.count = this.#reachedV2 = 0;
      this.#addNode(piece, 0);
      this.#addNode(piece, Math.min(1 / MIN_CURVE_CELLS, ramp / this.#sigma));
    } else {
      this.#t = 0;
      this.#sigma = piece.arc[1];
    }

    while (this.#t < tEnd) {
      const { s, count } = this;
      const speed = Math.sqrt(Math.min(this.#reachedV2, piece.feed * piece.feed));
      const graded = Math.min(
        (1 + GROWTH) * Math.max(s[count - 1] - s[count - 2], this.#minLength(end)),
        Math.max(endLength, this.#minLength(end)) + (GROWTH * Math.max(0, end - s[count - 1])) / (1 + GROWTH),
      );
      const sigma = Math.abs(this.#sigma);
      const slowStep = piece.feedTable ? steadyLengthOf(piece, s[count - 1] - start) / sigma : 1 / MAX_CELLS;
      const step = Math.min(maxStep, graded / sigma, Math.max((speed * cellTime) / sigma, slowStep));
      const cells = Math.ceil((tEnd - this.#t) / step - 1e-6);
      this.#addNode(piece, cells > 1 ? this.#t + (tEnd - this.#t) / cells : tEnd);
    }
    if (!next) this.#addNode(piece, 1);
  }

  /** Forgets the nodes before `first` and the pieces that end before it. Arc lengths then count from there. */
  advance(first: number): void {
    const { s, starts, motorCount, count } = this;
    const origin = s[first];
    let gone = 0;
    while (gone + 1 < starts.length && starts[gone + 1] <= origin) gone++;
    this.pieces.splice(0, gone);
    starts.splice(0, gone);
    for (let i = 0; i < starts.length; i++) starts[i] -= origin;
    for (const column of [this.tangent, this.curvature]) column.copyWithin(0, motorCount * first, motorCount * count);
    for (const column of [this.maxV2, this.feedV2]) column.copyWithin(0, first, count);
    this.count -= first;
    for (let i = 0; i < this.count; i++) s[i] = s[first + i] - origin;
  }

  clear(): void {
    this.count = this.pieces.length = this.starts.length = 0;
  }

  /** Grading stops at cells that even a crawl passes in a small part of a period, or that rounding would blur. */
  #minLength(s: number): number {
    return Math.max((this.#limits.crawl * this.#limits.machine.period) / 8, 1e-11 * s);
  }

  /** The length over which acceleration builds up at an end of a piece, from rest and at full jerk. */
  #rampLength(piece: Piece, t: number): number {
    const { velocity, acceleration, jerk, machine } = this.#limits;
    const at = this.motorCount * this.count;
    this.#sample(piece, t);
    let [maxSpeed, maxAcceleration, maxJerk] = [feedOn(piece, t * piece.length), Infinity, Infinity];
    for (let motor = 0; motor < this.motorCount; motor++) {
      const share = Math.abs(this.tangent[at + motor]);
      maxSpeed = Math.min(maxSpeed, velocity[motor] / share);
      maxAcceleration = Math.min(maxAcceleration, acceleration[motor] / share);
      maxJerk = Math.min(maxJerk, jerk[motor] / share);
    }
    const time = Math.min(maxAcceleration / maxJerk, Math.sqrt(maxSpeed / maxJerk));
    const length = (Math.min(maxJerk * time, maxSpeed / time) * Math.max(time, machine.period / 4) ** 2) / 6;
    // The quickest move that is too short to reach either limit has come a twelfth of its way by then.
    return Math.max(1e-9 * piece.length, Math.min(length || Infinity, piece.length / 12));
  }

  #addNode(piece: Piece, t: number): void {
    const { velocity, acceleration, jerk, metric, machine } = this.#limits;
    const { motorCount } = this;
    const node = this.count;
    this.#sample(piece, t);
    const { s, tangent, curvature } = this;
    this.count++;

    // The reciprocal of the squared speed, so that a motor that stands still needs no special case.
    let slowness = 0;
    let curvatureSquared = 0;
    for (let motor = 0, at = motorCount * node; motor < motorCount; motor++, at++) {
      const share = tangent[at] / velocity[motor];
      slowness = Math.max(slowness, share * share);
      // Above this speed, no acceleration along the path suits both of two motors.
      for (let other = 0, near = at - motor; other < motor; other++, near++) {
        const turn = Math.abs(curvature[at] * tangent[near] - curvature[near] * tangent[at]);
        const room = acceleration[motor] * Math.abs(tangent[near]) + acceleration[other] * Math.abs(tangent[at]);
        if (turn > slowness * room) slowness = turn / room;
      }
      curvatureSquared += metric[motor] * curvature[at] * curvature[at];
    }
    // In a bend the acceleration turns with the path, which is a jerk of κ²v³ against the travel.
    let turningJerk = 0;
    for (let motor = 0, at = motorCount * node; motor < motorCount; motor++, at++)
      turningJerk = Math.max(turningJerk, (curvatureSquared * Math.abs(tangent[at])) / jerk[motor]);
    if (turningJerk * turningJerk > slowness * slowness * slowness) slowness = Math.cbrt(turningJerk * turningJerk);
    const maxCentripetal = (SAG_DIVISOR * piece.budget.tick) / (machine.period * machine.period);
    if (piece.feedTable)
      slowness = Math.max(slowness, feedOn(piece, s[node] - this.starts[this.starts.length - 1]) ** -2);
    const maxV2 = 1 / Math.max(slowness, Math.sqrt(curvatureSquared) / maxCentripetal);
    this.maxV2[node] = maxV2;
    this.feedV2[node] = piece.feed * piece.feed;
    if (node === 0) return;
    s[node] = Math.max(s[node - 1], s[node]);
    this.#reachedV2 = Math.min(maxV2, this.feedV2[node], this.#reachedV2 + this.#maxGain * (s[node] - s[node - 1]));
  }

  /** Writes the arc length and the derivatives at a parameter of the last piece into the place of the next node. */
  #sample({ position, arc, extraAxes }: Piece, exactT: number): void {
    const node = this.count;
    if (node >= this.s.length) this.#makeRoom(node + 1);
    const { tangent, curvature } = this;
    let s = 0;
    for (let i = arc.length - 1; i >= 0; i--) s = s * exactT + arc[i];
    this.s[node] = this.starts[this.starts.length - 1] + s;
    this.#t = exactT;

    const t = Math.min(1 - END_MARGIN, Math.max(END_MARGIN, exactT));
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
    let da = 0;
    let dda = 0;
    if (extraAxes.length > 0) {
      const angle = extraAxes[0];
      for (let power = angle.length - 1; power > 0; power--) {
        dda = dda * t + da;
        da = da * t + power * angle[power];
      }
    }
    // By the chain rule, dr/ds = r′/σ and d²r/ds² = (r″ − r′σ′/σ)/σ².
    const weighted = this.#rotaryMetric * da;
    this.#sigma = Math.sqrt(dx * dx + dy * dy + dz * dz + weighted * da);
    const scale = 1 / Math.max(this.#sigma, 1e-30);
    const growth = (dx * ddx + dy * ddy + dz * ddz + weighted * dda) * scale * scale;
    const at = this.motorCount * node;
    tangent[at] = dx * scale;
    curvature[at] = (ddx - growth * dx) * scale * scale;
    tangent[at + 1] = dy * scale;
    curvature[at + 1] = (ddy - growth * dy) * scale * scale;
    tangent[at + 2] = dz * scale;
    curvature[at + 2] = (ddz - growth * dz) * scale * scale;
    if (this.motorCount > ROTARY_AXIS) {
      tangent[at + ROTARY_AXIS] = da * scale;
      curvature[at + ROTARY_AXIS] = (dda - growth * da) * scale * scale;
    }
    if (this.#isCoreXy) {
      mixCoreXy(tangent, at);
      mixCoreXy(curvature, at);
    }
  }

  #makeRoom(count: number): void {
    this.s = withRoom(this.s, count);
    this.maxV2 = withRoom(this.maxV2, count);
    this.feedV2 = withRoom(this.feedV2, count);
    this.tangent = withRoom(this.tangent, this.motorCount * count);
    this.curvature = withRoom(this.curvature, this.motorCount * count);
  }
}

const feedOn = ({ feed, feedTable }: Piece, along: number): number => (feedTable ? feedAt(feedTable, along) : feed);

/** A length from a place on a piece over which its feed law changes little. */
function steadyLengthOf(piece: Piece, along: number): number {
  const feed = feedOn(piece, along);
  let length = piece.length / (2 * MAX_CELLS);
  while (Math.abs(feedOn(piece, along + length) - feed) > LAW_CHANGE * feed) length /= 2;
  return length;
}
