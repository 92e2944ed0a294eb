import type { AxisSettings, Settings } from '../controllers/controller.js';
import { CONTROLLERS } from '../machine/controllers.js';
import { type Axis, axesOf, axisNamesOf, type Machine, ROTARY_AXIS, withAxes } from '../machine/machine.js';
import { Refusal } from '../machine/refusal.js';

/** Controllers list their settings to three decimals, in single precision. */
const exceeds = (value: number, limit: number): boolean => value > limit + 1e-3 + 1e-6 * Math.abs(limit);

const shown = (value: number): number => Number(value.toFixed(3));

/** Refuses a profile that asks more than the controller allows, naming every cause. Gives warnings for the rest. */
export function compareProfile(machine: Machine, settings: Settings): string[] {
  const causes = [...toolCauses(machine, settings), ...geometryCauses(machine, settings)];
  for (const [axis, asked] of axesOf(machine).entries()) {
    const allowed = axis === ROTARY_AXIS ? settings.rotary : settings.axes?.[axis];
    if (allowed) causes.push(...axisCauses(asked, allowed, axis, axisNamesOf(machine)[axis], settings.softLimits));
  }
  if (causes.length === 0) return [...warningsOf(machine, settings)];
  throw new Refusal(
    `profile "${machine.name}"`,
    undefined,
    `it does not fit the controller:\n${causes.map((cause) => `  ${cause}\n`).join('')}` +
      'Correct the profile, or write a new one with `phstep init`. If a setting is wrong, change it with `phstep send`.',
  );
}

/** The controller's soft limits narrow the profile's travel, or stand in where it states none. */
export function withSoftLimits(machine: Machine, { axes, rotary, softLimits }: Settings): Machine {
  if (!axes || !softLimits) return machine;
  const narrowed = withAxes(machine, (axis, index) => within(axis, axes[index].travel));
  return machine.rotary ? { ...narrowed, rotary: within(machine.rotary, rotary?.travel) } : narrowed;
}

function within<T extends Pick<Axis, 'travel'>>(axis: T, allowed: Axis['travel']): T {
  if (!allowed) return axis;
  const [low, high] = (axis.travel ?? allowed).map((end) => Math.min(Math.max(end, allowed[0]), allowed[1]));
  return { ...axis, travel: [low, high] };
}

function* geometryCauses(machine: Machine, { axes, rotary, kinematics }: Settings): Generator<string> {
  if (!axes) return;
  if (machine.rotary && !rotary) yield 'axes.a is given, but the controller has no A as its fourth axis';
  if (machine.kinematics === 'corexy' && kinematics === 'cartesian') {
    yield 'kinematics is "corexy", but the controller is not set up for CoreXY';
  }
  if (machine.kinematics === 'corexy' && axes[0].stepsPerMm !== axes[1].stepsPerMm) {
    yield `$100 is ${axes[0].stepsPerMm} and $101 is ${axes[1].stepsPerMm}, but the controller's CoreXY needs them equal`;
  }
}

function* axisCauses(
  asked: Axis,
  allowed: AxisSettings,
  axis: number,
  name: string,
  softLimits = false,
): Generator<string> {
  const key = `axes.${name}`;
  const [per, unit] = axis === ROTARY_AXIS ? ['degree', 'degrees'] : ['mm', 'mm'];
  if (exceeds(asked.stepsPerMm, allowed.stepsPerMm) || exceeds(allowed.stepsPerMm, asked.stepsPerMm)) {
    yield `${key}.steps_per_${per} is ${asked.stepsPerMm}, but $${100 + axis} is ${allowed.stepsPerMm}`;
  }
  if (exceeds(asked.maxVelocity, allowed.maxVelocity)) {
    yield `${key}.max_velocity is ${asked.maxVelocity} ${unit}/s, but $${110 + axis} allows ${shown(allowed.maxVelocity)}` +
      ` (${shown(60 * allowed.maxVelocity)} ${unit}/min)`;
  }
  if (exceeds(asked.maxAcceleration, allowed.maxAcceleration)) {
    yield `${key}.max_acceleration is ${asked.maxAcceleration} ${unit}/s², but $${120 + axis} allows ${allowed.maxAcceleration}`;
  }
  if (!softLimits || !asked.travel || !allowed.travel) return;
  const excess = Math.max(allowed.travel[0] - asked.travel[0], asked.travel[1] - allowed.travel[1]);
  if (exceeds(excess, allowed.switchClearance ?? 0)) {
    yield `${key}.travel is [${asked.travel.join(', ')}], but $${130 + axis} allows [${allowed.travel.join(', ')}]`;
  }
}

function* toolCauses({ tool }: Machine, { laserMode, maxPower }: Settings): Generator<string> {
  if (tool.kind === 'laser' && laserMode === false) {
    yield 'tool.kind is "laser", but laser mode ($32) is off, so the beam would stay on in a hold';
  }
  if (tool.kind === 'spindle' && laserMode) {
    yield 'tool.kind is "spindle", but laser mode ($32) is on, so the spindle would stand still whenever the axes do';
  }
  if (tool.servo && laserMode) {
    yield 'tool.up and tool.down drive a servo, but laser mode ($32) is on, so it would lose its signal in each rapid';
  }
  const highest = Math.max(tool.servo?.up.power ?? 0, tool.servo?.down.power ?? 0);
  if (maxPower && exceeds(highest, maxPower)) yield `the pen needs S${highest}, but $30 allows ${maxPower}`;
  if (tool.kind !== 'pen' && maxPower && exceeds(tool.maxPower, maxPower)) {
    yield `tool.max_power is ${tool.maxPower}, but $30 allows ${maxPower}`;
  }
}

function* warningsOf(machine: Machine, settings: Settings): Generator<string> {
  const { tool, link } = machine;
  const axes = axesOf(machine);
  const { controller, maxPower, junctionDeviation } = settings;
  // The controller keeps its motors' limits itself, so such a profile is safe, but its times are wrong.
  if (!machine.kinematics && settings.kinematics === 'corexy') {
    yield 'the controller drives CoreXY belts, so it will run slower than planned. Add kinematics = "corexy" to the profile.';
  }
  const stepRate = Math.round(Math.max(...axes.map((axis) => axis.maxVelocity * axis.stepsPerMm)));
  // Only a warning, since Grbl's 32-bit ports answer as an Uno does.
  const most = CONTROLLERS[controller].stepRate ?? Infinity;
  if (stepRate > most) {
    yield `top speed needs ${stepRate} steps/s, and an Uno gives about ${most}. On an Uno, lower max_velocity.`;
  }
  if (tool.kind === 'laser' && maxPower && exceeds(maxPower, tool.maxPower)) {
    yield `tool.max_power is ${tool.maxPower}, but the laser gives its full power only at ${maxPower} ($30).`;
  }
  // The shortest line lasts dt, and keeps its speed at a joint while the deviation is a·dt²/8 or more.
  const needed = Math.max(...axes.map((axis) => axis.maxAcceleration)) / link.linesPerSecond ** 2 / 8;
  if (junctionDeviation !== undefined && junctionDeviation < needed) {
    yield `$11 is ${junctionDeviation}, so the controller will slow down in curves. Raise it to ${shown(needed + 5e-4)}.`;
  }
}
