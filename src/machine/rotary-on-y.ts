import { type Machine, mmPerDegree, type RotaryAxis } from './machine.js';

/**
 * The machine with a rotary plugged into Y's driver. The controller still counts that motor in Y's mm, so the result has
 * three axes: its Y keeps the limits of both tables and the rotary's travel, and has no switch and no resonance.
 */
export function withRotaryOnY(machine: Machine, rotary: RotaryAxis): Machine {
  const [x, y, z] = machine.axes;
  const { radius, travel } = rotary;
  const yPerDegree = rotary.stepsPerDegree / y.stepsPerMm;
  // Where the surface moves further than Y, an error in Y grows alike.
  const toleranceShare = Math.min(1, yPerDegree / mmPerDegree(rotary));
  const motor = {
    stepsPerMm: y.stepsPerMm,
    maxVelocity: Math.min(y.maxVelocity, rotary.maxVelocity * yPerDegree),
    maxAcceleration: Math.min(y.maxAcceleration, rotary.maxAcceleration * yPerDegree),
    maxJerk: Math.min(y.maxJerk, rotary.maxJerk * yPerDegree),
    ...(y.invert && { invert: true }),
    ...(travel && { travel: [travel[0] * yPerDegree, travel[1] * yPerDegree] as const }),
  };
  const tolerance = machine.tolerance * toleranceShare;
  return { ...machine, tolerance, axes: [x, motor, z], rotaryOnY: { radius, yPerDegree, toleranceShare } };
}
