// Runs along the X axis whose faults are known.
import { jobOf, linesThrough } from './motions.js';

export const FEED = 50;
const RAMP = 0.11;

/** Ten source lines of 30 mm. */
export const straightJob = jobOf(
  linesThrough(
    Array.from({ length: 10 }, (_, i) => [30 * (i + 1), 0]),
    FEED,
  ),
);
export const STRAIGHT_TIME = 300 / FEED + RAMP;
export const lineAt = (time) => Math.min(10, 1 + Math.floor(straightAt(time) / 30));

/** From rest to the feed and back, at 455 mm/s². */
export function straightAt(time) {
  const ramp = (t) => (t > 0 ? (FEED * t * t) / (2 * RAMP) : 0);
  const t = Math.min(time, STRAIGHT_TIME);
  return ramp(t) - ramp(t - RAMP) - ramp(t - STRAIGHT_TIME + RAMP);
}

/** The planned time that a machine has reached, if it stands still for `lasts` seconds from each of `starts`. */
export const stalled = (starts, lasts) => (time) =>
  time - starts.reduce((lost, start) => lost + Math.min(lasts, Math.max(0, time - start)), 0);

/** The planned time that a machine has reached, if its speed swings by `share` at `hertz`. */
export const rippled = (share, hertz) => (time) =>
  time + (share * Math.sin(2 * Math.PI * hertz * time)) / (2 * Math.PI * hertz);

/** The lines of a recording. The host wakes `lateAt(time)` late, and reads each report that much later. */
export function recordingOf(
  machine,
  { reached = (time) => time, lateAt = () => 0, stateAt = () => 'run', handed = () => Infinity },
) {
  const entries = [{ kind: 'run', t: 0 }];
  let [row, late, nextReport] = [0, [], 0.1];
  const lastRow = Math.round(STRAIGHT_TIME / 0.01);
  for (let t = 0; reached(t) < STRAIGHT_TIME; ) {
    const read = reached(t + 0.01);
    late.push(lateAt(t + 0.01));
    t += 0.01 + late.at(-1);
    const rows = [];
    for (; row <= lastRow && row / 100 <= Math.min(handed(t), reached(t) + 0.5); row++)
      rows.push([row / 100, straightAt(row / 100), 0, 0, FEED, lineAt(row / 100)]);
    if (rows.length > 0) entries.push({ kind: 'plan', t, rows });
    if (rows.length > 0 && row > lastRow) entries.push({ kind: 'rest', t, planned: STRAIGHT_TIME });
    if (late.length === 10) entries.push({ kind: 'host', t, late: late.splice(0) });
    if (t < nextReport) continue;
    nextReport = t + 0.095;
    const feed = (straightAt(reached(t + 1e-4)) - straightAt(reached(t))) / 1e-4;
    const buffered = feed > 0 ? Math.min(0.2, STRAIGHT_TIME - read) : 0;
    entries.push({
      kind: 'report',
      t,
      state: stateAt(t),
      position: [straightAt(read), 0, 0],
      feed,
      override: 1,
      line: lineAt(read),
      planned: read,
      buffered,
    });
  }
  entries.push({ kind: 'end', t: entries.at(-1).t, outcome: 'done' });
  const header = { format: 'phstep-recording', version: 1, started: '', job: 'straight.nc', firmware: 'Grbl', machine };
  return [header, ...entries].map((entry) => JSON.stringify(entry));
}
