import type { MachineEvent } from '../job/job.js';
import type { Machine } from '../machine/machine.js';
import { ArcLengthSampler, type Route } from '../path/arc-length-sampler.js';
import { type Piece, SPATIAL_AXES, valueAt } from '../path/piece.js';
import { arcLengthAt, LAW_ROW } from './time-law.js';

/**
 * A part of the planned motion, which can be asked for any time: the path as PH pieces, and the time law s(t) along it.
 * Power and any axis beyond X, Y and Z go with the pieces.
 *
 * Its clock counts periods from the tick before `firstTick`, so its setpoints are due at the times 1 to `ticks`.
 */
export interface TrajectorySegment extends Route {
  readonly kind: 'trajectory';
  readonly machine: Machine;
  /** Tick 0 is the job's start position. */
  readonly firstTick: number;
  readonly ticks: number;
  /** The rows of the time law (time-law.ts). */
  readonly law: Float64Array;
  /** The arc length from the job's start to where the segment's own count begins. */
  readonly distance: number;
}

export type PlanStep = TrajectorySegment | MachineEvent;

/** A segment that stands still for some ticks at the end of a piece, which lies `distance` from the job's start. */
export function standingSegment(
  machine: Machine,
  piece: Piece,
  distance: number,
  firstTick: number,
  ticks: number,
): TrajectorySegment {
  const law = new Float64Array(LAW_ROW);
  return { kind: 'trajectory', machine, firstTick, ticks, law, distance, pieces: [piece], starts: [-piece.length] };
}

export const lastTickOf = ({ firstTick, ticks }: TrajectorySegment): number => firstTick + ticks - 1;

/** Works through a plan to the last tick of its motion. */
export function lastTickIn(plan: Iterable<PlanStep>, onSegment?: () => void): number {
  let tick = 0;
  for (const step of plan) {
    if (step.kind !== 'trajectory') continue;
    tick = lastTickOf(step);
    onSegment?.();
  }
  return tick;
}

/** The tightest tolerance among a segment's pieces. */
export function toleranceOf({ pieces }: TrajectorySegment): number {
  return pieces.reduce((least, { budget }) => Math.min(least, budget.tolerance), Infinity);
}

/** Finds where a trajectory is at a given time. It allocates nothing, and is quickest when the times rise. */
export class TrajectorySampler {
  /** The position of each axis. */
  readonly point: Float64Array;
  /** One value: the arc length along the segment. */
  readonly arcLength = new Float64Array(1);
  /** Where on the path the point lies. */
  readonly path = new ArcLengthSampler({ pieces: [], starts: [] });
  #pieces: readonly Piece[] = [];
  #law: Float64Array = new Float64Array(0);
  #row = 0;

  constructor(axisCount: number) {
    this.point = new Float64Array(axisCount);
  }

  /** `row` is a row of the law near the first time that will be asked for. */
  follow(trajectory: Route & Pick<TrajectorySegment, 'law'>, row = 0): void {
    if (trajectory.pieces !== this.#pieces || row === 0) this.path.restart(trajectory);
    this.#pieces = trajectory.pieces;
    this.#law = trajectory.law;
    this.#row = row;
  }

  /** `time` is on the segment's clock, and need not be whole. */
  moveTo(time: number): void {
    const { path, point, arcLength } = this;
    const law = this.#law;
    let at = LAW_ROW * this.#row;
    while (at + LAW_ROW < law.length && law[at + LAW_ROW] <= time) at += LAW_ROW;
    while (at > 0 && law[at] > time) at -= LAW_ROW;
    this.#row = at / LAW_ROW;
    arcLength[0] = arcLengthAt(law, at, time);
    path.moveTo(arcLength, 0);
    point[0] = path.x;
    point[1] = path.y;
    point[2] = path.z;
    const { extraAxes } = this.#pieces[path.index];
    for (let i = 0; i < extraAxes.length; i++) point[SPATIAL_AXES + i] = valueAt(extraAxes[i], path.t);
  }
}
