import { bezierSegment, mapPoints, type Segment, type SplineSegment } from '../../geometry/segment.js';
import { evaluate } from '../../math/bernstein.js';
import { hodographOf, restrictCurve } from '../../math/bezier.js';
import { restrictRational } from '../../math/rational.js';
import { intervalsBetween, signChanges } from '../../math/roots.js';
import { distance } from '../../math/vector.js';
import { offsetPaceOf, shifted } from '../../ph/offset.js';
import { phPiecesOf } from '../splines.js';
import { flat, offsetPointOf, partOf } from './parts.js';

/** The share of the tolerance for the PH spline that stands for a curve. Its offset is then exact. */
const FIT_SHARE = 0.05;

/** A stretch of the programmed contour, and the way of the tool's centre along it. Both lie at z = 0. */
export interface OffsetPiece {
  /** It is a point where the tool swings round an outer corner. */
  readonly wall: Segment;
  /** There is none where the wall bends too tightly for the tool. */
  readonly path: Segment | undefined;
  /** The number of the segment that it belongs to. A corner arc belongs to the one after the corner. */
  readonly index: number;
}

export interface Passable extends OffsetPiece {
  readonly path: Segment;
}

export const isPassable = (piece: OffsetPiece): piece is Passable => piece.path !== undefined;
export const isCornerArc = ({ wall }: OffsetPiece): boolean => wall.kind === 'line' && wall.from === wall.to;

export function partOfPiece(piece: Passable, start: number, end: number): Passable {
  const wall = isCornerArc(piece) ? piece.wall : partOf(piece.wall, start, end);
  return { wall, path: partOf(piece.path, start, end), index: piece.index };
}

/** The pieces of a segment that goes somewhere in the XY plane, for a tool `offset` mm to its right. */
export function piecesOf(segment: Segment, index: number, offset: number, tolerance: number): OffsetPiece[] {
  const wall = mapPoints(segment, flat);
  if (wall.kind === 'spline') return curvePieces(wall, index, offset, tolerance);
  const path = { ...wall, from: offsetPointOf(wall, 0, offset), to: offsetPointOf(wall, 1, offset) };
  if (wall.kind === 'line') return [{ wall, path, index }];
  const radius = Math.min(distance(wall.from, wall.centre), distance(wall.to, wall.centre));
  return [{ wall, path: radius + offset * Math.sign(wall.sweep) > FIT_SHARE * tolerance ? path : undefined, index }];
}

function curvePieces(curve: SplineSegment, index: number, offset: number, tolerance: number): OffsetPiece[] {
  return phPiecesOf({ ...curve, feed: 0, power: 0 }, FIT_SHARE * tolerance).flatMap((piece) => {
    const whole = shifted(piece.points, hodographOf(piece.points), piece.speed, offset);
    const pace = offsetPaceOf(piece, offset);
    return intervalsBetween(signChanges(pace).filter((t) => t > 1e-6 && t < 1 - 1e-6)).map(([from, to]) => {
      const { points, weights } = restrictRational(whole, from, to);
      const path = evaluate(pace, (from + to) / 2) > 0 ? bezierSegment(points, curve.line, weights) : undefined;
      return { wall: bezierSegment(restrictCurve(piece.points, from, to), curve.line), path, index };
    });
  });
}
