// Axes by number: X, Y and Z from 0, and then A. A place is a list of their coordinates, in mm and degrees.
import type { Coordinates, Status } from '../controllers/controller.js';
import { WORK_OFFSETS } from '../job/gcode/codes.js';
import type { CoordinateFrame, Setup } from '../job/job.js';
import { AXIS_NAMES } from '../machine/machine.js';
import type { Vec3 } from '../math/vector.js';

export type Place = readonly number[];

export const NAMES = [...AXIS_NAMES, 'a'] as const;
export const LINEAR_AXES: readonly number[] = [...AXIS_NAMES.keys()];
export const ALL_AXES: readonly number[] = [...NAMES.keys()];

export const axisNames = (axes: readonly number[]): string => axes.map((axis) => NAMES[axis].toUpperCase()).join(', ');

/** One axis of one work offset, such as `G55 Z`. */
export type Zero = string;
export const zerosIn = (offset: number, axes: readonly number[]): Zero[] =>
  axes.map((axis) => `G${WORK_OFFSETS[offset]} ${axisNames([axis])}`);

export const axesNamedIn = (coordinates: Coordinates): number[] =>
  ALL_AXES.filter((axis) => coordinates[NAMES[axis]] !== undefined);

export const coordinatesOn = (axes: readonly number[], value: (axis: number) => number): Coordinates =>
  Object.fromEntries(axes.map((axis) => [NAMES[axis], value(axis)]));

export const pointOf = ([x, y, z]: Place): Vec3 => [x, y, z];

/** Where the machine stands, with A if the controller has it. */
export const placeOf = ({ position, rotary }: Status | Setup): Place =>
  rotary ? [...position, rotary.position] : position;

/** The same for the work zero. */
export const zeroPlaceOf = ({ workOffset, rotary }: Status): Place =>
  rotary ? [...workOffset, rotary.workOffset] : workOffset;

export const originOf = ({ origin, rotaryOrigin = 0 }: CoordinateFrame): Place => [...origin, rotaryOrigin];

/** The sum on all four axes. An A that is missing counts as 0. */
export const shifted = (place: Place, by: Place, factor = 1): Place =>
  ALL_AXES.map((axis) => (place[axis] ?? 0) + factor * (by[axis] ?? 0));
