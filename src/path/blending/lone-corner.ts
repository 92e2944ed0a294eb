// A corner between two lines that have room for its blend needs no smoother. The blend is one PH curve in closed form,
// inscribed in the corner after that has been moved outward. So it swings out by the tube's radius, and cuts in by as much.
import { dot, minus, norm, ORIGIN, plus, times, type Vec4 } from '../../math/vector4.js';
import { cornerCurve } from '../../ph/corner.js';
import type { HermiteJet, PowerCurve } from '../../ph/hermite-c2.js';
import { LineShape, type Shape } from '../shape.js';
import type { BlendConstraints } from './polyline.js';

export interface LoneCorner {
  readonly vertex: Vec4;
  /** The corner after it has been moved outward. */
  readonly apex: Vec4;
  /** How far from the vertex the blend may pass, and how far from the apex it may start and end. */
  readonly radius: number;
  readonly longestLeg: number;
}

export interface CornerBlend {
  readonly start: HermiteJet;
  /** Before and after the middle, where the next move takes over. */
  readonly halves: readonly [PowerCurve, PowerCurve];
  readonly end: HermiteJet;
}

interface Side {
  readonly shape: Shape;
  readonly constraints: BlendConstraints;
}

/** The share of the tube that the blend uses. */
const CORNER_AIM = 0.995;
/** A blend takes at most this share of a line, and of the length over which a joint may bend it. */
const LINE_SHARE = 0.48;
const EXTENT_SHARE = 0.75;
/** A corner that has room for less of its blend than this goes to the smoother, with its neighbours. */
const MIN_ROOM = 0.65;

/** The corner between two shapes, if it is a lone one. A joint may bend a shape for `extent` smoothing lengths. */
export function loneCornerOf(before: Side, after: Side, extent: number): LoneCorner | undefined {
  const [a, b] = [before.shape, after.shape];
  if (!(a instanceof LineShape && b instanceof LineShape)) return undefined;
  const tube = Math.min(before.constraints.tube, after.constraints.tube);
  // The blend is symmetric, so it cannot use a tube that is much wider on one side.
  if (Math.max(before.constraints.tube, after.constraints.tube) > 2 * tube) return undefined;
  const bent = extent * Math.min(before.constraints.smoothingLength, after.constraints.smoothingLength);
  const room = Math.min(LINE_SHARE * a.length, LINE_SHARE * b.length, EXTENT_SHARE * bent);
  const cosTurn = dot(a.endDirection, b.startDirection);
  // No blend is shorter than 4·tube/|Δt|, which settles the joints of a dense curve at once.
  if (room * room * 2 * (1 - cosTurn) < 16 * tube * tube) return undefined;

  const radius = CORNER_AIM * tube;
  const cosHalf = Math.sqrt((1 + cosTurn) / 2);
  const shift = radius / cosHalf;
  const leg = (shift + radius) / cornerCurve(cosTurn).depth;
  // The apex lies this far beyond the end of each line.
  const overhang = shift * Math.sqrt(1 - cosHalf * cosHalf);
  const share = Math.min(1, room / (leg - overhang));
  if (!(share >= MIN_ROOM)) return undefined;
  const outward = minus(a.endDirection, b.startDirection);
  const apex = plus(a.to, times(outward, (share * shift) / norm(outward)));
  return { vertex: a.to, apex, radius, longestLeg: room + share * overhang };
}

/** The largest blend in a corner, given the directions, of any length, in which the path enters and leaves its apex. */
export function blendOf({ vertex, apex, radius, longestLeg }: LoneCorner, incoming: Vec4, outgoing: Vec4): CornerBlend {
  const [a, b] = [unit(incoming), unit(outgoing)];
  const [forward, inward] = [unit(plus(a, b)), unit(minus(b, a))];
  const { along, across, arc, depth } = cornerCurve(dot(a, b));
  // The middle goes inward from the apex until it leaves the ball round the vertex.
  const toVertex = minus(vertex, apex);
  const nearest = dot(toVertex, inward);
  const deepest = nearest + Math.sqrt(radius * radius - dot(toVertex, toVertex) + nearest * nearest);
  const leg = Math.min(longestLeg, deepest / depth);
  if (!(leg * depth >= 2 * nearest - deepest)) throw new Error('a corner has no blend within the tolerance');

  const middle = plus(apex, times(inward, leg * depth));
  const hasW = a[3] !== 0 || b[3] !== 0;
  const second = {
    position: BLANK.position.slice(),
    w: hasW ? BLANK.arc.slice() : [middle[3], 0],
    arc: BLANK.arc.slice(),
  };
  const coefficientOf = (power: number, axis: number): number =>
    power === 0 ? middle[axis] : leg * (along[power] * forward[axis] + across[power] * inward[axis]);
  for (let power = 0; power < arc.length; power++) {
    second.arc[power] = leg * arc[power];
    for (let axis = 0; axis < 3; axis++) second.position[3 * power + axis] = coefficientOf(power, axis);
    if (hasW) second.w[power] = coefficientOf(power, 3);
  }
  const first = {
    position: shiftedBack(second.position, 3),
    w: hasW ? shiftedBack(second.w, 1) : second.w,
    arc: shiftedBack(second.arc, 1),
  };
  first.arc[0] = 0;
  return {
    start: { point: plus(apex, times(a, -leg)), first: a, second: ORIGIN },
    halves: [first, second],
    end: { point: plus(apex, times(b, leg)), first: b, second: ORIGIN },
  };
}

/** Copies of these hold doubles and no holes, as the tick needs. */
const BLANK = {
  position: Array.from({ length: 24 }, () => Number.NaN),
  arc: Array.from({ length: 8 }, () => Number.NaN),
};

const unit = (vector: Vec4): Vec4 => times(vector, 1 / norm(vector));

/** The coefficients of p(t − 1), for polynomials that are interleaved `stride` apart. */
function shiftedBack(coefficients: readonly number[], stride: number): number[] {
  const shifted = coefficients.slice();
  for (let low = 0; low < shifted.length; low += stride)
    for (let i = shifted.length - stride - 1; i >= low; i--) shifted[i] -= shifted[i + stride];
  return shifted;
}
