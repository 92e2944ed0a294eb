import type { Move } from '../job/job.js';
import { extremesOf } from '../job/measure.js';
import { AXIS_NAMES, type Axis, axesOf, type Machine, mmPerDegree } from '../machine/machine.js';
import { Refusal } from '../machine/refusal.js';

/** Coordinates that differ by less than this, in mm, differ only by rounding. */
export const TRAVEL_EPSILON = 1e-6;

export const hasTravel = (machine: Machine): boolean => axesOf(machine).some((axis) => axis.travel);

export function withoutTravel(machine: Machine): Machine {
  const free = ({ travel, ...axis }: Axis): Axis => axis;
  const [x, y, z] = machine.axes;
  const rotary = machine.rotary && { rotary: { ...machine.rotary, travel: undefined } };
  return { ...machine, axes: [free(x), free(y), free(z)], ...rotary };
}

/** It keeps the `fact` apart from the advice, which is of no use offline. */
export class OutOfTravel extends Refusal {
  constructor(
    file: string,
    line: number,
    readonly fact: string,
  ) {
    super(file, line, `${fact}. Move the work zero or the job, or mend the travel in the profile.`);
  }
}

/** Refuses a move that leaves the travel. One that starts outside may come back. */
export function checkTravel(move: Move, { axes, rotary }: Machine, file: string): void {
  const check = (name: string, unit: string, start: number, value: number, travel: Axis['travel']): void => {
    if (!travel) return;
    const [low, high] = travel;
    if (value >= Math.min(low, start) - TRAVEL_EPSILON && value <= Math.max(high, start) + TRAVEL_EPSILON) return;
    const reach = `${name.toUpperCase()} would reach ${Number(value.toFixed(4))}${unit}`;
    throw new OutOfTravel(file, move.line, `${reach}, outside the machine's travel of ${low} to ${high}`);
  };
  for (const point of extremesOf(move))
    for (const [axis, name] of AXIS_NAMES.entries())
      check(name, ' mm', move.from[axis], point[axis], axes[axis].travel);
  if (move.turn) check('a', '°', move.turn.from, move.turn.to, rotary?.travel);
}

/** Whether a move runs along an axis to within `margin` mm of an end of its travel, so that rounding it might pass that end. */
export function nearsEndOfTravel(move: Move, { axes, rotary }: Machine, margin: number): boolean {
  const nears = (values: readonly number[], travel: Axis['travel'], by: number): boolean => {
    const [low, high] = [Math.min(...values), Math.max(...values)];
    return travel !== undefined && high > low && (low < travel[0] + by || high > travel[1] - by);
  };
  const { turn } = move;
  if (turn && rotary && nears([turn.from, turn.to], rotary.travel, margin / mmPerDegree(rotary))) return true;
  const extremes = extremesOf(move);
  return axes.some(
    ({ travel }, axis) =>
      travel &&
      nears(
        extremes.map((point) => point[axis]),
        travel,
        margin,
      ),
  );
}
