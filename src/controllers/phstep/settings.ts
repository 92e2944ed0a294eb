import { AXIS_NAMES, type Axis, type Machine } from '../../machine/machine.js';
import { Refusal } from '../../machine/refusal.js';
import { BAUD, type BoardSettings, INPUT, STEP, TICK, TOP_SPEED } from './wire/messages.js';

/** Steps a second on each axis. It leaves the firmware's own limit some room. */
export const STEP_RATE_CEILING = 60_000;

/** What the firmware must know of a machine. Its checks are wide enough for any motion that keeps the profile. */
export function boardSettingsOf(machine: Machine): BoardSettings {
  const { axes, link, period, normallyClosed = [] } = machine;
  const refusal = (reason: string): Refusal => new Refusal(`profile "${machine.name}"`, undefined, reason);
  if (link.baud !== BAUD) throw refusal(`phstep's firmware talks at ${BAUD} baud. Remove link.baud.`);

  const limitsOf = (
    { stepsPerMm, maxVelocity, maxAcceleration }: Axis,
    axis: number,
  ): BoardSettings['axes'][number] => {
    if (maxVelocity * stepsPerMm > STEP_RATE_CEILING) {
      const most = Math.floor((100 * STEP_RATE_CEILING) / stepsPerMm) / 100;
      throw refusal(
        `phstep's firmware gives ${STEP_RATE_CEILING} steps/s at most. ` +
          `Lower axes.${AXIS_NAMES[axis]}.max_velocity to ${most}, or use fewer microsteps.`,
      );
    }
    const braking = maxAcceleration * stepsPerMm * STEP * TICK ** 2;
    // Where the period is longer than a tick, a whole period's change of speed comes at once.
    const change = 3 * braking * Math.max(1, period / TICK) + 64;
    const capped = (value: number): number => Math.max(1, Math.min(Math.floor(value), TOP_SPEED));
    return {
      speed: capped(1.01 * maxVelocity * stepsPerMm * STEP * TICK + change / 3),
      change: capped(change),
      braking: capped(braking),
    };
  };

  return {
    axes: axes.map(limitsOf),
    invertedAxes: axes.reduce((bits, { invert }, axis) => bits | (Number(invert ?? 0) << axis), 0),
    invertedInputs: normallyClosed.reduce((bits, name) => bits | INPUT[name], 0),
  };
}
