import { roughLengthOf } from '../../geometry/extent.js';
import { lineSegment, type Segment, turnBetween, withEnds } from '../../geometry/segment.js';
import { between, distance, minus, type Vec3 } from '../../math/vector.js';
import { crossingOf } from './crossing.js';
import { isCornerArc, isPassable, type OffsetPiece, type Passable, partOfPiece } from './offset-pieces.js';
import { headingOf, offsetPointOf, pointOn } from './parts.js';

/** How many pieces on each side of an inner corner may be trimmed away. */
export const TRIM_WINDOW = 1000;
/** Shares of the tolerance: for a gap that is simply closed, and for a corner so slight that it is left pointed. */
const GAP_SHARE = 0.02;
const MITRE_SHARE = 0.05;
/** The share of the tolerance by which the offsets on each side of a fillet of the tool's own radius may miss. */
const FILLET_SHARE = 0.5;
/** Within this many radians of a reversal, the headings no longer tell an outer corner from an inner one. */
const CUSP = 0.05;

/** An inside corner or a tight bend, where the offset path is cut short so that the tool does not gouge the next wall. */
export interface Trim {
  /** The source line at which the way was first blocked. */
  readonly line: number;
  /** The pieces that meet there, as trimmed. */
  readonly before: Passable;
  readonly after: Passable;
  /** Those between them, which the tool does not follow at all. */
  readonly skipped: readonly OffsetPiece[];
}

/** Links the offsets of consecutive pieces into one path: round outside a corner, and trimmed to a point inside it. */
export class OffsetChain {
  /** The path so far. The caller may remove all but the last `TRIM_WINDOW` pieces. */
  readonly pieces: Passable[] = [];
  /** Set from an inner corner or a tight bend until a later offset crosses the path. */
  blocked: { readonly line: number; readonly skipped: OffsetPiece[] } | undefined;
  #wall: Segment | undefined;

  constructor(
    private readonly offset: number,
    private readonly tolerance: number,
    private readonly onTrim: (trim: Trim) => void,
  ) {}

  add(piece: OffsetPiece): void {
    const [before, { wall }] = [this.#wall, piece];
    this.#wall = wall;
    const swing = before ? swingBetween(before, wall, this.offset) : 0;
    if (before && Math.abs(swing * this.offset) > GAP_SHARE * this.tolerance) {
      if (swing < 0) this.#block(wall.line);
      else this.#swing(before, piece, swing);
    }
    this.#link(piece);
  }

  #block(line: number): NonNullable<OffsetChain['blocked']> {
    this.blocked ??= { line, skipped: [] };
    return this.blocked;
  }

  /** Joins an outside corner with an arc. A very slight one between lines gets a mitre, so dense polylines stay lines. */
  #swing(before: Segment, { wall, index }: OffsetPiece, angle: number): void {
    const { offset, pieces } = this;
    const { line, from: centre } = wall;
    const [from, to] = [offsetPointOf(before, 1, offset), offsetPointOf(wall, 0, offset)];
    const isSlight =
      before.kind === 'line' &&
      wall.kind === 'line' &&
      (Math.abs(offset) * angle ** 2) / 8 < MITRE_SHARE * this.tolerance;
    const last = pieces.at(-1);
    if (isSlight && angle < 0.5 && last?.path.kind === 'line' && !this.blocked) {
      const mitre = between(centre, between(from, to, 0.5), 1 / Math.cos(angle / 2) ** 2);
      pieces[pieces.length - 1] = { ...last, path: { ...last.path, to: mitre } };
      return;
    }
    const arc = { kind: 'arc', line, from, to, centre, normal: 2, sweep: angle * Math.sign(offset) } as const;
    this.#link({ wall: lineSegment(centre, centre, line), path: isSlight ? lineSegment(from, to, line) : arc, index });
  }

  #link(piece: OffsetPiece): void {
    if (!isPassable(piece) || (this.blocked && !this.#rejoin(piece, this.blocked))) {
      this.#block(piece.wall.line).skipped.push(piece);
    } else if (this.blocked) this.blocked = undefined;
    else this.#append(piece);
  }

  #append(piece: Passable): void {
    const end = this.pieces.at(-1)?.path.to ?? piece.path.from;
    this.pieces.push({ ...piece, path: withEnds(piece.path, end, piece.path.to) });
  }

  #rejoin(piece: Passable, { line, skipped }: NonNullable<OffsetChain['blocked']>): boolean {
    const { pieces } = this;
    const side = -Math.sign(this.offset);
    for (let k = pieces.length - 1; k >= Math.max(0, pieces.length - TRIM_WINDOW); k--) {
      const crossing =
        (k === pieces.length - 1 && this.#graze(pieces[k], piece)) || crossingOf(pieces[k].path, piece.path, side);
      if (!crossing) continue;
      const [before, after] = [partOfPiece(pieces[k], 0, crossing[0]), partOfPiece(piece, crossing[1], 1)];
      // In a slot of the tool's own width the offsets lie on each other, and cross anywhere.
      const isFar = distance(before.path.to, piece.path.from) > this.tolerance;
      if (isFar && this.#turnInFillet(piece, line, skipped)) return true;
      this.onTrim({ line, before, after, skipped: [...pieces.splice(k).slice(1), ...skipped] });
      for (const part of [before, after]) if (roughLengthOf(part.path) > 0) this.#append(part);
      return true;
    }
    return this.#turnInFillet(piece, line, skipped);
  }

  /** The tool turns on the spot in an arc of its own radius. With rounded coordinates, the offsets there just miss. */
  #turnInFillet(after: Passable, line: number, skipped: readonly OffsetPiece[]): boolean {
    const before = this.pieces.at(-1);
    const reach = FILLET_SHARE * this.tolerance;
    if (!before || isCornerArc(after) || distance(before.path.to, after.path.from) > reach) return false;
    const isFillet = ({ wall }: OffsetPiece): boolean =>
      wall.kind === 'arc' && distance(wall.centre, before.path.to) <= reach;
    if (![before, ...skipped, after].some(isFillet)) return false;
    this.onTrim({ line, before, after, skipped });
    this.#append(after);
    return true;
  }

  /** Nearly tangent offsets cross anywhere or nowhere. So if `next` passes near the path's end, it continues from there. */
  #graze({ wall, path }: Passable, next: Passable): [number, number] | undefined {
    if (path.kind === 'line' && next.path.kind === 'line' && crossingOf(path, next.path, -this.offset))
      return undefined;
    const share = (GAP_SHARE * this.tolerance) / distance(wall.to, path.to);
    const gate = lineSegment(between(path.to, wall.to, share), between(path.to, wall.to, -share), wall.line);
    const crossing = crossingOf(gate, next.path, this.offset);
    if (crossing) return [1, crossing[1]];
    return distance(path.to, next.path.from) <= 4 * GAP_SHARE * this.tolerance ? [1, 0] : undefined;
  }
}

/** The angle by which the tool swings round the corner between two walls. It is negative at an inner corner. */
function swingBetween(before: Segment, after: Segment, offset: number): number {
  const swing = turnBetween(headingOf(before, 1), headingOf(after, 0)) * Math.sign(offset);
  if (Math.abs(swing) < Math.PI - CUSP) return swing;
  const [back, ahead] = [roughLengthOf(before), roughLengthOf(after)];
  const step = Math.min(back / 2, ahead / 2, Math.abs(offset));
  const chords: [Vec3, Vec3] = [
    minus(before.to, pointOn(before, 1 - step / back)),
    minus(pointOn(after, step / ahead), after.from),
  ];
  const isInner = Math.sin(turnBetween(...chords)) * Math.sign(offset) < -1e-9;
  return isInner ? -Math.PI : (swing + 2 * Math.PI) % (2 * Math.PI);
}

/** How far the tool's edge stays from the wall of a piece that a trim skips. */
export function shortfallOf({ wall }: OffsetPiece, { before }: Trim, offset: number): number {
  return Math.max(...[0, 0.5, 1].map((t) => distance(pointOn(wall, t), before.path.to))) - Math.abs(offset);
}
