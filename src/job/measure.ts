import { liftsByZ, type Tool } from '../machine/machine.js';
import { nurbsBounds, nurbsLength } from '../math/nurbs.js';
import type { Box } from '../math/rational.js';
import { ORIGIN, type Vec3 } from '../math/vector.js';
import { arcJetsOf, helixOf, hypot } from './geometry.js';
import { type ArcMove, type Instruction, isMove, type Move } from './job.js';

/** The path as programmed, in mm. A turn counts into a length by its arc at the profile's radius. */
export interface PathMeasures {
  readonly feedLength: number;
  readonly rapidLength: number;
  /** The box around the feed moves. With none, it is the start point. */
  readonly bounds: Box;
  readonly end: Vec3;
  /** On a machine with a rotary axis: the range of its angle in the feed moves, and its last, in degrees. */
  readonly rotary?: { readonly min: number; readonly max: number; readonly end: number };
}

const QUARTER_TURN = Math.PI / 2;

/** A turn counts for `mmPerDegree`. Without that, it is the length in X, Y and Z. */
export function lengthOf(move: Move, mmPerDegree = 0): number {
  const { turn } = move;
  return turn ? hypot(spatialLength(move), (turn.to - turn.from) * mmPerDegree) : spatialLength(move);
}

function spatialLength(move: Move): number {
  if (move.kind === 'arc') return arcLength(move);
  if (move.kind === 'spline') return nurbsLength(move);
  const { from, to } = move;
  return hypot(to[0] - from[0], to[1] - from[1], to[2] - from[2]);
}

/** Whether a move goes straight up or down. */
export const isPlumb = ({ kind, from, to, turn }: Move): boolean =>
  kind === 'line' && !turn && to[0] === from[0] && to[1] === from[1];

/** By how much the job raises Z along a move, without what a height map adds. */
export const riseOf = ({ flatRise, from, to }: Move): number => flatRise ?? to[2] - from[2];

/** Points whose box is the move's own. */
export function extremesOf(move: Move): Vec3[] {
  if (move.kind === 'arc') return arcExtremes(move);
  if (move.kind === 'line') return [move.from, move.to];
  const { min, max } = nurbsBounds(move);
  return [min, max];
}

/** Adds up moves as they stream past. */
export class Tally {
  private feedLength = 0;
  private rapidLength = 0;
  private end: Vec3;
  private readonly min = Float64Array.of(Infinity, Infinity, Infinity);
  private readonly max = Float64Array.of(-Infinity, -Infinity, -Infinity);
  private readonly angles = { min: Infinity, max: -Infinity, end: 0 };

  /** `mmPerDegree` is 0 on a machine with no rotary axis. */
  constructor(
    private readonly start: Vec3 = ORIGIN,
    private readonly mmPerDegree = 0,
    private readonly startAngle = 0,
  ) {
    this.end = start;
    this.angles.end = startAngle;
  }

  add(move: Move): void {
    this.end = move.to;
    if (this.mmPerDegree > 0) this.addAngles(move);
    if (move.feed === Infinity) {
      this.rapidLength += lengthOf(move, this.mmPerDegree);
      return;
    }
    this.feedLength += lengthOf(move, this.mmPerDegree);
    this.include(move.from);
    this.include(move.to);
    if (move.kind !== 'line') for (const point of extremesOf(move)) this.include(point);
  }

  result(): PathMeasures {
    const { feedLength, rapidLength, end, min, max } = this;
    const corner = (p: Float64Array): Vec3 => (min[0] <= max[0] ? [p[0], p[1], p[2]] : this.start);
    const measures = { feedLength, rapidLength, bounds: { min: corner(min), max: corner(max) }, end };
    if (this.mmPerDegree === 0) return measures;
    const { angles, startAngle } = this;
    return { ...measures, rotary: { ...angles, ...(angles.min > angles.max && { min: startAngle, max: startAngle }) } };
  }

  private addAngles({ turn, feed }: Move): void {
    const { angles } = this;
    const before = angles.end;
    if (turn) angles.end = turn.to;
    if (feed === Infinity) return;
    angles.min = Math.min(angles.min, before, angles.end);
    angles.max = Math.max(angles.max, before, angles.end);
  }

  private include(point: Vec3): void {
    for (let axis = 0; axis < 3; axis++) {
      if (point[axis] < this.min[axis]) this.min[axis] = point[axis];
      if (point[axis] > this.max[axis]) this.max[axis] = point[axis];
    }
  }
}

/** What marks the work, in mm: a laser's lit moves, a servo pen's moves while it is down, and else every feed move. */
export interface CutMeasures {
  readonly cutLength: number;
  /** The box around the cuts. Missing where there are none. */
  readonly cutBounds?: Box;
  /** The range of a rotary axis's angle in the cuts. */
  readonly cutAngles?: { readonly min: number; readonly max: number };
}

/** Whether a move marks the work. A servo pen that is down draws in a rapid too. */
export function isCut({ feed, power, isProbe, isApproach }: Move, tool: Tool, isOn: boolean): boolean {
  if (isProbe || isApproach) return false;
  if (tool.servo) return isOn;
  return feed !== Infinity && (liftsByZ(tool) || (isOn && power > 0));
}

/** Adds up the cuts as instructions stream past. */
export class CutTally {
  readonly #cuts: Tally;
  #isOn = false;

  constructor(
    private readonly tool: Tool,
    mmPerDegree = 0,
    startAngle = 0,
  ) {
    this.#cuts = new Tally(ORIGIN, mmPerDegree, startAngle);
  }

  add(instruction: Instruction): void {
    if (instruction.kind === 'tool') this.#isOn = instruction.state !== 'off';
    if (!isMove(instruction)) return;
    if (isCut(instruction, this.tool, this.#isOn))
      this.#cuts.add(instruction.feed === Infinity ? { ...instruction, feed: 1 } : instruction);
    // A move that leaves no mark counts only for where it leaves A.
    else if (instruction.turn) this.#cuts.add({ ...instruction, feed: Infinity });
  }

  result(): CutMeasures {
    const { feedLength, bounds, rotary } = this.#cuts.result();
    if (feedLength === 0) return { cutLength: 0 };
    return {
      cutLength: feedLength,
      cutBounds: bounds,
      ...(rotary && { cutAngles: { min: rotary.min, max: rotary.max } }),
    };
  }
}

export function measure(instructions: Iterable<Instruction>, start?: Vec3): PathMeasures {
  const tally = new Tally(start);
  for (const instruction of instructions) if (isMove(instruction)) tally.add(instruction);
  return tally.result();
}

/** Simpson's rule. It is exact for a true helix, whose speed is constant, and rounding changes that speed very little. */
function arcLength(arc: ArcMove): number {
  const { startRadius, growth, rise } = helixOf(arc);
  const speed = (share: number): number => hypot((startRadius + share * growth) * arc.sweep, growth, rise);
  return (speed(0) + 4 * speed(0.5) + speed(1)) / 6;
}

/** The ends, and where the first and the last turn head along an axis. The turns between lie within those two. */
function arcExtremes(arc: ArcMove): Vec3[] {
  const { startAngle } = helixOf(arc);
  const jetAt = arcJetsOf(arc);
  const first = Math.ceil((startAngle + Math.min(0, arc.sweep)) / QUARTER_TURN);
  const last = Math.floor((startAngle + Math.max(0, arc.sweep)) / QUARTER_TURN);
  const points = [arc.from, arc.to];
  for (let k = first; k <= last; k = k === first + 3 ? Math.max(k + 1, last - 3) : k + 1) {
    points.push(jetAt((k * QUARTER_TURN - startAngle) / arc.sweep).point);
  }
  return points;
}
