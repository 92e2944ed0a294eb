// Jobs and motions that are known in closed form.
import { readFileSync } from 'node:fs';

export function jobOf(instructions) {
  return { name: 'test.nc', warnings: [], progress: 0, instructions: () => instructions };
}

/** Lines from the origin through `points`, one to a source line. A fourth number is the feed of that line. */
export function linesThrough(points, feed = 50) {
  return points.map(([x, y, z = 0, own = feed], i) => {
    const [a, b, c = 0] = points[i - 1] ?? [0, 0];
    return { kind: 'line', line: i + 1, from: [a, b, c], to: [x, y, z], feed: own, power: 0 };
  });
}

/** The setpoints of `placeAt(time)`, as one batch. */
export function setpointsOf(placeAt, duration, { period = 0.001, feed = 50, firstTick = 0, lineAt = () => 1 } = {}) {
  const count = Math.round(duration / period) + 1;
  const column = (value) => Float64Array.from({ length: count }, (_, i) => value((firstTick + i) * period));
  const [x, y, z] = [0, 1, 2].map((axis) => column((time) => placeAt(time)[axis] ?? 0));
  const [programmedFeed, power, line] = [() => feed, () => 0, lineAt].map(column);
  return {
    kind: 'setpoints',
    firstTick,
    count,
    x,
    y,
    z,
    axes: [x, y, z],
    feed: programmedFeed,
    programmedFeed,
    power,
    line,
    jobFeed: programmedFeed,
  };
}

/** Moves through `points` from the origin at an even speed. */
export function alongPolyline(points, speed) {
  const legs = linesThrough(points).map(({ from, to }) => {
    return { from, to, lasts: Math.hypot(...to.map((value, axis) => value - from[axis])) / speed };
  });
  const placeAt = (time) => {
    let left = time;
    for (const { from, to, lasts } of legs) {
      if (left < lasts) return from.map((value, axis) => value + ((to[axis] - value) * left) / lasts);
      left -= lasts;
    }
    return legs.at(-1).to;
  };
  return { placeAt, duration: legs.reduce((sum, { lasts }) => sum + lasts, 0) };
}

/** The pulses of ideal steppers that follow `placeAt(time)`, each as [time, axis, position in steps]. */
export function pulsesOf(placeAt, duration, stepsPerMm = 80) {
  const TICK = 1e-4;
  const pulses = [];
  const stepsAt = (time) => [0, 1, 2].map((axis) => (placeAt(time)[axis] ?? 0) * stepsPerMm);
  let before = stepsAt(0);
  for (let tick = 0; tick * TICK < duration; tick++) {
    const after = stepsAt((tick + 1) * TICK);
    after.forEach((to, axis) => {
      const [from, way] = [before[axis], Math.sign(to - before[axis])];
      for (let at = Math.round(from); at !== Math.round(to); at += way)
        pulses.push([(tick + (at + way / 2 - from) / (to - from)) * TICK, axis, at + way]);
    });
    before = after;
  }
  return pulses.sort((a, b) => a[0] - b[0]);
}

export function readPulses(path) {
  const rows = readFileSync(path, 'utf8').trim().split('\n');
  return rows.map((row) => row.split(',')).map(([time, axis, at]) => [Number(time), 'xyz'.indexOf(axis), Number(at)]);
}
