import type { Controller, Coordinates, Settings, Status } from '../controllers/controller.js';
import { gcodeNumber } from '../controllers/gcode-number.js';
import { WORK_OFFSETS } from '../job/gcode/codes.js';
import type { Setup } from '../job/job.js';
import { limitsAlong } from '../machine/kinematics.js';
import { axesOf, type Machine, ROTARY_AXIS, turnScaleOf } from '../machine/machine.js';
import { Refusal } from '../machine/refusal.js';
import { axesNamedIn, NAMES, type Place, placeOf, pointOf, zeroPlaceOf } from './axes.js';
import { idleSetup } from './idle-setup.js';

export interface JogOptions {
  /** Whether the coordinates are a work position to go to. Otherwise they are distances. */
  readonly absolute?: boolean;
  /** Whether to stop at the end of the travel. Otherwise a jog that would leave it is refused. */
  readonly clip?: boolean;
  /** In mm/s, with A by its arc at the profile's radius. Half of what the axes allow, unless given. */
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

/** `owners` are what must have an A axis if that is named. */
export function demandCoordinates(
  what: string,
  coordinates: Coordinates,
  owners: { controller: Status; profile?: Machine },
): void {
  const refusal = (reason: string): Refusal => new Refusal(what, undefined, reason);
  for (const name of NAMES) demand(what, name, coordinates[name]);
  if (axesNamedIn(coordinates).length === 0) throw refusal('no axis is named. Give x, y or z.');
  if (coordinates.a === undefined) return;
  if (!owners.controller.rotary) throw refusal('the controller has no A axis. Leave a out.');
  if (owners.profile && !owners.profile.rotary)
    throw refusal('the profile has no A axis. Give one that has [axes.a], with --machine.');
}

/** The place that some coordinates name, counted from `base` or else from machine zero. It must lie within the travel. */
export function targetOf(
  what: string,
  machine: Machine,
  position: Place,
  coordinates: Coordinates,
  { base = [], clip = false }: { readonly base?: Place; readonly clip?: boolean } = {},
): Place {
  return position.map((at, axis) => {
    const value = coordinates[NAMES[axis]];
    if (value === undefined) return at;
    const wanted = (base[axis] ?? 0) + value;
    const [low, high] = axesOf(machine)[axis].travel ?? [-Infinity, Infinity];
    // An axis that stands outside its travel may still come back.
    const allowed = Math.min(Math.max(wanted, Math.min(low, at)), Math.max(high, at));
    if (clip || Math.abs(wanted - allowed) < 1e-9) return allowed;
    const place = `machine ${NAMES[axis]} = ${wanted.toFixed(3)}`;
    const advice = what === 'jog' ? 'Jog less far.' : 'Give a place within it.';
    throw new Refusal(what, undefined, `${place} lies outside the travel, ${low} to ${high}. ${advice}`);
  });
}

/** The highest speed that the motors allow on a way, in mm/s. A counts by its arc at the profile's radius. */
export function speedAlong(machine: Machine, way: Place): number {
  const [x, y, z, a = 0] = way;
  const length = Math.hypot(x, y, z, a * turnScaleOf(machine));
  return length * limitsAlong(machine, way).maxVelocity;
}

/** Moves straight with the tool off, at half of what the motors allow unless a feed is given. */
export async function jogTo(
  controller: Controller,
  machine: Machine,
  to: Place,
  { feed, signal }: JogOptions,
): Promise<void> {
  const from = placeOf(controller.status);
  const way = to.map((at, axis) => at - from[axis]);
  if (way.every((by) => by === 0)) return;
  const fastest = speedAlong(machine, way);
  const angle = way[ROTARY_AXIS] ? to[ROTARY_AXIS] : undefined;
  await controller.jog(pointOf(to), Math.min(fastest, feed ?? fastest / 2), signal, angle);
}

export async function jog(controller: Controller, machine: Machine, by: Coordinates, options: JogOptions) {
  demandCoordinates('jog', by, { controller: controller.status, profile: machine });
  demand('jog', 'feed', options.feed, 'positive');
  const position = placeOf(await idleSetup(controller));
  const base = options.absolute ? zeroPlaceOf(controller.status) : position;
  await jogTo(controller, machine, targetOf('jog', machine, position, by, { base, clip: options.clip }), options);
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
