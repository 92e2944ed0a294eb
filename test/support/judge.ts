// Judges setpoints against moves and a machine by plain geometry, with none of the planner's code.
import Flatbush from 'flatbush';

/** A point may have a fourth coordinate. */
const gap = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2], (a[3] ?? 0) - (b[3] ?? 0));

function gapToSegment(p, a, b) {
  const along = a.reduce((sum, value, axis) => sum + (p[axis] - value) * (b[axis] - value), 0) / gap(a, b) ** 2;
  const share = Math.max(0, Math.min(1, along || 0));
  return gap(
    p,
    a.map((value, axis) => value + share * (b[axis] - value)),
  );
}

/** The points after the start of a line, an arc or a Bézier curve, whose chords stay within `tolerance` of it. */
export function pointsOf(move, tolerance) {
  const { kind, from, to } = move;
  const sample = (bend, at) => {
    const count = Math.ceil(Math.sqrt(bend / 8 / tolerance)) + 1;
    return Array.from({ length: count }, (_, i) => (i + 1 === count ? to : at((i + 1) / count)));
  };
  if (kind === 'line') return [to];
  if (kind === 'spline') {
    const reduce = (ps, t) =>
      ps.length === 1
        ? ps[0]
        : reduce(
            ps.slice(1).map((p, i) => p.map((value, axis) => t * value + (1 - t) * ps[i][axis])),
            t,
          );
    return sample(4 * move.degree ** 2 * Math.max(...move.points.map((p) => gap(p, from))), (t) =>
      reduce(move.points, t),
    );
  }
  const { centre, normal, sweep } = move;
  const [u, v] = [(normal + 1) % 3, (normal + 2) % 3];
  const [du, dv] = [from[u] - centre[u], from[v] - centre[v]];
  return sample(Math.hypot(du, dv) * sweep ** 2, (t) => {
    const point = from.map((value, axis) => value + t * (to[axis] - value));
    point[u] = centre[u] + du * Math.cos(t * sweep) - dv * Math.sin(t * sweep);
    point[v] = centre[v] + du * Math.sin(t * sweep) + dv * Math.cos(t * sweep);
    return point;
  });
}

/** Gives a test of whether a point lies within `reach` of some segment of a polyline that `accepts` its number. */
function nearTo(points, reach) {
  const index = new Flatbush(points.length);
  const endOf = (i) => points[i + 1] ?? points[i];
  points.forEach((a, i) => {
    const b = endOf(i);
    index.add(Math.min(a[0], b[0]), Math.min(a[1], b[1]), Math.max(a[0], b[0]), Math.max(a[1], b[1]));
  });
  index.finish();
  let last = 0;
  return (p, accepts = () => true) => {
    const isNear = (i) => i < points.length && accepts(i) && gapToSegment(p, points[i], endOf(i)) <= reach;
    const found =
      [last, last + 1, last + 2].find(isNear) ??
      index.search(p[0] - reach, p[1] - reach, p[0] + reach, p[1] + reach).find(isNear);
    last = found ?? last;
    return found !== undefined;
  };
}

/** The same on a machine with A, whose arc at the profile's radius is a fourth coordinate. Each row has an `angle`. */
export function rotaryFaultOf(rows, moves, { rotary, ...machine }, startAngle = 0) {
  const arcOf = (degrees) => (degrees / 360) * 2 * Math.PI * rotary.radius;
  let angle = startAngle;
  const lifted = moves.map((move) => {
    const lift = (point) => [...point, arcOf(angle)];
    const [from, points] = [lift(move.from), move.points?.map(lift)];
    angle = move.turn?.to ?? angle;
    return { ...move, from, points, to: lift(move.to) };
  });
  const [maxVelocity, maxAcceleration, maxJerk] = [rotary.maxVelocity, rotary.maxAcceleration, rotary.maxJerk].map(
    arcOf,
  );
  const axes = [...machine.axes, { maxVelocity, maxAcceleration, maxJerk, travel: rotary.travel?.map(arcOf) }];
  const points = rows.map((row) => ({ ...row, point: [...row.point, arcOf(row.angle)] }));
  return faultOf(points, lifted, { ...machine, axes });
}

/** The first thing wrong with the rows of a motion, or undefined. */
export function faultOf(rows, moves, { axes, kinematics, period, tolerance }) {
  const programmed = [moves[0].from];
  const owners = [];
  for (const move of moves) {
    for (const point of pointsOf(move, tolerance / 1000)) {
      programmed.push(point);
      owners.push(move);
    }
  }
  const points = rows.map(({ point }) => point);
  if (!(gap(points.at(-1), programmed.at(-1)) <= 1e-8)) return 'misses the end';
  if (rows.some(({ tick }, i) => tick !== i)) return 'skips a tick';

  for (const [axis, { maxVelocity, maxAcceleration, maxJerk, travel }] of axes.entries()) {
    if (travel && points.some((point) => point[axis] < travel[0] - 1e-6 || point[axis] > travel[1] + 1e-6))
      return `leaves the travel of axis ${axis}`;
    const motor = ([x, y, ...others]) =>
      (kinematics === 'corexy' ? [x + y, x - y, ...others] : [x, y, ...others])[axis];
    const rest = (point) => Array(3).fill(motor(point));
    let values = [...rest(points[0]), ...points.map(motor), ...rest(points.at(-1))];
    for (const [order, limit] of [maxVelocity, maxAcceleration, maxJerk].entries()) {
      const previous = values;
      values = previous.slice(1).map((value, i) => (value - previous[i]) / period);
      const tick = values.findIndex((value) => !(Math.abs(value) <= 1.001 * limit));
      if (tick >= 0) return `passes derivative ${order + 1} of axis ${axis} near tick ${tick}`;
    }
  }

  const isNearJob = nearTo(programmed, 1.001 * tolerance);
  for (let i = 1; i < points.length; i++) {
    const speed = gap(points[i], points[i - 1]) / period;
    if (!isNearJob(points[i])) return `strays at tick ${i}`;
    if (!isNearJob(points[i], (k) => speed <= 1.00001 * owners[k]?.feed)) return `passes the feed at tick ${i}`;
  }
  const isNearMotion = nearTo(points, 1.001 * tolerance);
  const missed = programmed.findIndex((point) => !isNearMotion(point));
  return missed < 0 ? undefined : `leaves out a point of line ${owners[missed - 1].line}`;
}
