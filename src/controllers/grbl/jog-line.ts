import type { Machine } from '../../machine/machine.js';
import { minus, norm, type Vec4, withW } from '../../math/vector4.js';
import { gcodeNumber } from '../gcode-number.js';
import { feedRatio } from '../line-lengths.js';
import type { GrblConfig } from './config-cache.js';
import { axisWords } from './coordinates.js';

/** The `$J=` line from one machine position to another at `feed` mm/s along the path. Undefined if they are the same. */
export function jogLine(
  from: Vec4,
  to: Vec4,
  feed: number,
  config: GrblConfig,
  rotary: Machine['rotary'],
): string | undefined {
  // An axis that is to stay is not named, so that the rounding of a report cannot move it.
  const words = axisWords(to.map((value, axis) => (value === from[axis] ? undefined : value)));
  if (!words) return undefined;
  const travel = minus(to, from);
  const ratio = feedRatio({ ...config.geometry, rotary }, travel);
  const share = config.hasRotaryFix && travel[3] !== 0 ? linearShareOf(from, to, config) : 1;
  return `$J=G21G90G53${words}F${gcodeNumber(60 * feed * ratio * share)}`;
}

/** A jog cannot be sent under G93. So its `F` must be the speed of X, Y and Z alone, if they take a step. */
function linearShareOf(from: Vec4, to: Vec4, { settings }: GrblConfig): number {
  const [x, y, z] = (settings.axes ?? []).map(
    ({ stepsPerMm }, axis) => (Math.round(to[axis] * stepsPerMm) - Math.round(from[axis] * stepsPerMm)) / stepsPerMm,
  );
  return Math.hypot(x, y, z) / norm(withW([x, y, z], to[3] - from[3])) || 1;
}
