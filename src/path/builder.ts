import { helixOf } from '../job/geometry.js';
import type { Blending, Move } from '../job/job.js';
import type { Machine } from '../machine/machine.js';
import { distance, dot, type Vec3 } from '../math/vector.js';
import { asRigid } from '../shaping/shaping.js';
import { ArcShape } from './arc-shape.js';
import { CornerBlender, type Leg } from './blending/blender.js';
import type { BlendConstraints } from './blending/polyline.js';
import { budgetOf, LEAST_TOLERANCE, smoothingLengthOf, type ToleranceBudget } from './budget.js';
import { hasSlowZ, isLevelMove } from './level.js';
import type { Piece } from './piece.js';
import type { PacedMove } from './raster-pacer.js';
import { LineShape, type Shape } from './shape.js';
import { splineShapesOf } from './spline-shape.js';
import { hasTravel, nearsEndOfTravel } from './travel.js';

/** The machine stops at a turn of more than 150°. */
const SHARPEST_TURN = Math.cos((150 * Math.PI) / 180);
/** A slow Z axis all but stops at a turn of more than 30°, so a level cut that starts there may as well start from rest. */
const LEVELLING_TURN = Math.cos(Math.PI / 6);
const CACHED_FEEDS = 16;
/** Points this close, in mm, are one point. */
const NO_DISTANCE = 1e-9;

/** Cuts moves into legs for the corner blender, and decides at which joints the machine stops. */
export class PathBuilder {
  readonly #machine: Machine;
  readonly #blender: CornerBlender;
  readonly #hasTravel: boolean;
  readonly #hasSlowZ: boolean;
  /** The machine whose tolerance is shared out, and the budget of its fastest move. */
  #budgeted: Machine;
  #budget: ToleranceBudget;
  #exactStop = false;
  /** For each of the latest feeds, the constraints for lines and for curves. */
  readonly #constraints = new Map<number, readonly [BlendConstraints, BlendConstraints]>();
  /** The leg that waits to learn whether the machine stops at its end, and whether it must. */
  #waiting: Leg | undefined;
  #mustStop = false;
  /** Whether the motion since the last stop is planned without a slow Z axis. */
  #isLevel = false;
  /** The end of the last shape, and the latest of the moves since then, which were all too short to count. */
  #here: Vec3 | undefined;
  #skipped: PacedMove | undefined;

  constructor(machine: Machine, sink: (piece: Piece) => void) {
    this.#machine = this.#budgeted = machine;
    this.#hasTravel = hasTravel(machine);
    this.#hasSlowZ = hasSlowZ(machine);
    this.#blender = new CornerBlender(sink);
    this.#budget = budgetOf(machine);
  }

  blend({ exactStop, tolerance = this.#machine.tolerance, unshaped }: Blending): void {
    const budgeted = unshaped ? asRigid(this.#machine) : this.#machine;
    const budget = budgetOf(budgeted, Math.max(tolerance, LEAST_TOLERANCE));
    // The acceleration that a flexible frame is planned with can change only at rest.
    if (budget.frame !== this.#budget.frame) this.stop();
    this.#exactStop = exactStop || tolerance < LEAST_TOLERANCE;
    this.#budget = budget;
    this.#budgeted = budgeted;
    this.#constraints.clear();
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
    if (this.#waiting) this.#blender.add(this.#waiting);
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
    const mustStop = this.#exactStop || isRigid;
    const next = { shape, move, constraints: this.#constraintsOf(move), isTight: !mustStop && this.#isTight(move) };
    let stops = true;
    if (last) {
      const turn = dot(last.shape.endDirection, shape.startDirection);
      const changesPace = isLevel !== this.#isLevel && (this.#isLevel || turn < LEVELLING_TURN);
      stops = this.#mustStop || isRigid || changesPace || turn < SHARPEST_TURN;
      this.#blender.add(last, stops ? undefined : next);
    }
    if (stops) this.#isLevel = isLevel;
    this.#waiting = next;
    this.#mustStop = mustStop;
  }

  /** An arc too tight for its feed goes faster when it may use the tolerance, as the same shape in lines does. */
  #isTight(move: Move): boolean {
    if (move.kind !== 'arc') return false;
    const { u, v, startRadius } = helixOf(move);
    const axes = [this.#machine.axes[u], this.#machine.axes[v]];
    return axes.some((axis) => Math.min(move.feed, axis.maxVelocity) ** 2 > axis.maxAcceleration * startRadius);
  }

  #constraintsOf({ kind, feed }: Move): BlendConstraints {
    let constraints = this.#constraints.get(feed);
    if (!constraints) {
      const budget = budgetOf(this.#budgeted, this.#budget.tolerance, feed);
      const smoothingLength = smoothingLengthOf(budget.tolerance, feed);
      constraints = [
        { tube: budget.rounding, budget, smoothingLength, feed },
        { tube: budget.rounding - 2 * budget.curve, budget, smoothingLength, feed },
      ];
      if (this.#constraints.size === CACHED_FEEDS) this.#constraints.clear();
      this.#constraints.set(feed, constraints);
    }
    return constraints[kind === 'line' ? 0 : 1];
  }
}
