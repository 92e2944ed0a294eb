import type { Vec3 } from '../../../math/vector.js';
import type { Toolpath } from '../../../profile/trace/toolpath.js';
import type { Visits } from '../../picture.js';

/** The last row that starts at or before `time`, or else the first. */
export function rowAt(times: readonly number[], time: number): number {
  let [low, high] = [0, times.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (times[middle] <= time) low = middle;
    else high = middle - 1;
  }
  return low;
}

export function placeAt({ time: times, x, y, z }: Toolpath, time: number): Vec3 {
  const row = rowAt(times, time);
  const next = Math.min(row + 1, times.length - 1);
  const share = next === row ? 0 : Math.max(0, time - times[row]) / (times[next] - times[row]);
  const between = (values: number[]): number => values[row] + share * (values[next] - values[row]);
  return [between(x), between(y), between(z)];
}

/** When the tool first comes to a line, or to the next one that moves. */
export function timeOfLine({ time, line: lines }: Visits, line: number): number | undefined {
  let best: number | undefined;
  for (let row = 0; row < lines.length && (best === undefined || lines[best] > line); row++) {
    if (lines[row] >= line && (best === undefined || lines[row] < lines[best])) best = row;
  }
  return best === undefined ? undefined : time[best];
}
