import { dot, minus, type Vec4 } from '../../math/vector4.js';
import type { HermiteJet, PowerCurve } from '../../ph/hermite-c2.js';
import { type CurveSink, straight, valueAt } from '../piece.js';
import type { PacedMove } from '../raster-pacer.js';
import type { Shape } from '../shape.js';
import { blendOf, type LoneCorner, loneCornerOf } from './lone-corner.js';
import type { BlendConstraints } from './polyline.js';
import { Smoother } from './smoother.js';

/** How far from a joint, in smoothing lengths, a long move may be bent. The rest of it is followed as it is. */
const BLEND_EXTENT = 4;
/** A leg is followed exactly between its bent ends only if it is this many times as long as they are. */
const LONG = 1.25;

/** A line between lone corners that is shorter than this many smoothing lengths runs straight from blend to blend. */
const LEANING_LENGTH = 2;

/** One line, arc or spline of a move, with the constraints on its blending. */
export interface Leg {
  readonly shape: Shape;
  readonly move: PacedMove;
  readonly constraints: BlendConstraints;
  /** Whether it is smoothed from end to end, however long it is. */
  readonly isTight: boolean;
}

/** A leg and the joint at its end. That is a lone corner or a stop, or else it is left to the smoother. */
interface BlendLink {
  readonly leg: Leg;
  readonly stops: boolean;
  readonly corner: LoneCorner | undefined;
}

/** A lone corner whose blend waits for the direction in which the path leaves it. */
interface OpenCorner {
  readonly corner: LoneCorner;
  readonly before: Leg;
  /** Where the output ends so far: a point from which a straight line follows, or the smoother's distance along `before`. */
  readonly reached: Vec4 | number;
}

/**
 * Joins legs into PH pieces with continuous curvature. The middle of a long leg is followed exactly. A lone corner gets
 * its blend in closed form, and all other joints are smoothed together.
 */
export class CornerBlender {
  readonly #sink: CurveSink;
  readonly #smoother: Smoother;
  /** The previous link, held back since its corner may yet go to the smoother, and whether its joint must go there. */
  #latest: BlendLink | undefined;
  #needsSmoother = false;
  #open: OpenCorner | undefined;
  #isAtRest = true;

  constructor(sink: CurveSink, hasW: boolean) {
    this.#sink = sink;
    this.#smoother = new Smoother(sink, hasW);
  }

  /** Takes a leg and the one that follows it. Without `next`, the machine stops at its end. */
  add(leg: Leg, next?: Leg): void {
    const latest = this.#latest;
    const corner = next && loneCornerOf(leg, next, BLEND_EXTENT);
    const needsSmoother = next !== undefined && !corner;
    // A closed-form blend would leave the smoother too little room, so the smoother takes both ends of a short leg.
    const isShort = leg.shape.length < 2 * LONG * BLEND_EXTENT * leg.constraints.smoothingLength;
    if (latest) this.#follow(isShort && needsSmoother ? { ...latest, corner: undefined } : latest);
    const link = { leg, stops: !next, corner: isShort && this.#needsSmoother ? undefined : corner };
    this.#latest = next && link;
    this.#needsSmoother = needsSmoother;
    if (!next) this.#follow(link);
  }

  #follow({ leg, stops, corner }: BlendLink): void {
    const { shape, constraints } = leg;
    const bent = BLEND_EXTENT * constraints.smoothingLength;
    const head = this.#isAtRest ? 0 : bent;
    const tail = stops ? 0 : bent;
    const isShort = shape.length < LONG * (head + tail) || leg.isTight;
    const open = this.#open;
    this.#open = undefined;

    const leans = shape.length < LEANING_LENGTH * constraints.smoothingLength;
    if (leans && (open || (this.#isAtRest && corner)) && (corner || stops)) {
      // The line stays straight, and runs from the outward swing of one corner to that of the next.
      const end = corner?.apex ?? shape.jetAt(shape.length).point;
      const start = open ? this.#turn(open, leg, end).point : shape.jetAt(0).point;
      if (corner) this.#open = { corner, before: leg, reached: start };
      else this.#emit(straight(start, end), leg, true);
    } else {
      let reached = 0;
      if (open) {
        const jet = this.#turn(open, leg);
        reached = placeOf(jet.point, shape);
        this.#smoother.begin(shape.jetAt(reached).point, constraints, jet);
      } else if (this.#isAtRest && isShort) this.#smoother.begin(shape.jetAt(0).point, constraints);
      if (!isShort) {
        if (head > 0) this.#smoothInto(shape.jetAt(head), leg, reached, head);
        reached = shape.length - tail;
        const curves = shape.curves(head, reached, constraints.budget.curve);
        for (const curve of curves) this.#emit(curve, leg, stops && curve === curves.at(-1));
        if (!stops) this.#smoother.begin(shape.jetAt(reached).point, constraints, shape.jetAt(reached));
      }
      if (corner) this.#open = { corner, before: leg, reached };
      else if (isShort || !stops) this.#smooth(leg, reached, shape.length);
      if (isShort && stops) this.#smoother.finish();
    }
    this.#isAtRest = stops;
  }

  /** Goes on to the end of a lone corner's blend, which leaves towards `target` or else along the leg `after`. */
  #turn({ corner, before, reached }: OpenCorner, after: Leg, target?: Vec4): HermiteJet {
    const isStraight = typeof reached !== 'number';
    const incoming = isStraight ? minus(corner.apex, reached) : before.shape.endDirection;
    const outgoing = target ? minus(target, corner.apex) : after.shape.startDirection;
    const { start, halves, end } = blendOf(corner, incoming, outgoing);
    if (isStraight) this.#emit(straight(reached, start.point), before);
    else this.#smoothInto(start, before, reached, placeOf(start.point, before.shape));
    this.#emit(halves[0], before);
    this.#emit(halves[1], after);
    return end;
  }

  #smoothInto(jet: HermiteJet, leg: Leg, from: number, to: number): void {
    this.#smooth(leg, from, to);
    this.#smoother.finish(jet);
  }

  #smooth({ shape, move, constraints }: Leg, from: number, to: number): void {
    shape.chords(from, to, constraints.budget.curve, constraints.smoothingLength, (end) =>
      this.#smoother.lineTo(end, constraints, move.line, move.power, move.jobFeed ?? move.feed),
    );
  }

  #emit(curve: PowerCurve, { move, constraints }: Leg, stops = false): void {
    const spans = [valueAt(curve.arc, 1), move.line, move.power, move.jobFeed ?? move.feed];
    this.#sink(curve, constraints.budget, move.feed, spans, stops);
  }
}

/** The distance along a line to the foot of the perpendicular from a point. */
const placeOf = (point: Vec4, line: Shape): number => dot(minus(point, line.jetAt(0).point), line.startDirection);
