import { feedAt } from '../../job/feed-law.js';
import { type ArcMove, isMove, type Job, type Move, type Setup } from '../../job/job.js';
import { isCut } from '../../job/measure.js';
import { turnScaleOf } from '../../machine/machine.js';
import { spansOf } from '../../math/nurbs.js';
import { type RationalBezier, restrictRational } from '../../math/rational.js';
import { between, cross, distance, dot, minus, norm, ORIGIN, type Vec3 } from '../../math/vector.js';
import { rapidSlackOf } from '../../path/budget.js';
import { compensate } from '../../path/compensation/compensate.js';
import type { MeteredMachine } from './sample.js';
import type { Waypoint } from './tracker.js';

/** The share of the tolerance by which the polyline may differ from an arc or a spline, and so falsify a deviation. */
const FLATNESS = 0.002;
/** The fewest vertices of a move under a feed law. */
const LAW_VERTICES = 1000;

/** The path that a job asks of the tool's centre, as a polyline from its start position. */
export function* programmedPath(job: Job, machine: MeteredMachine, setup?: Setup): Generator<Waypoint> {
  // A waypoint is held back until it is known whether the machine rests there.
  const turnScale = turnScaleOf(machine);
  const startArc = turnScale * (setup?.rotary?.position ?? 0);
  let last: Waypoint = { point: setup?.position ?? ORIGIN, arc: startArc, feed: 0, line: 0, rests: false };
  let toolIsOn = false;
  for (const instruction of compensate(job.instructions(setup), job.name, machine.tolerance)) {
    if (instruction.kind === 'blending' || instruction.kind === 'compensation') continue;
    if (instruction.kind === 'tool') toolIsOn = instruction.state !== 'off';
    if (!isMove(instruction)) last = { ...last, rests: true };
    else
      for (const { point, angle, feed } of feedVerticesOf(instruction, FLATNESS * machine.tolerance)) {
        const arc: number | undefined = angle === undefined ? last.arc : turnScale * angle;
        if (distance(point, last.point) === 0 && arc === last.arc) continue;
        yield last;
        last = {
          point,
          arc,
          feed,
          line: instruction.line,
          rests: false,
          slack: rapidSlackOf(machine, instruction, toolIsOn),
          power: instruction.power,
          isDark: machine.tool && !isCut(instruction, machine.tool, toolIsOn),
        };
      }
  }
  yield last;
}

/** The vertices of a move, each with the feed up to it, and A's angle if that turns. Under a feed law there are at least `fewest`. */
export function* feedVerticesOf(
  move: Move,
  error: number,
  fewest = LAW_VERTICES,
): Generator<{ point: Vec3; angle?: number; feed: number }> {
  const { turn, feed } = move;
  if (turn) {
    // Only lines and arcs turn, and an arc's vertices are evenly spaced.
    const points = [...verticesOf(move, error)];
    for (const [i, point] of points.entries())
      yield { point, angle: turn.to + (turn.from - turn.to) * (1 - (i + 1) / points.length), feed };
    return;
  }
  const table = move.kind === 'spline' && move.feedTable;
  let [from, along] = [move.from, 0];
  for (const to of verticesOf(move, error)) {
    if (!table) {
      yield { point: to, feed };
      continue;
    }
    const length = distance(from, to);
    const count = Math.ceil((fewest * length) / table.lengths[table.lengths.length - 1]);
    for (let k = 1; k <= count; k++) {
      yield { point: between(from, to, k / count), feed: feedAt(table, along + (length * (k - 0.5)) / count) };
    }
    [from, along] = [to, along + length];
  }
}

/** The points after its start of a polyline within `error` of a move. */
export function verticesOf(move: Move, error: number): Iterable<Vec3> {
  if (move.kind === 'line') return [move.to];
  return move.kind === 'arc' ? arcVertices(move, error) : spansOf(move).flatMap((span) => spanVertices(span, error));
}

function* arcVertices({ from, to, centre, normal, sweep }: ArcMove, error: number): Generator<Vec3> {
  const [u, v] = [(normal + 1) % 3, (normal + 2) % 3];
  const [first, last] = [from, to].map((end) => Math.hypot(end[u] - centre[u], end[v] - centre[v]));
  const start = Math.atan2(from[v] - centre[v], from[u] - centre[u]);
  // A chord over the angle θ strays by r·θ²/8.
  const count = Math.ceil(Math.abs(sweep) * Math.sqrt(Math.max(first, last) / (8 * error)));
  for (let i = 1; i < count; i++) {
    const share = i / count;
    const radius = first + share * (last - first);
    const point: [number, number, number] = [0, 0, 0];
    point[u] = centre[u] + radius * Math.cos(start + share * sweep);
    point[v] = centre[v] + radius * Math.sin(start + share * sweep);
    point[normal] = from[normal] + share * (to[normal] - from[normal]);
    yield point;
  }
  yield to;
}

/** Halves a curve until its control points, whose hull holds it, lie along its chord. */
function spanVertices(span: RationalBezier, error: number): Vec3[] {
  const [start, end] = [span.points[0], span.points[span.points.length - 1]];
  const chord = minus(end, start);
  const offChord = (point: Vec3): number => {
    const along = dot(minus(point, start), chord);
    if (along > 0 && along < dot(chord, chord)) return norm(cross(minus(point, start), chord)) / norm(chord);
    return Math.min(distance(point, start), distance(point, end));
  };
  if (!span.points.some((point) => offChord(point) > error)) return [end];
  return [0, 0.5].flatMap((from) => spanVertices(restrictRational(span, from, from + 0.5), error));
}
