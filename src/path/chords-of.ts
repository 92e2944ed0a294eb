import { flattenInto } from '../geometry/flatten.js';
import { feedAt } from '../job/feed-law.js';
import { arcJetsOf, helixOf } from '../job/geometry.js';
import type { ArcMove, LineMove, Move, SplineMove } from '../job/job.js';
import type { Machine } from '../machine/machine.js';
import { spansOf } from '../math/nurbs.js';
import { distance, type Vec3 } from '../math/vector.js';
import { budgetOf, LEAST_TOLERANCE } from './budget.js';

/** The share of the blending tube that chords may stray. */
const CHORD_SHARE = 0.05;

/** How far chords may stray, in mm, under a job's own tolerance or else the profile's. */
export const chordErrorOf = (machine: Machine, tolerance?: number): number =>
  CHORD_SHARE * budgetOf(machine, tolerance === undefined ? undefined : Math.max(tolerance, LEAST_TOLERANCE)).rounding;

/** Even a tiny arc gets a chord for each of these angles, so that its direction is kept. */
const WIDEST_CHORD = Math.PI / 8;

/**
 * The lines that stand for an arc or a spline, within `tolerance` mm of it both ways, which is their `chordError`. Their
 * ends lie on the curve. A turn is shared out evenly, and under a feed law each has the feed at its middle. A line is its
 * own chord.
 */
export function chordsOf(move: Move, tolerance: number): LineMove[] {
  if (move.kind === 'line') return [move];
  const { line, power, frame, turn, wallOffset } = move;
  const vertices = move.kind === 'arc' ? arcVertices(move, tolerance) : splineVertices(move, tolerance);
  const table = move.kind === 'spline' ? move.feedTable : undefined;
  const count = vertices.length - 1;
  let along = 0;
  return vertices.slice(1).map((to, index): LineMove => {
    const from = vertices[index];
    const length = table ? distance(from, to) : 0;
    along += length;
    const feed = table ? feedAt(table, along - length / 2) : move.feed;
    const chord: LineMove = {
      kind: 'line',
      line,
      from,
      to,
      feed,
      power,
      frame,
      wallOffset,
      chordError: tolerance,
      continues: index > 0,
    };
    if (!turn) return chord;
    const angleAt = (end: number): number =>
      end === count ? turn.to : turn.from + ((turn.to - turn.from) * end) / count;
    return { ...chord, turn: { from: angleAt(index), to: angleAt(index + 1) } };
  });
}

/** A chord over the share h of a curve strays by at most |r″|·h²/8. */
function arcVertices(arc: ArcMove, tolerance: number): Vec3[] {
  const { startRadius, growth } = helixOf(arc);
  const sweep = Math.abs(arc.sweep);
  const bend = sweep * ((startRadius + Math.max(0, growth)) * sweep + 2 * Math.abs(growth));
  const count = Math.ceil(Math.max(1, Math.sqrt(bend / (8 * tolerance)), sweep / WIDEST_CHORD));
  const jetAt = arcJetsOf(arc);
  const vertices = [arc.from];
  for (let index = 1; index < count; index++) vertices.push(jetAt(index / count).point);
  vertices.push(arc.to);
  return vertices;
}

function splineVertices(spline: SplineMove, tolerance: number): Vec3[] {
  const vertices = [spline.from];
  for (const span of spansOf(spline)) flattenInto(vertices, span, tolerance, true);
  vertices[Math.max(1, vertices.length - 1)] = spline.to;
  return vertices;
}
