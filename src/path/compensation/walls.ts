import type Flatbush from 'flatbush';
import { boxIndex } from '../../job/drawing/box-index.js';
import { cornersOf } from '../../job/drawing/polygon.js';
import { type LineSegment, lineSegment, type Segment } from '../../job/drawing/segment.js';
import { chordDistance } from './crossing.js';

/** The share of the tolerance by which a chord may stray from its curve here. */
const CHORD_SHARE = 1 / 8;

export function chordsOf(segment: Segment, tolerance: number): LineSegment[] {
  const corners = cornersOf(segment, CHORD_SHARE * tolerance);
  return corners.map((to, k) => lineSegment(corners[k - 1] ?? segment.from, to, segment.line));
}

/** The edges of the work, which a tool must not cut into. There is at least one. */
export class Walls {
  readonly #chords: readonly LineSegment[];
  /** The segment that each chord stands for. */
  readonly #owners: readonly Segment[];
  readonly #index: Flatbush;

  constructor(
    segments: readonly Segment[],
    private readonly tolerance: number,
  ) {
    const groups = segments.map((segment) => chordsOf(segment, tolerance));
    const chords = groups.flat();
    this.#owners = groups.flatMap((group, k) => group.map(() => segments[k]));
    this.#chords = chords;
    this.#index = boxIndex(chords.length, (k) => [chords[k].from, chords[k].to]);
  }

  /** The source line of a wall that a tool of this radius would cut into by more than half the tolerance. */
  gougedBy(path: Segment, radius: number, counts = (_wall: Segment): boolean => true): number | undefined {
    for (const chord of chordsOf(path, this.tolerance)) {
      const hit = this.#near(chord, radius - this.tolerance / 2).find((k) => counts(this.#owners[k]));
      if (hit !== undefined) return this.#chords[hit].line;
    }
    return undefined;
  }

  /** Whether the walls, which form one loop, touch or cross themselves. */
  get isTangled(): boolean {
    const count = this.#chords.length;
    return this.#chords.some((chord, k) =>
      this.#near(chord, 1e-6).some((other) => (other - k + count + 1) % count > 2),
    );
  }

  #near(chord: LineSegment, reach: number): number[] {
    const [[x0, y0], [x1, y1]] = [chord.from, chord.to];
    const [left, bottom] = [Math.min(x0, x1) - reach, Math.min(y0, y1) - reach];
    const [right, top] = [Math.max(x0, x1) + reach, Math.max(y0, y1) + reach];
    return this.#index.search(left, bottom, right, top, (k) => chordDistance(chord, this.#chords[k]) < reach);
  }
}
