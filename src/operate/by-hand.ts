import type { Controller, Coordinates, Settings } from '../controllers/controller.js';
import { gcodeNumber } from '../controllers/gcode-number.js';
import { WORK_OFFSETS } from '../job/gcode/codes.js';
import type { Setup } from '../job/job.js';
import { AXIS_NAMES, type Machine } from '../machine/machine.js';
import { Refusal } from '../machine/refusal.js';
import { minus, norm, ORIGIN, type Vec3 } from '../math/vector.js';
import { idleSetup } from './idle-setup.js';

export interface JogOptions {
  /** Whether the coordinates are a work position to go to. Otherwise they are distances. */
  readonly absolute?: boolean;
  /** Whether to stop at the end of the travel. Otherwise a jog that would leave it is refused. */
  readonly clip?: boolean;
  /** In mm/s. Half of what the axes allow, unless given. */
  readonly feed?: number;
  /** Brakes. A jog that is cut short this way still resolves. */
  readonly signal?: AbortSignal;
}

const RANGES = {
  any: { holds: () => true, words: 'within a million of zero' },
  positive: { holds: (value: number) => value > 0, words: 'above 0 and below a million' },
  nonNegative: { holds: (value: number) => value >= 0, words: 'of 0 or more, and below a million' },
};

/** Refuses a number that is out of range, before it can reach a machine. */
export function demand(
  what: string,
  name: string,
  value: number | undefined,
  range: keyof typeof RANGES = 'any',
): void {
  const { holds, words } = RANGES[range];
  if (value === undefined || (holds(value) && Math.abs(value) < 1e6)) return;
  throw new Refusal(what, undefined, `${name} cannot be ${value}. Give a number ${words}.`);
}

export function demandCoordinates(what: string, coordinates: Coordinates): void {
  for (const name of AXIS_NAMES) demand(what, name, coordinates[name]);
  if (AXIS_NAMES.every((name) => coordinates[name] === undefined)) {
    throw new Refusal(what, undefined, 'no axis is named. Give x, y or z.');
  }
}

/** The place that some coordinates name, counted from `base` or else from machine zero. It must lie within the travel. */
export function targetOf(
  what: string,
  machine: Machine,
  position: Vec3,
  coordinates: Coordinates,
  { base = ORIGIN, clip = false }: { readonly base?: Vec3; readonly clip?: boolean } = {},
): Vec3 {
  const at = (axis: number): number => {
    const value = coordinates[AXIS_NAMES[axis]];
    const wanted = value === undefined ? position[axis] : base[axis] + value;
    const [low, high] = machine.axes[axis].travel ?? [-Infinity, Infinity];
    // An axis that stands outside its travel may still come back.
    const allowed = Math.min(Math.max(wanted, Math.min(low, position[axis])), Math.max(high, position[axis]));
    if (clip || Math.abs(wanted - allowed) < 1e-9) return allowed;
    const place = `machine ${AXIS_NAMES[axis]} = ${wanted.toFixed(3)}`;
    const advice = what === 'jog' ? 'Jog less far.' : 'Give a place within it.';
    throw new Refusal(what, undefined, `${place} lies outside the travel, ${low} to ${high}. ${advice}`);
  };
  return [at(0), at(1), at(2)];
}

/** The highest speed that the axes allow in a direction. */
export const speedAlong = ({ axes }: Machine, way: Vec3): number =>
  norm(way) * Math.min(...axes.map(({ maxVelocity }, axis) => maxVelocity / Math.abs(way[axis])));

export async function jog(controller: Controller, machine: Machine, by: Coordinates, options: JogOptions) {
  demandCoordinates('jog', by);
  demand('jog', 'feed', options.feed, 'positive');
  const { position } = await idleSetup(controller);
  const base = options.absolute ? controller.status.workOffset : position;
  const to = targetOf('jog', machine, position, by, { base, clip: options.clip });
  const way = minus(to, position);
  if (norm(way) === 0) return;
  const fastest = speedAlong(machine, way);
  await controller.jog(to, Math.min(fastest, options.feed ?? fastest / 2), options.signal);
}

/** The line that starts a spindle at a speed, which is negative for reverse, or stops it at 0. */
export function spindleLine({ tool }: Machine, speed: number): string {
  demand('spindle', 'the speed', speed ?? Number.NaN);
  if (speed === 0) return 'M5';
  const refusal = (reason: string): Refusal => new Refusal('spindle', undefined, reason);
  if (tool.kind !== 'spindle')
    throw refusal(`the profile's tool is a ${tool.kind}, which is not switched on this way.`);
  if (Math.abs(speed) > tool.maxPower) throw refusal(`full speed is ${tool.maxPower}. Give that or less.`);
  return `${speed > 0 ? 'M3' : 'M4'} S${gcodeNumber(Math.abs(speed), 3)}`;
}

export type Coolant = 'flood' | 'mist' | 'off';

export function coolantLine({ mist }: Settings, coolant: Coolant): string {
  const refusal = (reason: string): Refusal => new Refusal('coolant', undefined, reason);
  if (coolant === 'mist' && mist === false) throw refusal('this controller has no mist output. Use flood.');
  const line = new Map(Object.entries({ mist: 'M7', flood: 'M8', off: 'M9' })).get(coolant);
  if (!line) throw refusal(`it cannot be "${coolant}". Give flood, mist or off.`);
  return line;
}

/** The line that puts a work offset in force. */
export function workSystemLine({ workOffsets }: Setup, name: string): string {
  const kept = WORK_OFFSETS.slice(0, Math.min(workOffsets.length, 6)).map((code) => `G${code}`);
  if (kept.includes(String(name).toUpperCase())) return name.toUpperCase();
  throw new Refusal(name, undefined, `this controller keeps no such work offset. Give one of: ${kept.join(', ')}.`);
}
