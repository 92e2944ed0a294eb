import { helixOf } from '../job/geometry.js';
import type { Blending, MachineEvent, Move, Turn } from '../job/job.js';
import { type Limits, toolLimitsOf } from '../machine/kinematics.js';
import { type Machine, turnScaleOf } from '../machine/machine.js';
import type { Vec3 } from '../math/vector.js';
import { distance, dot, type Vec4, withW } from '../math/vector4.js';
import { asRigid } from '../shaping/shaping.js';
import { ArcShape } from './arc-shape.js';
import { CornerBlender, type Leg } from './blending/blender.js';
import type { BlendConstraints } from './blending/polyline.js';
import { budgetOf, LEAST_TOLERANCE, rapidSlackOf, smoothingLengthOf, type ToleranceBudget } from './budget.js';
import { hasSlowZ, isLevelledCut, isLevelMove } from './level.js';
import { type Piece, pieceOf } from './piece.js';
import type { PacedMove } from './raster-pacer.js';
import { LineShape, type Shape } from './shape.js';
import { splineShapesOf } from './spline-shape.js';
import { hasTravel, nearsEndOfTravel } from './travel.js';

/** The machine stops at a turn of more than 150°. */
const SHARPEST_TURN = Math.cos((150 * Math.PI) / 180);
/** A slow Z axis would hold a level cut back while it returns from its swing, so a turn of over 30° there is a stop. */
const LEVELLING_TURN = Math.cos(Math.PI / 6);
/** Points this close, in mm, are one point. */
const NO_DISTANCE = 1e-9;
/** Angles this close, in degrees, differ only by rounding. */
const NO_ANGLE = 1e-6;

/**
 * Cuts moves into legs for the corner blender, and decides at which joints the machine stops. A rotary axis is the legs'
 * fourth coordinate, w: the arc that it turns through at the profile's radius.
 */
export class PathBuilder {
  readonly #machine: Machine;
  readonly #blender: CornerBlender;
  readonly #hasTravel: boolean;
  readonly #hasSlowZ: boolean;
  readonly #limits: readonly Limits[];
  #budget: ToleranceBudget;
  #exactStop = false;
  #toolIsOn = false;
  /** The constraints for lines and for curves at the latest feed and chord error. */
  #constraints: readonly [BlendConstraints, BlendConstraints] | undefined;
  #chordError = 0;
  /** The leg that waits to learn whether the machine stops at its end, and whether the travel or G61 says so. */
  #waiting: Leg | undefined;
  #wasRigid = false;
  #stopsAtEnd = false;
  /** The end of the last shape, and the latest of the moves since then, which were all too short to count. */
  #here: Vec4 | undefined;
  #skipped: PacedMove | undefined;
  readonly #mmPerDegree: number;
  /** The rotary axis's angle at the end of the latest move. */
  #angle: number;

  constructor(machine: Machine, startAngle: number, sink: (piece: Piece) => void) {
    this.#angle = startAngle;
    this.#mmPerDegree = turnScaleOf(machine);
    this.#machine = machine;
    this.#hasTravel = hasTravel(machine);
    this.#hasSlowZ = hasSlowZ(machine);
    this.#limits = toolLimitsOf(machine);
    this.#blender = new CornerBlender(
      (curve, budget, feed, spans, stops) => sink(pieceOf(curve, budget, feed, spans, stops, this.#mmPerDegree)),
      machine.rotary !== undefined,
    );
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
    this.#here ??= this.#pointOf(move.from);
    if (move.kind !== 'line') this.#catchUp();
    const startW = this.#angle * this.#mmPerDegree;
    if (move.turn) this.#turn(move.turn);
    const end = this.#pointOf(move.to);
    if (move.kind === 'line') {
      const shape = new LineShape(this.#here, end);
      this.#skipped = move;
      if (shape.length < this.#budget.merging / 2) return;
      this.#join(shape, move);
    } else {
      const shapes =
        move.kind === 'arc' ? [new ArcShape(move, startW, end[3])] : splineShapesOf(move, startW, this.#budget.curve);
      for (const shape of shapes) this.#join(shape, move);
    }
    this.#here = end;
    this.#skipped = undefined;
  }

  /** Takes an event, at which the machine rests. */
  rest(event: MachineEvent): void {
    this.stop();
    if (event.kind === 'tool') this.#toolIsOn = event.state !== 'off';
  }

  /** Brings the machine to rest at the end of the last move. */
  stop(): void {
    this.#catchUp();
    if (this.#waiting) this.#blender.add(this.#waiting);
    this.#waiting = undefined;
  }

  #catchUp(): void {
    const move = this.#skipped;
    if (!move || !this.#here) return;
    const end = this.#pointOf(move.to);
    if (distance(this.#here, end) < NO_DISTANCE) return;
    this.#join(new LineShape(this.#here, end), move);
    this.#here = end;
  }

  #pointOf(point: Vec3): Vec4 {
    return withW(point, this.#angle * this.#mmPerDegree);
  }

  #turn({ from, to }: Turn): void {
    if (this.#mmPerDegree === 0) throw new Error('a move turns a rotary axis that the machine does not have');
    if (!(Math.abs(from - this.#angle) < NO_ANGLE))
      throw new Error(`a turn starts at ${from}°, with A at ${this.#angle}°`);
    this.#angle = to;
  }

  #join(shape: Shape, move: PacedMove): void {
    const last = this.#waiting;
    // Rounding swings outward too, so a move near an end of the travel is followed exactly, from rest to rest.
    const isRigid = this.#hasTravel && nearsEndOfTravel(move, this.#machine, this.#budget.tolerance);
    const mustStop = this.#exactStop || isRigid;
    const endsMove = this.#stopsAtEnd && !move.continues;
    const next = {
      shape,
      move,
      constraints: this.#widened(move, this.#constraintsOf(move)),
      isTight: !mustStop && this.#isTight(move),
    };
    if (last) {
      const turn = dot(last.shape.endDirection, shape.startDirection);
      const keepsDepth = this.#hasSlowZ || isLevelledCut(last.move) || isLevelledCut(move);
      const levels = keepsDepth && turn < LEVELLING_TURN && isLevelMove(last.move) !== isLevelMove(move);
      this.#blender.add(
        last,
        this.#wasRigid || isRigid || endsMove || levels || turn < SHARPEST_TURN ? undefined : next,
      );
    }
    this.#waiting = next;
    this.#wasRigid = isRigid;
    this.#stopsAtEnd = this.#exactStop;
  }

  /** An arc too tight for its feed goes faster when it may use the tolerance, as the same shape in lines does. */
  #isTight(move: Move): boolean {
    if (move.kind !== 'arc') return false;
    const { u, v, startRadius } = helixOf(move);
    const axes = [this.#limits[u], this.#limits[v]];
    return axes.some(({ maxVelocity, maxAcceleration, maxJerk }) => {
      const speed = Math.min(move.feed, maxVelocity);
      return speed ** 2 > maxAcceleration * startRadius || speed ** 3 > maxJerk * startRadius ** 2;
    });
  }

  /** A rapid with the beam off may stray further, unless that could take it past an end of the travel. */
  #widened(move: Move, constraints: BlendConstraints): BlendConstraints {
    const slack = rapidSlackOf(this.#machine, move, this.#toolIsOn);
    if (slack === 0) return constraints;
    const { tube, budget } = constraints;
    if (this.#hasTravel && nearsEndOfTravel(move, this.#machine, budget.tolerance + slack)) return constraints;
    return { ...constraints, tube: tube + slack, smoothingLength: smoothingLengthOf(tube + slack, move.feed) };
  }

  #constraintsOf(move: Move): BlendConstraints {
    const { feed } = move;
    const chordError = (move.kind === 'line' && move.chordError) || 0;
    if (this.#constraints?.[0].feed !== feed || this.#chordError !== chordError) {
      const budget = this.#budget;
      this.#chordError = chordError;
      const smoothingLength = smoothingLengthOf(budget.tolerance, feed);
      this.#constraints = [
        { tube: Math.max(budget.rounding - chordError, budget.fit), budget, smoothingLength, feed },
        { tube: budget.rounding - 2 * budget.curve, budget, smoothingLength, feed },
      ];
    }
    return this.#constraints[move.kind === 'line' ? 0 : 1];
  }
}
