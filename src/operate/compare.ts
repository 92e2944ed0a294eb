import type { AxisSettings, Settings } from '../controllers/controller.js';
import { CONTROLLERS } from '../machine/controllers.js';
import { AXIS_NAMES, type Axis, type Machine } from '../machine/machine.js';
import { Refusal } from '../machine/refusal.js';

/** Controllers list their settings to three decimals, in single precision. */
const exceeds = (value: number, limit: number): boolean => value > limit + 1e-3 + 1e-6 * Math.abs(limit);

const shown = (value: number): number => Number(value.toFixed(3));

/** Refuses a profile that asks more than the controller allows, naming every cause. Gives warnings for the rest. */
export function compareProfile(machine: Machine, settings: Settings): string[] {
  const causes = [...toolCauses(machine, settings)];
  settings.axes?.forEach((allowed, axis) => {
    causes.push(...axisCauses(machine.axes[axis], allowed, axis, settings.softLimits));
  });
  if (causes.length === 0) return [...warningsOf(machine, settings)];
  throw new Refusal(
    `profile "${machine.name}"`,
    undefined,
    `it does not fit the controller:\n${causes.map((cause) => `  ${cause}\n`).join('')}` +
      'Correct the profile, or write a new one with `phstep init`. If a setting is wrong, change it with `phstep send`.',
  );
}

/** The controller's soft limits narrow the profile's travel, or stand in where it states none. */
export function withSoftLimits(machine: Machine, { axes, softLimits }: Settings): Machine {
  if (!axes || !softLimits) return machine;
  const axisOf = (axis: number): Axis => {
    const allowed = axes[axis].travel;
    if (!allowed) return machine.axes[axis];
    const [low, high] = machine.axes[axis].travel ?? allowed;
    const within = (end: number): number => Math.min(Math.max(end, allowed[0]), allowed[1]);
    return { ...machine.axes[axis], travel: [within(low), within(high)] };
  };
  return { ...machine, axes: [axisOf(0), axisOf(1), axisOf(2)] };
}

function* axisCauses(asked: Axis, allowed: AxisSettings, axis: number, softLimits = false): Generator<string> {
  const key = `axes.${AXIS_NAMES[axis]}`;
  if (exceeds(asked.stepsPerMm, allowed.stepsPerMm) || exceeds(allowed.stepsPerMm, asked.stepsPerMm)) {
    yield `${key}.steps_per_mm is ${asked.stepsPerMm}, but $${100 + axis} is ${allowed.stepsPerMm}`;
  }
  if (exceeds(asked.maxVelocity, allowed.maxVelocity)) {
    yield `${key}.max_velocity is ${asked.maxVelocity} mm/s, but $${110 + axis} allows ${shown(allowed.maxVelocity)}` +
      ` (${shown(60 * allowed.maxVelocity)} mm/min)`;
  }
  if (exceeds(asked.maxAcceleration, allowed.maxAcceleration)) {
    yield `${key}.max_acceleration is ${asked.maxAcceleration} mm/s², but $${120 + axis} allows ${allowed.maxAcceleration}`;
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

function* warningsOf({ tool, axes, link }: Machine, settings: Settings): Generator<string> {
  const { controller, maxPower, junctionDeviation } = settings;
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
