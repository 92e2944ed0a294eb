import { stringify } from 'smol-toml';
import { AXIS_NAMES, type Axis, type Machine } from '../machine/machine.js';
import { parseMachine } from '../machine/profile.js';
import type { TrialLimits } from './commands.js';
import { Declined, problemOf } from './problem.js';

/** The profile with other values, which must be such as a profile could hold. */
export function withTrial(profile: Machine, { tolerance, axes }: TrialLimits): Machine {
  const tables = axes.map(({ maxVelocity, maxAcceleration, maxJerk }, axis) => [
    AXIS_NAMES[axis],
    { steps_per_mm: 1, max_velocity: maxVelocity, max_acceleration: maxAcceleration, max_jerk: maxJerk },
  ]);
  try {
    parseMachine(stringify({ tolerance, tool: { kind: 'pen' }, axes: Object.fromEntries(tables) }));
  } catch (error) {
    throw new Declined(problemOf(error).reason);
  }
  const axisAt = (axis: number): Axis => ({ ...profile.axes[axis], ...axes[axis] });
  return { ...profile, tolerance, axes: [axisAt(0), axisAt(1), axisAt(2)] };
}
