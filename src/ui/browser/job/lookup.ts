import type { Vec3 } from '../../../math/vector.js';
import type { Toolpath } from '../../../profile/trace/toolpath.js';
import type { Picture, Visits } from '../../picture.js';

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

/** Interpolates `values` over `keys`, which never fall. */
export function valueAt(keys: readonly number[], values: readonly number[], key: number): number {
  const row = rowAt(keys, key);
  const next = Math.min(row + 1, keys.length - 1);
  const share = Math.max(0, key - keys[row]) / (keys[next] - keys[row]);
  return values[row] + (Number.isFinite(share) ? share * (values[next] - values[row]) : 0);
}

export const placeAt = ({ time: times, x, y, z }: Toolpath, time: number): Vec3 => [
  valueAt(times, x, time),
  valueAt(times, y, time),
  valueAt(times, z, time),
];

/**
 * When another plan of the same job is where this one is at `time`: in the same visit to the same line, and as far along
 * that. Where the line stands still, or the other plan lacks it, the share of the time is kept.
 */
export function timeOfSamePlace(plan: Picture, time: number, other: Picture): number {
  const [from, to] = [plan, other].map(({ toolpath, visits = { time: [0], line: [0] } }) => ({
    starts: [...visits.time, toolpath.time.at(-1) ?? 0],
    lines: visits.line,
    times: toolpath.time,
    lengths: lengthsOf(toolpath),
  }));
  const row = Math.min(rowAt(from.starts, time), from.lines.length - 1);
  const [before, after] = [from, to].map(({ lines }) =>
    lines.flatMap((line, at) => (line === from.lines[row] ? at : [])),
  );
  const same = after[before.indexOf(row)] ?? after.at(-1);
  const span = (starts: number[], visit: number): number[] =>
    same === undefined ? [0, starts[starts.length - 1]] : starts.slice(visit, visit + 2);
  const [was, is] = [span(from.starts, row), span(to.starts, same ?? 0)];
  const lengthsIn = ({ times, lengths }: typeof from, ends: number[]) =>
    ends.map((end) => valueAt(times, lengths, end));
  const [start, here, end] = lengthsIn(from, [was[0], time, was[1]]);
  if (here === start || here === end) return valueAt(was, is, time);
  return valueAt(to.lengths, to.times, valueAt([start, end], lengthsIn(to, is), here));
}

/** The length of the path up to each row. A degree counts as a mm, since only shares of it are compared. */
function lengthsOf({ x, y, z, a = [] }: Toolpath): number[] {
  let length = 0;
  return x.map((_, row) => {
    length += Math.hypot(...[x, y, z, a].map((column) => column[row] - column[row - 1] || 0));
    return length;
  });
}

/** When the tool first comes to a line, or to the next one that moves. */
export function timeOfLine({ time, line: lines }: Visits, line: number): number | undefined {
  let best: number | undefined;
  for (let row = 0; row < lines.length && (best === undefined || lines[best] > line); row++) {
    if (lines[row] >= line && (best === undefined || lines[row] < lines[best])) best = row;
  }
  return best === undefined ? undefined : time[best];
}
