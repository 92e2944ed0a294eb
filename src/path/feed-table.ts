// From a feed law to the table that a move carries, and from there to the pieces of the path.
import type { SplineSegment } from '../geometry/segment.js';
import { type FeedLaw, type FeedTable, feedAt } from '../job/feed-law.js';
import type { Move } from '../job/job.js';
import { evaluate, integral, mean } from '../math/bernstein.js';
import { isLevel } from '../math/bezier.js';
import { CurveError } from '../ph/checks.js';
import { toPhSpline } from '../ph/convert.js';
import { SplineByLength } from '../ph/spline-by-length.js';
import type { PathBuilder } from './builder.js';
import type { PathStep, Piece } from './piece.js';

/** The share of the feed by which a table may miss its law. */
const TABLE_ERROR = 1e-5;
/** A range is first cut into this many parts, so that no feature hides between the samples, and each is halved so often. */
const FIRST_PARTS = 8;
const MOST_HALVINGS = 12;
/** A law by time may come to rest, but a feed by place must not: it stays above this share of the peak. */
const LEAST_FEED_SHARE = 1e-3;
/** The share of the tolerance for the PH spline whose curvature stands for that of a curve that is not PH. */
const FIT_SHARE = 1e-3;

type TableRow = readonly [length: number, feed: number];

/** Tabulates a law along a curve. A law by time becomes the feed that it has at each place. */
export function feedTableOf(law: FeedLaw, curve: SplineSegment, tolerance: number): FeedTable {
  const spline = new SplineByLength(toPhSpline(curve, FIT_SHARE * tolerance));
  const { length } = spline;
  let rows: TableRow[];
  if ('byLength' in law) rows = sampled((u) => [u * length, evaluate(law.byLength, u)]);
  else if ('byTime' in law) {
    const [covered, duration] = [integral(law.byTime), length / mean(law.byTime)];
    rows = sampled((u) => [duration * evaluate(covered, u), evaluate(law.byTime, u)]);
  } else {
    const { feed, radius, depth, wall } = law.constantRemoval;
    if (!isLevel(curve.points)) throw new CurveError('constantRemoval needs a curve in a plane parallel to XY');
    const rowsOf = (section: SplineByLength['sections'][number]): TableRow[] =>
      sampled((u) => {
        const along = section.start + u * section.length;
        const bend = spline.curvatureIn(section, spline.parameterIn(section, along)) * (wall === 'right' ? 1 : -1);
        // Round a sharp outer corner of the wall, the cutter's path has the cutter's own radius. It can be no tighter.
        if (bend * radius >= -1.02) return [along, feed / (1 + Math.max(bend, -1 / radius) * (radius - depth / 2))];
        const cause = `${along.toFixed(3)} mm along, the curve turns towards the wall more tightly than the cutter's radius`;
        throw new CurveError(`${cause}. Check the side and the radius in constantRemoval`);
      });
    rows = spline.sections.flatMap(rowsOf);
  }
  const least = LEAST_FEED_SHARE * rows.reduce((most, [, feed]) => Math.max(most, feed), 0);
  return { lengths: rows.map(([along]) => along), feeds: rows.map(([, feed]) => Math.max(least, feed)) };
}

/** Rows for u from 0 to 1, close enough for straight lines between them. */
function sampled(rowAt: (u: number) => TableRow): TableRow[] {
  const rows = [rowAt(0)];
  const refine = (from: number, to: number, end: TableRow, halvings: number): void => {
    const [start, middle] = [rows[rows.length - 1], rowAt((from + to) / 2)];
    const onLine = start[1] + ((end[1] - start[1]) * (middle[0] - start[0])) / (end[0] - start[0]);
    if (halvings < MOST_HALVINGS && Math.abs(onLine - middle[1]) > TABLE_ERROR * middle[1]) {
      refine(from, (from + to) / 2, middle, halvings + 1);
      refine((from + to) / 2, to, end, halvings + 1);
    } else rows.push(end);
  };
  for (let k = 1; k <= FIRST_PARTS; k++) refine((k - 1) / FIRST_PARTS, k / FIRST_PARTS, rowAt(k / FIRST_PARTS), 0);
  return rows;
}

/** Builds a move that has a feed law, from rest to rest. `steps` is the list that `builder` adds its pieces to. */
export function addUnderLaw(builder: PathBuilder, steps: PathStep[], move: Move, table: FeedTable): void {
  builder.stop();
  const first = steps.length;
  builder.add(move);
  builder.stop();
  for (const piece of withFeedTable(
    steps.splice(first).filter((step) => step.kind === 'piece'),
    table,
  ))
    steps.push(piece);
}

/** Shares a move's table out among its pieces. Rounded joints make them a little shorter than the move. */
function withFeedTable(pieces: readonly Piece[], table: FeedTable): Piece[] {
  const { lengths, feeds } = table;
  const stretch = lengths[lengths.length - 1] / pieces.reduce((sum, { length }) => sum + length, 0);
  let [start, row] = [0, 0];
  return pieces.map((piece) => {
    const [end, first] = [start + stretch * piece.length, row];
    while (lengths[row] < end) row++;
    const feedTable = {
      lengths: [0, ...lengths.slice(first, row).map((length) => (length - start) / stretch), piece.length],
      feeds: [feedAt(table, start), ...feeds.slice(first, row), feedAt(table, end)],
    };
    start = end;
    return { ...piece, feedTable };
  });
}
