// How the axes' coordinates and the motors' steps follow from each other. Each motor drives one axis.
import type { Machine } from './machine.js';

/** Where each motor stands for a position in mm. The steps are not rounded. */
export function stepsAt({ axes }: Machine, position: readonly number[]): number[] {
  return axes.map(({ stepsPerMm }, axis) => position[axis] * stepsPerMm);
}

/** The inverse of `stepsAt`. */
export function positionAt({ axes }: Machine, steps: readonly number[]): number[] {
  return axes.map(({ stepsPerMm }, motor) => steps[motor] / stepsPerMm);
}
