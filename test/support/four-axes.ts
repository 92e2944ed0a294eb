// Jobs that are one polyline in X, Y, Z and A, and a judge of their pulses that uses nothing of the product.
import { reference } from './machines.js';

export const rotary = { stepsPerDegree: 40, maxVelocity: 180, maxAcceleration: 900, maxJerk: 450_000, radius: 20 };
export const rotaryMachine = (controller, changes = {}) => ({ ...reference, controller, rotary, ...changes });

/** From the origin twice round a five-lobed flower 20 mm wide, whose second coordinate `place` puts on the axes. */
export const flower = (place, sides = 240) =>
  Array.from({ length: sides + 1 }, (_, i) => {
    const turned = (i * Math.PI) / 60;
    const radius = 10 + 2 * Math.sin(5 * turned);
    return place(radius * Math.cos(turned) - 10, radius * Math.sin(turned), i).map((at) => Number(at.toFixed(4)));
  });

const atTool = ([x, y, z, a = 0]) => [x, y, z, (a * Math.PI * rotary.radius) / 180];
const between = (from, to) => Math.hypot(...to.map((at, axis) => at - from[axis]));

/** G93 lines through the points, at `feed` mm/s over the surface. */
export function timedJob(points, feed) {
  const lines = points.slice(1).map((point, i) => {
    const words = point.map((at, axis) => 'XYZA'[axis] + at).join(' ');
    return `G1 ${words} F${((60 * feed) / between(atTool(points[i]), atTool(point))).toFixed(3)}\n`;
  });
  return `G93\n${lines.join('')}`;
}

/** How far the places of a trail lie from the polyline, and its corners from the trail, in mm at the radius. */
export function strayOf(trail, points) {
  const [places, corners] = [trail.map(atTool), points.map(atTool)];
  let [worst, side] = [0, 1];
  const nearest = corners.map(() => Infinity);
  for (const place of places) {
    // The machine is on the side that it was on, or on one of the next few.
    const gaps = [0, 1, 2].map((k) =>
      corners[side + k] ? offLine(place, corners[side + k - 1], corners[side + k]) : Infinity,
    );
    const gap = Math.min(...gaps);
    side += gaps.indexOf(gap);
    worst = Math.max(worst, gap);
    for (const k of [side - 1, side]) nearest[k] = Math.min(nearest[k], between(place, corners[k]));
  }
  return Math.max(worst, ...nearest.slice(1));
}

function offLine(place, from, to) {
  const along = to.reduce((sum, at, axis) => sum + (at - from[axis]) * (place[axis] - from[axis]), 0);
  const share = Math.min(1, Math.max(0, along / between(from, to) ** 2));
  return between(
    place,
    from.map((at, axis) => at + share * (to[axis] - at)),
  );
}
