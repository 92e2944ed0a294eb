// Jobs held in memory, and plain polylines along their moves to judge them by.
import { openJobFrom } from '../../src/files/open-job.js';
import { polygonOf } from '../../src/geometry/polygon.js';
import { isMove } from '../../src/job/job.js';
import { measure } from '../../src/job/measure.js';
import { reference } from './machines.js';

/** Reads a job. Its options are the library's; a drawing gets a feed, so that it has no warning for that. */
export async function readJob(name, text, options = {}, machine = reference) {
  const job = await openJobFrom(name, text, machine, name.endsWith('.nc') ? options : { feed: 10, ...options });
  const instructions = [...job.instructions()];
  const moves = instructions.filter(isMove);
  const { bounds, ...lengths } = measure(moves);
  const cuts = moves.filter(({ feed }) => Number.isFinite(feed));
  return { instructions, moves, cuts, warnings: job.warnings, ...lengths, box: [bounds.min, bounds.max].flatMap(xy) };
}

const xy = (point) => point.slice(0, 2);

/** A 100 mm page whose user unit is 1 mm. */
export const page = (content) =>
  `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="100mm" height="100mm" viewBox="0 0 100 100">\n${content}\n</svg>`;

/** The chords of moves, within 0.5 µm of them, each as [from, to]. */
export function chordsAlong(moves) {
  return moves.flatMap((move) => {
    const points = polygonOf([move], 5e-4);
    return points.slice(1).map((to, k) => [points[k], to]);
  });
}

export function distanceFrom(chords, [x, y, z]) {
  let least = Infinity;
  for (const [a, b] of chords) {
    const [dx, dy, dz] = [b[0] - a[0], b[1] - a[1], b[2] - a[2]];
    const along = ((x - a[0]) * dx + (y - a[1]) * dy + (z - a[2]) * dz) / (dx * dx + dy * dy + dz * dz) || 0;
    const t = Math.min(1, Math.max(0, along));
    least = Math.min(least, (a[0] + t * dx - x) ** 2 + (a[1] + t * dy - y) ** 2 + (a[2] + t * dz - z) ** 2);
  }
  return Math.sqrt(least);
}

/** The start, the middle and the end of each chord. */
export const pointsOn = (chords) => chords.flatMap(([a, b]) => [a, a.map((value, axis) => (value + b[axis]) / 2), b]);

/** The farthest that either set of chords strays from the other. */
export function distanceBetween(first, second) {
  const oneWay = (a, b) => pointsOn(a).reduce((most, point) => Math.max(most, distanceFrom(b, point)), 0);
  return Math.max(oneWay(first, second), oneWay(second, first));
}

/** The widest gap between one move's end and the next one's start. */
export const widestGapOf = (moves) =>
  moves.reduce(
    (most, { from }, k) => Math.max(most, k && Math.hypot(...from.map((v, i) => v - moves[k - 1].to[i]))),
    0,
  );

/** Numbers from 0 to 1 that are the same on every run. */
export function seeded(seed) {
  let state = seed * 2654435761 + 1;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return (state >>> 8) / 2 ** 24;
  };
}
