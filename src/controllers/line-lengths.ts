// The lengths of a line, from how far it takes each axis. A fourth value is A's turn in degrees.
// A controller's planner knows no radius: it counts a degree as a mm. On CoreXY it measures the motors' travel.
import { CONTROLLERS } from '../machine/controllers.js';
import { isCoreXy } from '../machine/kinematics.js';
import { type Machine, turnScaleOf } from '../machine/machine.js';
import { norm, type Vec4 } from '../math/vector4.js';

export type Geometry = Pick<Machine, 'controller' | 'kinematics' | 'rotary'>;

export const scaleRotary = (at: Vec4, factor: number): Vec4 => [at[0], at[1], at[2], at[3] * factor];

/** The line as the controller's planner holds it. */
export const motorTravel = (machine: Geometry, travel: Vec4): Vec4 =>
  isCoreXy(machine) ? [travel[0] + travel[1], travel[0] - travel[1], travel[2], travel[3]] : travel;

/** The length that phstep's feeds refer to. */
const pathLength = (machine: Geometry, travel: Vec4): number => norm(scaleRotary(travel, turnScaleOf(machine)));

/** The speed of the controller's planner for each mm/s along the path. */
export const plannerSpeedRatio = (machine: Geometry, travel: Vec4): number =>
  norm(motorTravel(machine, travel)) / pathLength(machine, travel) || 1;

/** The `F` under G94 for each mm/min along the path. */
export function feedRatio(machine: Geometry, travel: Vec4): number {
  if (CONTROLLERS[machine.controller].feedIsOfMotors) return plannerSpeedRatio(machine, travel);
  return norm(travel) / pathLength(machine, travel) || 1;
}
