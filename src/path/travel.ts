import type { Move } from '../job/job.js';
import { extremesOf } from '../job/measure.js';
import { AXIS_NAMES, type Axis, type Machine } from '../machine/machine.js';
import { Refusal } from '../machine/refusal.js';

/** Coordinates that differ by less than this, in mm, differ only by rounding. */
export const TRAVEL_EPSILON = 1e-6;

export const hasTravel = ({ axes }: Machine): boolean => axes.some((axis) => axis.travel);

export function withoutTravel(machine: Machine): Machine {
  const free = ({ travel, ...axis }: Axis): Axis => axis;
  const [x, y, z] = machine.axes;
  return { ...machine, axes: [free(x), free(y), free(z)] };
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
export function checkTravel(move: Move, { axes }: Machine, file: string): void {
  for (const point of extremesOf(move)) {
    axes.forEach(({ travel }, axis) => {
      const [value, start] = [point[axis], move.from[axis]];
      if (
        !travel ||
        (value >= Math.min(travel[0], start) - TRAVEL_EPSILON && value <= Math.max(travel[1], start) + TRAVEL_EPSILON)
      )
        return;
      const reach = `${AXIS_NAMES[axis].toUpperCase()} would reach ${Number(value.toFixed(4))} mm`;
      throw new OutOfTravel(file, move.line, `${reach}, outside the machine's travel of ${travel[0]} to ${travel[1]}`);
    });
  }
}

/** Whether a move runs along an axis to within `margin` of an end of its travel, so that rounding it might pass that end. */
export function nearsEndOfTravel(move: Move, { axes }: Machine, margin: number): boolean {
  const extremes = extremesOf(move);
  return axes.some(({ travel }, axis) => {
    if (!travel) return false;
    const values = extremes.map((point) => point[axis]);
    const [low, high] = [Math.min(...values), Math.max(...values)];
    return high > low && (low < travel[0] + margin || high > travel[1] - margin);
  });
}
