import { CONTROLLERS, PIXEL_RATE_32_BIT } from '../machine/controllers.js';
import type { Machine, Tool } from '../machine/machine.js';
import { AXIS_NAMES } from '../machine/machine.js';
import { parseMachine } from '../machine/profile.js';
import { Refusal } from '../machine/refusal.js';
import type { AxisSettings, Settings } from './controller.js';

const SERVO_KEYS = `# If a servo lifts the pen, and not Z, give its two lines of G-code:
# up = "M3 S30"
# down = "M3 S90"
# settle = 0.2 # s
`;

/**
 * A first profile reaches full acceleration in this many seconds. The controller's own acceleration was tuned with no
 * jerk limit at all, and a longer ramp is paid for at every corner.
 */
const JERK_TIME = 0.002;

/** In mm. It is the room for rounding corners, which makes up for keeping the acceleration limit in bends. */
const TOLERANCE = 0.03;

/** Far less than a laser's own power wanders. It is used only in rows that the controller cannot take at their feed. */
const POWER_TOLERANCE = 0.02;

/** In mm. It takes about 2.5% off a job of small outlines. */
const RAPID_TOLERANCE = 0.5;

const LASER_KEYS = `power_tolerance = ${POWER_TOLERANCE} # of a pixel's power; 0 keeps every grey
rapid_tolerance = ${RAPID_TOLERANCE} # mm that a rapid between two cuts may swing wide, with the beam off
`;

const COREXY_KEY = 'kinematics = "corexy" # axes.x limits the motor x + y, and axes.y the motor x − y\n';

/** The bits on a serial line for a `G1` line with three axes and a feed, and the lines a second that are of use. */
const [LINE_BITS, MOST_LINES] = [320, 1000];

/** Rounded down, so that the profile never asks for more than the controller allows. */
const limit = (value: number): number => Math.floor(value * 1000 + 1e-6) / 1000;

/** What the profile of a controller that stores no settings starts from: slow, and too few steps for most machines. */
const PLACEHOLDER_AXIS = { stepsPerMm: 80, maxVelocity: 5, maxAcceleration: 20 };

/** What a profile needs that no controller knows. */
export interface ProfileChoices {
  readonly baud?: number;
  readonly tool?: Tool['kind'];
  /** Of the work on a rotary axis, in mm. Without it, `[axes.a]` is written as a comment. */
  readonly radius?: number;
}

/** The text of a machine profile that matches a controller's settings. */
export function profileOf(settings: Settings, { baud = 115_200, tool, radius }: ProfileChoices = {}): string {
  const { controller, axes, rotary, kinematics, laserMode, maxPower } = settings;
  if (!axes) {
    const advice = 'Write a profile with phstep init, and give it with --machine.';
    throw new Refusal('profile', undefined, `a ${controller} controller stores no settings. ${advice}`);
  }
  if (!tool && laserMode === undefined) {
    const advice = 'Write a profile with phstep init --tool laser, spindle or pen, and give it with --machine.';
    throw new Refusal('profile', undefined, `the controller does not say what tool it drives ($32). ${advice}`);
  }
  const kind = tool ?? (laserMode ? 'laser' : 'spindle');
  const tables = axes.map(
    (axis, index) => `
[axes.${AXIS_NAMES[index]}]
steps_per_mm = ${axis.stepsPerMm}
${limitKeysOf(axis, 'mm')}${axis.travel ? `travel = [${axis.travel.join(', ')}]` : '# travel = [-200, 0]'} # mm from home
`,
  );
  if (rotary) tables.push(rotaryTableOf(rotary, radius));
  else if (radius !== undefined) {
    throw new Refusal('--radius', undefined, 'the controller has no A as its fourth axis. Leave the option out.');
  }
  return `# From the controller's settings. It knows no tolerance, jerk, safe height or spin-up time: check those.
name = "${controller}"
controller = "${controller}"
tolerance = ${TOLERANCE} # mm
period = 0.001 # s
${kinematics === 'corexy' ? COREXY_KEY : ''}
[tool]
kind = "${kind}"
max_power = ${maxPower || 1000}
${kind === 'laser' ? LASER_KEYS : 'safe_height = 5 # mm above the work zero\nspin_up = 3 # s\n'}${kind === 'pen' ? SERVO_KEYS : ''}
[link]
baud = ${baud}
${paceKeysOf(settings, baud, kind).join('')}${tables.join('')}`;
}

const limitKeysOf = (
  { maxVelocity, maxAcceleration }: AxisSettings,
  unit: string,
): string => `max_velocity = ${limit(maxVelocity)} # ${unit}/s
max_acceleration = ${limit(maxAcceleration)} # ${unit}/s²
max_jerk = ${limit(maxAcceleration / JERK_TIME)} # ${unit}/s³
`;

function rotaryTableOf(axis: AxisSettings, radius?: number): string {
  const table = `[axes.a]
steps_per_degree = ${axis.stepsPerMm}
${limitKeysOf(axis, 'degrees')}radius = ${radius ?? '?'} # mm from the axis, where the tolerance holds
${axis.travel ? `travel = [${axis.travel.join(', ')}] # degrees from home\n` : ''}`;
  if (radius !== undefined) return `\n${table}`;
  return `\n# To drive the controller's A axis, give the radius of the work and remove each first #.\n${table.replace(/^(?=.)/gm, '# ')}`;
}

/** How fast a G-code controller takes lines. One that plans further ahead than its kind's 8-bit boards is a 32-bit port. */
function paceKeysOf({ controller, plannerBlocks }: Settings, baud: number, tool: Tool['kind']): string[] {
  const usual = CONTROLLERS[controller];
  if (usual.protocol !== 'gcode') return [];
  const is32Bit = !usual.stepRate || (plannerBlocks ?? 0) > usual.plannerBlocks;
  const lines = is32Bit
    ? [`lines_per_second = ${Math.max(10, Math.min(MOST_LINES, Math.floor(baud / LINE_BITS)))}\n`]
    : [];
  if (tool !== 'laser') return lines;
  return [
    ...lines,
    `pixels_per_second = ${is32Bit ? PIXEL_RATE_32_BIT : usual.pixelRate}\n`,
    `planner_blocks = ${plannerBlocks ?? usual.usualPlannerBlocks}\n`,
  ];
}

/** A profile for phstep's firmware, for its owner to fill in. As a pen, a drawing switches no tool on. */
export function blankProfile(tool: Tool['kind'] = 'pen'): string {
  const axes = [PLACEHOLDER_AXIS, PLACEHOLDER_AXIS, PLACEHOLDER_AXIS] as const;
  return profileOf({ controller: 'phstep', axes }, { tool }).replace(
    /^#.*/,
    "# The board stores no settings, so these are placeholders. Set the tool's kind, and each axis's steps and limits.",
  );
}

export const machineOf = (settings: Settings): Machine =>
  parseMachine(profileOf(settings), "the controller's settings");
