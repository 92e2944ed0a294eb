import fc from 'fast-check';
import { reference } from '../support/machines.js';

// Whole numbers spread evenly, where fc.double would crowd round zero.
const between = (low, high) => fc.integer({ min: 0, max: 100_000 }).map((n) => low + ((high - low) * n) / 100_000);
const logBetween = (low, high) => between(Math.log(low), Math.log(high)).map(Math.exp);

const axis = fc
  .record({ maxVelocity: logBetween(8, 400), maxAcceleration: logBetween(40, 8000), rise: logBetween(0.002, 0.15) })
  .map(({ rise, ...limits }) => ({ ...limits, maxJerk: limits.maxAcceleration / rise, stepsPerMm: 80 }));

export const machines = fc
  .record({
    period: fc.oneof(fc.constantFrom(0.00025, 0.001, 0.004), logBetween(0.00025, 0.004)),
    tolerance: logBetween(0.002, 0.2),
    axes: fc.oneof(
      fc.tuple(axis, axis, axis),
      axis.map((one) => [one, one, one]),
    ),
  })
  .map((settings) => ({ ...reference, ...settings }));

/** Machines as people have them: X and Y alike, and a Z that may be weaker. */
export const everydayMachines = fc
  .tuple(logBetween(15, 300), logBetween(40, 3000), logBetween(0.002, 0.03), between(0.2, 1), between(0.01, 0.05))
  .map(([velocity, acceleration, ramp, zShare, tolerance]) => ({
    ...reference,
    tolerance,
    axes: [1, 1, zShare].map((share) => ({
      stepsPerMm: 200,
      maxVelocity: share * velocity,
      maxAcceleration: share * acceleration,
      maxJerk: (share * acceleration) / ramp,
    })),
  }));

const angle = fc.oneof(fc.constantFrom(0, Math.PI / 2, Math.PI, Math.PI / 4), between(0, 2 * Math.PI));
const count = (max) => fc.integer({ min: 2, max });
const size = fc.oneof(logBetween(0.05, 15), logBetween(1e-4, 1));
const rise = fc.oneof(fc.constant(0), fc.constant(0), between(-1, 1));
const polar = (radius, turn, z = 0) => [radius * Math.cos(turn), radius * Math.sin(turn), z];
const lines = (length, at) => Array.from({ length }, (_, i) => ({ kind: 'line', to: at(i + 1) }));
const figure = (parts, make) => fc.tuple(...parts).map((values) => make(...values));

/** Each figure is a list of moves, with every point counted from the figure's start. */
const figures = fc.oneof(
  figure([size, angle, rise], (length, turn, z) => lines(1, () => polar(length, turn, z * length))),
  // Out and back, over nothing, microns or more.
  figure([fc.oneof(fc.constant(0), logBetween(1e-10, 1e-2), size), angle, count(5)], (length, turn, n) =>
    lines(n, (i) => polar(length * (i % 2), turn)),
  ),
  // A zigzag.
  figure([logBetween(1e-3, 2), logBetween(1e-3, 2), count(24), rise], (pitch, height, n, z) =>
    lines(n, (i) => [i * pitch, (i % 2) * height, (i % 3) * z * height]),
  ),
  // Corners of any angle in space, from lone to crowded.
  figure(
    [logBetween(0.02, 5), fc.array(fc.tuple(between(0.2, 1), angle, rise), { minLength: 2, maxLength: 8 })],
    (scale, steps) => {
      let point = [0, 0, 0];
      return steps.map(([length, turn, z]) => {
        point = polar(scale * length, turn, scale * length * z).map((value, axis) => value + point[axis]);
        return { kind: 'line', to: point };
      });
    },
  ),
  // A spiral or a helix in short lines, rounded as CAM rounds them.
  figure(
    [size, logBetween(0.01, 0.5), count(120), rise, between(-1, 1), fc.constantFrom(100, 1000, 1e9)],
    (radius, step, n, z, growth, digits) =>
      lines(n, (i) => {
        const [x, y, up] = polar(radius * (1 + (growth * i) / n), i * step, z * radius * i * step * 0.2);
        return [x - radius, y, up].map((value) => Math.round(value * digits) / digits);
      }),
  ),
  // A scribble.
  figure(
    [logBetween(1e-4, 1), fc.array(fc.tuple(between(-1, 1), between(-1, 1), rise), { minLength: 2, maxLength: 20 })],
    (scale, points) => lines(points.length, (i) => points[i - 1].map((value) => value * scale)),
  ),
  // An arc or a helix in any plane.
  figure(
    [
      size,
      angle,
      fc.oneof(between(-8, 8), logBetween(1e-4, 1), fc.constant(2 * Math.PI)),
      rise,
      fc.constantFrom(2, 2, 0, 1),
    ],
    (radius, start, sweep, z, normal) => {
      const inPlane = ([u, v, w]) =>
        [
          [w, u, v],
          [v, w, u],
          [u, v, w],
        ][normal];
      const [centre, end] = [polar(-radius, start), polar(radius, start + sweep)];
      return [
        {
          kind: 'arc',
          normal,
          sweep: sweep || 1e-9,
          centre: inPlane(centre),
          to: inPlane([centre[0] + end[0], centre[1] + end[1], z * radius]),
        },
      ];
    },
  ),
  // A cubic on a coarse grid, so that cusps, loops and repeated points are common.
  figure(
    [
      size,
      fc.array(fc.tuple(...[2, 2, 1].map((max) => fc.integer({ min: -max, max }))), { minLength: 3, maxLength: 3 }),
      rise,
    ],
    (scale, grid, z) => {
      const points = [[0, 0, 0], ...grid].map(([x, y, up]) => [x * scale, y * scale, up * z * scale]);
      return [
        { kind: 'spline', degree: 3, points, weights: [1, 1, 1, 1], knots: [0, 0, 0, 0, 1, 1, 1, 1], to: points[3] },
      ];
    },
  ),
);

const feed = fc.oneof(fc.constant(40), fc.constant(40), logBetween(8, 300), fc.constant(Infinity));

const pathsOf = (minLength, maxLength) => fc.array(fc.tuple(figures, feed), { minLength, maxLength }).map(movesOf);

export const paths = pathsOf(1, 7);

/** Paths that take several seconds, so that a tick is a small share of their time. */
export const jobs = pathsOf(30, 40);

export const rotaryMachines = fc.tuple(machines, axis, logBetween(1, 200)).map(([machine, limits, radius]) => {
  const inDegrees = (mm) => (mm / radius) * (180 / Math.PI);
  const [maxVelocity, maxAcceleration, maxJerk] = [limits.maxVelocity, limits.maxAcceleration, limits.maxJerk].map(
    inDegrees,
  );
  return { ...machine, rotary: { stepsPerDegree: 40, maxVelocity, maxAcceleration, maxJerk, radius } };
});

/** Makes a path turn A too. For each figure: by how much of X and Y it follows, and whether it takes Y's place. */
export const turnings = fc.array(fc.tuple(rise, fc.oneof(rise, fc.constant(1)), fc.boolean()), {
  minLength: 1,
  maxLength: 4,
});

/** The moves with A, in runs of 16 to each of `ways`. */
export function withTurns(moves, ways, { radius }, startAngle) {
  let [angle, y] = [startAngle, 0];
  return moves.map((move, index) => {
    const [withX, withY, replacesY] = ways[(index >> 4) % ways.length];
    const [dx, dy] = [0, 1].map((axis) => move.to[axis] - move.from[axis]);
    const shift = y - move.from[1];
    const place = (point) => point.with(1, point[1] + shift);
    const from = move.from.with(1, y);
    const to = move.kind === 'line' && replacesY ? move.to.with(1, y) : place(move.to);
    const turn = { from: angle, to: angle + ((withX * dx + withY * dy) / radius) * (180 / Math.PI) };
    const turns = move.kind !== 'spline' && turn.to !== angle;
    [angle, y] = [turns ? turn.to : angle, to[1]];
    const curve = { centre: move.centre && place(move.centre), points: move.points?.map(place) };
    return { ...move, ...curve, from, to, ...(turns && { turn }) };
  });
}

function movesOf(parts) {
  const moves = [];
  let from = [0, 0, 0];
  for (const [figureMoves, feed] of parts) {
    const origin = from;
    const place = (point) => point.map((value, axis) => value + origin[axis]);
    for (const { to, centre, points, ...rest } of figureMoves) {
      const curve = { ...(centre && { centre: place(centre) }), ...(points && { points: points.map(place) }) };
      moves.push({ ...rest, ...curve, from, to: place(to), feed, power: 0, line: moves.length + 1 });
      from = place(to);
    }
  }
  return moves;
}
