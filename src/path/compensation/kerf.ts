import { roughLengthOf } from '../../geometry/extent.js';
import { nestsOf } from '../../geometry/nesting.js';
import { isClosed, lineSegment, type Outline, type Segment, turnBetween, withEnds } from '../../geometry/segment.js';
import type { Findings } from '../../job/drawing/findings.js';
import { Refusal } from '../../machine/refusal.js';
import { distance, minus, type Vec3 } from '../../math/vector.js';
import { OffsetChain, shortfallOf, TRIM_WINDOW, type Trim } from './chain.js';
import { withoutShallowConcavities } from './concavities.js';
import { checkMinimumWall } from './minimum-wall.js';
import { isPassable, type OffsetPiece, type Passable, partOfPiece, piecesOf } from './offset-pieces.js';
import { checkOpenPaths } from './open-paths.js';
import { pointOn } from './parts.js';
import { withWeldedVertices } from './vertex-welding.js';
import { Walls } from './walls.js';

/** The number of starting points that are tried on an outline before it is refused as too narrow. */
const ATTEMPTS = 4;

/**
 * Moves each closed outline away from the part by half the width of its cut: outlines grow and holes shrink. Open ones
 * stay as they are. All lie at z = 0.
 */
export function withKerf(
  drawn: readonly Outline[],
  widths: readonly number[],
  tolerance: number,
  findings: Findings,
): Outline[] {
  const widest = widths.reduce((a, b) => Math.max(a, b), 0);
  const outlines = drawn.map((outline) => (isClosed(outline) ? withWeldedVertices(outline, tolerance) : outline));
  const nests = nestsOf(outlines, tolerance);
  const hasInside = (k: number): boolean => Math.abs(nests[k].area) > tolerance ** 2;
  checkOpenPaths(outlines, nests, widest, tolerance, findings);
  checkMinimumWall(outlines, nests, widest, tolerance, findings);
  const closed = outlines.filter((_, k) => hasInside(k));
  const walls = closed.length > 0 ? new Walls(closed.flat(), tolerance) : undefined;
  const owners = new Map(outlines.flatMap((outline, k) => outline.map((segment) => [segment, k])));
  return outlines.map((outline, k) => {
    if (walls && hasInside(k)) {
      const offset = (widths[k] / 2) * Math.sign(nests[k].area) * (nests[k].depth % 2 ? -1 : 1);
      // A repeat of this outline may lie a whole tolerance further out.
      const counts = (wall: Segment): boolean => {
        const owner = owners.get(wall) ?? k;
        return owner === k || nests[owner].original !== nests[k].original;
      };
      const gougedBy = (path: Segment, radius: number): number | undefined => walls.gougedBy(path, radius, counts);
      try {
        return offsetLoop(outline, offset, gougedBy, tolerance, findings);
      } catch (error) {
        const smoothed = withoutShallowConcavities(outline, offset, tolerance);
        if (!(error instanceof Refusal) || smoothed.length === outline.length) throw error;
        return offsetLoop(smoothed, offset, gougedBy, tolerance, findings);
      }
    }
    checkUnmoved(outline, walls, widths[k], findings);
    return drawn[k];
  });
}

function checkUnmoved(path: Outline, walls: Walls | undefined, width: number, findings: Findings): void {
  const along = walls?.followedBy(path);
  if (along) {
    const cause = `this cut runs along the outline of line ${along.wallLine}, which --kerf moves, and would gouge it.`;
    throw findings.refusal(along.line, `${cause} Make each pass one closed, level path, or remove this one.`);
  }
  const text = isClosed(path)
    ? 'an outline crosses itself or encloses nothing, so --kerf leaves it as it is. Redraw it to offset it.'
    : 'an open path has no inside, so --kerf leaves it as it is. Close it to offset it.';
  const cut = !isClosed(path) && path.find((segment) => walls?.gougedBy(segment, width / 2) !== undefined);
  if (cut) findings.warn(cut.line, 'an open path cuts into an edge, and --kerf leaves it as it is. Check that it may.');
  else findings.warn(path[0].line, text);
}

function offsetLoop(
  outline: Outline,
  offset: number,
  gougedBy: Walls['gougedBy'],
  tolerance: number,
  findings: Findings,
): Outline {
  const radius = Math.abs(offset);
  const gouge = (line: number, cause: string): Error =>
    findings.refusal(line, `a kerf of ${2 * radius} mm would gouge ${cause} or lower --kerf.`);
  const tooNarrow = ({ line }: { line: number }): Error =>
    gouge(line, 'this hole or gap, which is too narrow. Widen it,');

  const pieces = outline.flatMap((segment, index) => piecesOf(segment, index, offset, tolerance));
  // The offset loop must start at a point that no trim removes. The middle of a long piece is the most likely one.
  const starts = pieces.filter(isPassable).sort((a, b) => roughLengthOf(b.path) - roughLengthOf(a.path));
  let [attempts, blocked] = [0, outline[0] as { line: number }];
  for (const start of starts) {
    const middle = pointOn(start.path, 0.5);
    const hit = gougedBy(lineSegment(middle, middle, 0), radius);
    if (hit !== undefined) continue;
    const trims: Trim[] = [];
    const chain = new OffsetChain(offset, tolerance, (trim) => trims.push(trim));
    for (const piece of roundFrom(start, pieces)) {
      chain.add(piece);
      if (chain.blocked && chain.blocked.skipped.length > TRIM_WINDOW) break;
    }
    if (chain.blocked) {
      blocked = chain.blocked;
      if (++attempts === ATTEMPTS) break;
      continue;
    }

    const loop = chain.pieces.map(({ path }) => path);
    // Trimming has removed the whole loop.
    if (loop.reduce((length, path) => length + roughLengthOf(path), 0) < tolerance) {
      throw gouge(trims[0]?.line ?? start.wall.line, 'this outline, which is too narrow or crosses itself. Redraw it,');
    }
    const passed = trims.filter(({ skipped }) => skipped.length > 0);
    const slot = passed.find((trim) => isSlot(trim, offset));
    if (slot) throw tooNarrow(slot);
    for (const path of loop) {
      const line = gougedBy(path, radius);
      if (line) throw gouge(path.line, `the outline of line ${line}. Move them apart, merge them if they overlap,`);
    }
    for (const trim of passed) {
      if (!trim.skipped.some((piece) => shortfallOf(piece, trim, offset) > radius + tolerance)) continue;
      findings.warn(trim.line, 'a detail is too fine for the kerf to enter, and is passed over. Check the result.');
    }
    const last = loop[loop.length - 1];
    return loop.with(-1, withEnds(last, last.from, loop[0].from)).map((path) => ({ ...path, wallOffset: offset }));
  }
  throw tooNarrow(blocked);
}

function roundFrom(start: Passable, pieces: readonly OffsetPiece[]): OffsetPiece[] {
  const index = pieces.indexOf(start);
  return [
    partOfPiece(start, 0.5, 1),
    ...pieces.slice(index + 1),
    ...pieces.slice(0, index),
    partOfPiece(start, 0, 0.5),
  ];
}

/** Whether the walls that a trim skips face each other, as in a slot. Those of a corner turn by less than 180°. */
function isSlot({ before, skipped, after }: Trim, offset: number): boolean {
  const points = skipped.flatMap(({ wall }) => [0, 0.25, 0.5, 0.75, 1].map((t) => pointOn(wall, t)));
  let [from, turn] = [before.wall.to, 0];
  let heading: Vec3 | undefined;
  for (const to of [...points, after.wall.from]) {
    // Steps much finer than the kerf are the noise of rounded coordinates.
    if (distance(from, to) < Math.abs(offset) / 8) continue;
    if (heading) turn = Math.max(0, turn - turnBetween(heading, minus(to, from)) * Math.sign(offset));
    if (turn > Math.PI - 1e-3) return true;
    [heading, from] = [minus(to, from), to];
  }
  return false;
}
