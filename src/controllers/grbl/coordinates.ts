import { type Vec4, withW } from '../../math/vector4.js';
import type { Setpoints } from '../../runtime/setpoints.js';
import type { Status } from '../controller.js';
import { gcodeNumber } from '../gcode-number.js';

export const AXIS_LETTERS = 'XYZA';

export const axisWords = (point: readonly (number | undefined)[]): string =>
  point.map((value, axis) => (value === undefined ? '' : AXIS_LETTERS[axis] + gcodeNumber(value))).join('');

/** X, Y, Z and A, which is 0 where it is not given. */
export const fourAxes = ([x, y, z, a = 0]: readonly number[]): Vec4 => [x, y, z, a];

export const startOf = ({ axes }: Setpoints): Vec4 => fourAxes(axes.map((column) => column[0]));

export const positionOf = ({ position, rotary }: Status): Vec4 => withW(position, rotary?.position ?? 0);

export const workOffsetOf = ({ workOffset, rotary }: Status): Vec4 => withW(workOffset, rotary?.workOffset ?? 0);
