import type Flatbush from 'flatbush';
import { boxesNear, boxIndex } from '../../geometry/box-index.js';
import { cornersOf, distanceToChord, footOn } from '../../geometry/polygon.js';
import { type LineSegment, lineSegment, type Segment } from '../../geometry/segment.js';
import { between, distance } from '../../math/vector.js';
import { chordDistance } from './crossing.js';

/** The share of the tolerance by which a chord may stray from its curve here. */
const CHORD_SHARE = 1 / 8;

const CHORD_SIZE = 5;

/** In tolerances. A path that only crosses a wall stays on it for less than this. */
const CROSSING = 10;

/** A move of the cutter at one source line, which cuts into the wall of another. */
export interface Gouge {
  readonly line: number;
  readonly wallLine: number;
}

export function chordsOf(segment: Segment, tolerance: number): LineSegment[] {
  const corners = cornersOf(segment, CHORD_SHARE * tolerance);
  return corners.map((to, k) => lineSegment(corners[k - 1] ?? segment.from, to, segment.line));
}

/** The edges of the work, which a tool must not cut into. There is at least one. */
export class Walls {
  readonly #segments: readonly Segment[];
  /** A sheet of parts has a million chords, so they are kept flat: x and y of both ends, and the index of the segment. */
  readonly #chords: Float64Array;
  readonly #index: Flatbush;

  constructor(
    segments: readonly Segment[],
    private readonly tolerance: number,
  ) {
    let [chords, size] = [new Float64Array(CHORD_SIZE * segments.length), 0];
    for (const [owner, segment] of segments.entries()) {
      for (const { from, to } of chordsOf(segment, tolerance)) {
        if (size === chords.length) {
          const grown = new Float64Array(2 * size);
          grown.set(chords);
          chords = grown;
        }
        chords.set([from[0], from[1], to[0], to[1], owner], size);
        size += CHORD_SIZE;
      }
    }
    this.#segments = segments;
    this.#chords = chords;
    this.#index = boxIndex(size / CHORD_SIZE, (k) => {
      const { from, to } = this.#chordAt(k);
      return [from, to];
    });
  }

  /** The source line of a wall that a tool of this radius would cut into by more than half the tolerance. */
  gougedBy(path: Segment, radius: number, counts = (_wall: Segment): boolean => true): number | undefined {
    for (const chord of chordsOf(path, this.tolerance)) {
      const hit = this.#near(chord, radius - this.tolerance / 2).find((k) => counts(this.#ownerOf(k)));
      if (hit !== undefined) return this.#ownerOf(hit).line;
    }
    return undefined;
  }

  /** Where a path runs on the walls, within the tolerance, for longer than it takes to cross one. */
  followedBy(path: readonly Segment[]): Gouge | undefined {
    const { tolerance } = this;
    let length = 0;
    for (const chord of path.flatMap((segment) => chordsOf(segment, tolerance))) {
      const spans = this.#near(chord, tolerance).flatMap((k) => {
        const wall = this.#chordAt(k);
        const ends = [wall.from, wall.to].map((end) => footOn(chord.from, chord.to, end)).sort((a, b) => a - b);
        const isOn = (t: number): boolean =>
          distanceToChord(wall.from, wall.to, between(chord.from, chord.to, t)) <= tolerance;
        return ends.every(isOn) ? [{ start: ends[0], end: ends[1], wallLine: wall.line }] : [];
      });
      // Spans overlap where an outline is repeated, and lie apart where the path crosses many walls.
      let reached = 0;
      for (const { start, end, wallLine } of spans.sort((a, b) => a.start - b.start)) {
        const size = distance(chord.from, chord.to);
        if ((start - reached) * size > tolerance) length = 0;
        length += Math.max(0, end - Math.max(start, reached)) * size;
        reached = Math.max(reached, end);
        if (length > CROSSING * tolerance) return { line: chord.line, wallLine };
      }
      if ((1 - reached) * distance(chord.from, chord.to) > tolerance) length = 0;
    }
    return undefined;
  }

  /** Whether the walls, which form one loop, touch or cross themselves. */
  get intersectsItself(): boolean {
    const count = this.#index.numItems;
    for (let k = 0; k < count; k++) {
      if (this.#near(this.#chordAt(k), 1e-6).some((other) => (other - k + count + 1) % count > 2)) return true;
    }
    return false;
  }

  #ownerOf(k: number): Segment {
    return this.#segments[this.#chords[CHORD_SIZE * k + 4]];
  }

  #chordAt(k: number): LineSegment {
    const [chords, at] = [this.#chords, CHORD_SIZE * k];
    return lineSegment([chords[at], chords[at + 1], 0], [chords[at + 2], chords[at + 3], 0], this.#ownerOf(k).line);
  }

  #near(chord: LineSegment, reach: number): number[] {
    return boxesNear(this.#index, chord, reach).filter((k) => chordDistance(chord, this.#chordAt(k)) < reach);
  }
}
