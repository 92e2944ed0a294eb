// Between machine coordinates and the motors' steps, as the firmware converts them. Without an A axis, A is always 0.
import type { Vec4 } from '../../src/math/vector4.js';
import type { FirmwareBuild } from './builds.js';
import { $, type SettingValues } from './settings.js';

export const mapAxes = (valueAt: (axis: number) => number): Vec4 => [valueAt(0), valueAt(1), valueAt(2), valueAt(3)];

export const motorsOf = (at: Vec4, { isCoreXy }: FirmwareBuild): Vec4 =>
  isCoreXy ? [at[0] + at[1], at[0] - at[1], at[2], at[3]] : at;

/** In single precision. Grbl's own CoreXY rounds X and Y before it adds them, so it uses only every other pair of steps. */
export function stepsOf(target: Vec4, settings: SettingValues, build: FirmwareBuild): Vec4 {
  const rounded = (at: Vec4): Vec4 =>
    mapAxes((axis) => nearest(Math.fround(Math.fround(at[axis]) * (settings[$.stepsPerMm + axis] ?? 0))));
  return build.hasKinematicsLayer ? rounded(motorsOf(target, build)) : motorsOf(rounded(target), build);
}

export function positionOf(steps: readonly number[], settings: SettingValues, { isCoreXy }: FirmwareBuild): Vec4 {
  const [first, second, z, a = 0] = steps;
  const counts = isCoreXy ? [(first + second) / 2, (first - second) / 2, z, a] : [first, second, z, a];
  return mapAxes((axis) => counts[axis] && counts[axis] / settings[$.stepsPerMm + axis]);
}

/** Halves round away from zero. */
const nearest = (value: number): number => (value < 0 ? 0 - Math.round(-value) : Math.round(value));
