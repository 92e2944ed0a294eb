// How the axes' coordinates and the motors follow from each other. Each motor is a linear function of the axes, and has
// the limits and the steps of its entry in `axesOf`. A position has a value for X, Y and Z, and may have a fourth for A.
import { type Axis, axesOf, axisNamesOf, type Machine, mmPerDegree } from './machine.js';

export type Kinematics = Pick<Machine, 'axes' | 'rotary' | 'kinematics'>;
export type Limits = Pick<Axis, 'maxVelocity' | 'maxAcceleration' | 'maxJerk'>;

export const isCoreXy = ({ kinematics }: Pick<Machine, 'kinematics'>): boolean => kinematics === 'corexy';

/** Turns the x and y at the index `at` into CoreXY's two motors, in place. It serves for their derivatives too. */
export function mixCoreXy(values: number[] | Float64Array, at = 0): void {
  const x = values[at];
  values[at] = x + values[at + 1];
  values[at + 1] = x - values[at + 1];
}

/** The inverse of `mixCoreXy`. */
export function unmixCoreXy(values: number[] | Float64Array): void {
  mixCoreXy(values);
  values[0] /= 2;
  values[1] /= 2;
}

/** Where each motor stands for a position, or how far it goes for a displacement. In mm of belt or screw, or in degrees. */
export function motorsAt(machine: Pick<Machine, 'kinematics'>, position: ArrayLike<number>): number[] {
  const motors = Array.from(position);
  if (isCoreXy(machine)) mixCoreXy(motors);
  return motors;
}

/** The inverse of `motorsAt`. */
export function axesAt(machine: Pick<Machine, 'kinematics'>, motors: ArrayLike<number>): number[] {
  const position = Array.from(motors);
  if (isCoreXy(machine)) unmixCoreXy(position);
  return position;
}

/** The same in steps, which are not rounded. */
export function stepsAt(machine: Kinematics, position: readonly number[]): number[] {
  const axes = axesOf(machine);
  const steps = position.slice(0, axes.length);
  if (isCoreXy(machine)) mixCoreXy(steps);
  for (let motor = 0; motor < steps.length; motor++) steps[motor] *= axes[motor].stepsPerMm;
  return steps;
}

/** The inverse of `stepsAt`. */
export function positionAt(machine: Kinematics, steps: readonly number[]): number[] {
  const axes = axesOf(machine).slice(0, steps.length);
  return axesAt(
    machine,
    axes.map(({ stepsPerMm }, motor) => steps[motor] / stepsPerMm),
  );
}

/**
 * For each motor, how far the tool goes in mm while that motor alone goes one unit. Those directions are at right angles
 * to each other: CoreXY's are the two diagonals.
 */
export function mmPerUnitOf(machine: Kinematics): number[] {
  const linear = machine.axes.map((_, motor) => (isCoreXy(machine) && motor < 2 ? Math.SQRT1_2 : 1));
  return machine.rotary ? [...linear, mmPerDegree(machine.rotary)] : linear;
}

/** For each motor, the limits of the tool in mm while that motor alone turns. */
export function toolLimitsOf(machine: Kinematics): Limits[] {
  const axes = axesOf(machine);
  return mmPerUnitOf(machine).map((scale, motor) => ({
    maxVelocity: scale * axes[motor].maxVelocity,
    maxAcceleration: scale * axes[motor].maxAcceleration,
    maxJerk: scale * axes[motor].maxJerk,
  }));
}

/** The limits along a straight line. `direction` is how far each axis goes for each mm of the line. */
export function limitsAlong(machine: Kinematics, direction: readonly number[]): Limits {
  const shares = motorsAt(machine, direction);
  let [maxVelocity, maxAcceleration, maxJerk] = [Infinity, Infinity, Infinity];
  for (const [motor, axis] of axesOf(machine).entries()) {
    const share = Math.abs(shares[motor] ?? 0);
    maxVelocity = Math.min(maxVelocity, axis.maxVelocity / share);
    maxAcceleration = Math.min(maxAcceleration, axis.maxAcceleration / share);
    maxJerk = Math.min(maxJerk, axis.maxJerk / share);
  }
  return { maxVelocity, maxAcceleration, maxJerk };
}

/** The limits of one axis while the others stand still. */
export function limitsOfAxis(machine: Kinematics, axis: number): Limits {
  const direction = axesOf(machine).map((_, other) => Number(other === axis));
  return limitsAlong(machine, direction);
}

/** The highest acceleration that each of X, Y and Z can have in any motion. */
export function peakAccelerationsOf(machine: Kinematics): number[] {
  const [x, y, z] = machine.axes.map(({ maxAcceleration }) => maxAcceleration);
  return isCoreXy(machine) ? [(x + y) / 2, (x + y) / 2, z] : [x, y, z];
}

/** What to call each motor. CoreXY's carry the name of their table in the profile, which is not what they move. */
export function motorNamesOf(machine: Pick<Machine, 'rotary' | 'kinematics'>): string[] {
  const names = axisNamesOf(machine).map((name) => name.toUpperCase());
  return isCoreXy(machine) ? ['X+Y [axes.x]', 'X−Y [axes.y]', ...names.slice(2)] : names;
}
