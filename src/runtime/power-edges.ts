import { SPAN, SPAN_SIZE } from '../path/piece.js';
import type { TrajectorySegment } from '../plan/trajectory.js';
import type { PowerEdge, Setpoints } from './setpoints.js';

/** A span that a run covers for less than this, in mm, is only touched by rounding. */
const MIN_OVERLAP = 1e-9;

/** Where the power changes along some consecutive setpoints of a segment. Power is a function of arc length. */
export function powerEdgesOf(
  segment: TrajectorySegment,
  { s, feed, count }: Setpoints,
  firstTick: number,
): PowerEdge[] {
  const { pieces, starts, distance, machine } = segment;
  const from = s[0] - feed[0] * machine.period;
  const to = s[count - 1];
  const edges: PowerEdge[] = [];
  let row = 0;
  const first = starts.findLastIndex((start) => distance + start <= from);
  for (let index = Math.max(0, first); index < pieces.length && distance + starts[index] < to; index++) {
    const { spans, feed: programmedFeed } = pieces[index];
    const origin = distance + starts[index];
    for (let span = 0; span < spans.length; span += SPAN_SIZE) {
      const start = Math.max(from, span > 0 ? origin + spans[span - SPAN_SIZE + SPAN.end] : origin);
      const power = spans[span + SPAN.power];
      const latest = edges[edges.length - 1];
      if (Math.min(to, origin + spans[span + SPAN.end]) - start < MIN_OVERLAP) continue;
      if (latest?.power === power && latest.programmedFeed === programmedFeed) continue;
      while (s[row] <= start) row++;
      const before = row > 0 ? s[row - 1] : from;
      const tick = firstTick - 1 + (latest ? row + (start - before) / (s[row] - before) : 0);
      edges.push({ tick, power, programmedFeed });
    }
  }
  return edges;
}
