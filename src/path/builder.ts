import { helixOf } from '../job/geometry.js';
import type { Blending, Move } from '../job/job.js';
import type { Machine } from '../machine/machine.js';
import { distance, dot, type Vec3 } from '../math/vector.js';
import { asRigid } from '../shaping/shaping.js';
import { ArcShape } from './arc-shape.js';
import { CornerBlender } from './blending/corner-blender.js';
import type { BlendConstraints } from './blending/polyline.js';
import { budgetOf, LEAST_TOLERANCE, smoothingTime, type ToleranceBudget } from './budget.js';
import { hasSlowZ, isLevelMove } from './level.js';
import { type Piece, pieceOf, valueAt } from './piece.js';
import type { PacedMove } from './raster-pacer.js';
import { LineShape, type Shape } from './shape.js';
import { splineShapesOf } from './spline-shape.js';
import { hasTravel, nearsEndOfTravel } from './travel.js';

/** The machine stops at a turn of more than 150°. */
const SHARPEST_TURN = Math.cos((150 * Math.PI) / 180);
/** A slow Z axis all but stops at a turn of more than 30°, so a level cut that starts there may as well start from rest. */
const LEVELLING_TURN = Math.cos(Math.PI / 6);
/** How far from a joint, in smoothing lengths, a long move may be bent. The rest of it is followed as it is. */
const BLEND_EXTENT = 4;
/** The least smoothing length, in tolerances: even the slowest job gets curves, not polygons. */
const MIN_SMOOTHING_LENGTH = 10;
/** Points this close, in mm, are one point. */
const NO_DISTANCE = 1e-9;

/** A shape that waits to learn whether the machine stops at its end. */
interface Waiting {
  readonly shape: Shape;
  readonly move: PacedMove;
  readonly constraints: BlendConstraints;
  readonly exactStop: boolean;
}

/** Joins moves into a path: the middle of each long move is followed exactly, and all around the joints is rounded. */
export class PathBuilder {
  readonly #machine: Machine;
  readonly #sink: (piece: Piece) => void;
  readonly #blender: CornerBlender;
  readonly #hasTravel: boolean;
  readonly #hasSlowZ: boolean;
  #budget: ToleranceBudget;
  #exactStop = false;
  /** The constraints for lines and for curves at the latest feed. */
  #constraints: readonly [BlendConstraints, BlendConstraints] | undefined;
  #waiting: Waiting | undefined;
  #isAtRest = true;
  /** Whether the motion since the last stop is planned without a slow Z axis. */
  #isLevel = false;
  /** The end of the last shape, and the latest of the moves since then, which were all too short to count. */
  #here: Vec3 | undefined;
  #skipped: PacedMove | undefined;

  constructor(machine: Machine, sink: (piece: Piece) => void) {
    this.#machine = machine;
    this.#sink = sink;
    this.#hasTravel = hasTravel(machine);
    this.#hasSlowZ = hasSlowZ(machine);
    this.#blender = new CornerBlender(sink);
    this.#budget = budgetOf(machine);
  }

  blend({ exactStop, tolerance = this.#machine.tolerance, unshaped }: Blending): void {
    const budget = budgetOf(unshaped ? asRigid(this.#machine) : this.#machine, Math.max(tolerance, LEAST_TOLERANCE));
    // The acceleration that a flexible frame is planned with can change only at rest.
    if (budget.frame !== this.#budget.frame) this.stop();
    this.#exactStop = exactStop || tolerance < LEAST_TOLERANCE;
    this.#budget = budget;
    this.#constraints = undefined;
  }

  add(move: PacedMove): void {
    this.#here ??= move.from;
    if (move.kind === 'line') {
      const shape = new LineShape(this.#here, move.to);
      this.#skipped = move;
      if (shape.length < this.#budget.merging / 2) return;
      this.#join(shape, move);
    } else {
      this.#catchUp();
      const shapes = move.kind === 'arc' ? [new ArcShape(move)] : splineShapesOf(move, this.#budget.curve);
      for (const shape of shapes) this.#join(shape, move);
    }
    this.#here = move.to;
    this.#skipped = undefined;
  }

  /** Brings the machine to rest at the end of the last move. */
  stop(): void {
    this.#catchUp();
    if (this.#waiting) this.#follow(this.#waiting, true);
    this.#waiting = undefined;
  }

  #catchUp(): void {
    const move = this.#skipped;
    if (!move || !this.#here || distance(this.#here, move.to) < NO_DISTANCE) return;
    this.#join(new LineShape(this.#here, move.to), move);
    this.#here = move.to;
  }

  #join(shape: Shape, move: PacedMove): void {
    const last = this.#waiting;
    // Rounding swings outward too, so a move near an end of the travel is followed exactly, from rest to rest.
    const isRigid = this.#hasTravel && nearsEndOfTravel(move, this.#machine, this.#budget.tolerance);
    const isLevel = this.#hasSlowZ && isLevelMove(move);
    if (last) {
      const turn = dot(last.shape.endDirection, shape.startDirection);
      const changesPace = isLevel !== this.#isLevel && (this.#isLevel || turn < LEVELLING_TURN);
      this.#follow(last, last.exactStop || isRigid || changesPace || turn < SHARPEST_TURN);
    }
    if (this.#isAtRest) this.#isLevel = isLevel;
    this.#waiting = { shape, move, constraints: this.#constraintsOf(move), exactStop: this.#exactStop || isRigid };
  }

  #follow(waiting: Waiting, stops: boolean): void {
    const { shape, constraints } = waiting;
    const bent = BLEND_EXTENT * constraints.smoothingLength;
    const head = this.#isAtRest ? 0 : bent;
    const tail = stops ? 0 : bent;
    if (shape.length < 1.25 * (head + tail) || this.#isTight(waiting)) {
      if (this.#isAtRest) this.#blender.begin(shape.jetAt(0).point, constraints);
      this.#round(waiting, 0, shape.length);
      if (stops) this.#blender.finish();
    } else {
      if (!this.#isAtRest) {
        this.#round(waiting, 0, head);
        this.#blender.finish(shape.jetAt(head));
      }
      this.#followExactly(waiting, head, shape.length - tail, stops);
      if (!stops) {
        const jet = shape.jetAt(shape.length - tail);
        this.#blender.begin(jet.point, constraints, jet);
        this.#round(waiting, shape.length - tail, shape.length);
      }
    }
    this.#isAtRest = stops;
  }

  /** An arc too tight for its feed goes faster when it may use the tolerance, as the same shape in lines does. */
  #isTight({ move, exactStop }: Waiting): boolean {
    if (move.kind !== 'arc' || exactStop) return false;
    const { u, v, startRadius } = helixOf(move);
    const axes = [this.#machine.axes[u], this.#machine.axes[v]];
    return axes.some((axis) => Math.min(move.feed, axis.maxVelocity) ** 2 > axis.maxAcceleration * startRadius);
  }

  #round({ shape, move, constraints }: Waiting, from: number, to: number): void {
    shape.chords(from, to, constraints.budget.curve, constraints.smoothingLength, (end) =>
      this.#blender.lineTo(end, constraints, move.line, move.power, move.jobFeed ?? move.feed),
    );
  }

  #followExactly({ shape, move, constraints: { budget } }: Waiting, from: number, to: number, stops: boolean): void {
    const curves = shape.curves(from, to, budget.curve);
    curves.forEach((curve, index) => {
      const spans = [valueAt(curve.arc, 1), move.line, move.power, move.jobFeed ?? move.feed];
      this.#sink(pieceOf(curve, budget, move.feed, spans, stops && index === curves.length - 1));
    });
  }

  #constraintsOf({ kind, feed }: Move): BlendConstraints {
    if (this.#constraints?.[0].feed !== feed) {
      const budget = this.#budget;
      const { tolerance, rounding, curve } = budget;
      const speed = Math.min(feed, Math.max(...this.#machine.axes.map((axis) => axis.maxVelocity)));
      const smoothingLength = Math.max(
        speed * smoothingTime(this.#machine, tolerance),
        MIN_SMOOTHING_LENGTH * tolerance,
      );
      this.#constraints = [
        { tube: rounding, budget, smoothingLength, feed },
        { tube: rounding - 2 * curve, budget, smoothingLength, feed },
      ];
    }
    return this.#constraints[kind === 'line' ? 0 : 1];
  }
}
