import type { Machine } from '../machine/machine.js';
import { AXIS_NAMES } from '../machine/machine.js';
import { parseMachine } from '../machine/profile.js';
import { Refusal } from '../machine/refusal.js';
import type { Settings } from './controller.js';

/**
 * A first profile reaches full acceleration in this many seconds. The controller's own acceleration was tuned with no
 * jerk limit at all, and a longer ramp is paid for at every corner.
 */
const JERK_TIME = 0.002;

/** In mm. It is the room for rounding corners, which makes up for keeping the acceleration limit in bends. */
const TOLERANCE = 0.03;

/** Rounded down, so that the profile never asks for more than the controller allows. */
const limit = (value: number): number => Math.floor(value * 1000 + 1e-6) / 1000;

/** The text of a machine profile that matches a controller's settings. */
export function profileOf({ controller, axes, laserMode, maxPower }: Settings, baud = 115_200): string {
  if (!axes) {
    const advice = 'Copy a profile from hardware/machines, and give it with --machine.';
    throw new Refusal('profile', undefined, `a ${controller} controller stores no settings. ${advice}`);
  }
  const tables = axes.map(
    ({ stepsPerMm, maxVelocity, maxAcceleration, travel }, axis) => `
[axes.${AXIS_NAMES[axis]}]
steps_per_mm = ${stepsPerMm}
max_velocity = ${limit(maxVelocity)} # mm/s
max_acceleration = ${limit(maxAcceleration)} # mm/s²
max_jerk = ${limit(maxAcceleration / JERK_TIME)} # mm/s³
${travel ? `travel = [${travel.join(', ')}]` : '# travel = [-200, 0]'} # mm from home
`,
  );
  return `# From the controller's settings. It knows no tolerance, jerk, safe height or spin-up time: check those.
name = "${controller}"
controller = "${controller}"
tolerance = ${TOLERANCE} # mm
period = 0.001 # s

[tool]
kind = "${laserMode ? 'laser' : 'spindle'}"
max_power = ${maxPower || 1000}
${laserMode ? '' : 'safe_height = 5 # mm above the work zero\nspin_up = 3 # s\n'}
[link]
baud = ${baud}
${tables.join('')}`;
}

export const machineOf = (settings: Settings): Machine =>
  parseMachine(profileOf(settings), "the controller's settings");
