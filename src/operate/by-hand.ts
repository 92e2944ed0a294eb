import type { Controller, Coordinates } from '../controllers/controller.js';
import { AXIS_NAMES, type Machine } from '../machine/machine.js';
import { Refusal } from '../machine/refusal.js';
import { minus, norm, type Vec3 } from '../math/vector.js';
import { idleSetup } from './prepare.js';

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

export interface ProbeOptions {
  /** Of the touch plate, in mm. Its top becomes this work height. */
  readonly thickness: number;
  /** How far down to search, in mm: 20 unless given. */
  readonly depth?: number;
  /** Of the search, in mm/s: 2 unless given. */
  readonly feed?: number;
  readonly signal?: AbortSignal;
}

/** In mm: how far the tool backs off between the two touches, and how far above the plate it ends. */
const BACK_OFF = 1;
const CLEAR = 3;
const SECOND_TOUCH_SHARE = 0.25;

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

export async function jog(controller: Controller, machine: Machine, by: Coordinates, options: JogOptions) {
  demandCoordinates('jog', by);
  demand('jog', 'feed', options.feed, 'positive');
  const { position } = await idleSetup(controller);
  const base = options.absolute ? controller.status.workOffset : position;
  const at = (axis: number): number => {
    const value = by[AXIS_NAMES[axis]];
    const wanted = value === undefined ? position[axis] : base[axis] + value;
    const [low, high] = machine.axes[axis].travel ?? [-Infinity, Infinity];
    // An axis that stands outside its travel may still come back.
    const allowed = Math.min(Math.max(wanted, Math.min(low, position[axis])), Math.max(high, position[axis]));
    if (options.clip || Math.abs(wanted - allowed) < 1e-9) return allowed;
    const place = `machine ${AXIS_NAMES[axis]} = ${wanted.toFixed(3)}`;
    throw new Refusal('jog', undefined, `${place} lies outside the travel, ${low} to ${high}. Jog less far.`);
  };
  const to: Vec3 = [at(0), at(1), at(2)];
  const way = minus(to, position);
  if (norm(way) === 0) return;
  const fastest =
    norm(way) * Math.min(...machine.axes.map(({ maxVelocity }, axis) => maxVelocity / Math.abs(way[axis])));
  await controller.jog(to, Math.min(fastest, options.feed ?? fastest / 2), options.signal);
}

/**
 * Touches twice, the second time slowly, sets the work Z from that, and backs off. Gives the machine Z of the touch.
 * `zeroAt` is the work Z that the plate's underside gets.
 */
export async function probe(controller: Controller, machine: Machine, options: ProbeOptions, zeroAt = 0) {
  const { thickness = Number.NaN, depth = 20, feed = 2, signal } = options;
  demand('probe', 'thickness', thickness, 'nonNegative');
  demand('probe', 'depth', depth, 'positive');
  demand('probe', 'feed', feed, 'positive');
  const { maxVelocity, travel: [low, high] = [-Infinity, Infinity] } = machine.axes[2];
  const [x, y, top] = (await idleSetup(controller)).position;
  if (top <= low) throw new Refusal('probe', undefined, 'Z stands at the bottom of its travel. Jog it up first.');
  const touch = (distance: number, speed: number): Promise<number> =>
    controller.probe(Math.min(distance, controller.status.position[2] - low), Math.min(speed, maxVelocity), signal);
  const rise = async (z: number): Promise<void> => {
    await controller.jog([x, y, Math.min(z, high)], maxVelocity / 2, signal);
    signal?.throwIfAborted();
  };

  await rise((await touch(depth, feed)) + BACK_OFF);
  const plate = await touch(2 * BACK_OFF, feed * SECOND_TOUCH_SHARE);
  await rise(plate + CLEAR);
  await controller.zero({ z: zeroAt + thickness + controller.status.position[2] - plate });
  return plate;
}
