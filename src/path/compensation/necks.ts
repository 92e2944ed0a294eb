import type { Segment } from '../../geometry/segment.js';
import { distance } from '../../math/vector.js';
import type { Passable } from './offset-pieces.js';
import { flat } from './parts.js';
import { chordsOf, type Gouge, Walls } from './walls.js';

/** How many moves of a contour are remembered. */
const MEMORY = 50_000;
/** In cutter radii. This near a loop's start nothing is checked, since the lead-in and the lead-out lie there. */
const SEAM = 4;

/**
 * Finds necks that are too narrow for the cutter. In an open contour, walls cannot be told from lead-ins and lead-outs.
 * So only loops are checked: parts that return to an earlier point, at one height and without touching themselves.
 */
export class NeckDetector {
  readonly #starts = new Map<string, number>();
  #steps: { move: Segment; pieces: Passable[] }[] = [];

  constructor(
    private readonly radius: number,
    private readonly tolerance: number,
  ) {}

  /** Takes each move of the contour in turn, with the pieces that the cutter follows for it. */
  add(move: Segment, pieces: Passable[]): Gouge | undefined {
    if (this.#steps.length === MEMORY) this.#forget();
    this.#starts.set(move.from.join(), this.#steps.length);
    this.#steps.push({ move, pieces });
    const start = this.#starts.get(move.to.join());
    if (start === undefined) return undefined;
    const loop = this.#steps.slice(start);
    this.#forget();
    const isLevel = loop.every((step) => step.move.from[2] === move.to[2] && step.move.to[2] === move.to[2]);
    if (!isLevel || loop.length < 3) return undefined;

    const { radius, tolerance } = this;
    const walls = new Walls(
      loop.map((step) => step.move),
      tolerance,
    );
    const isClear = (point: Segment['from']): boolean => distance(point, flat(move.to)) > SEAM * radius;
    for (const { path } of loop.flatMap((step) => step.pieces)) {
      for (const chord of chordsOf(path, tolerance)) {
        const wallLine = isClear(chord.from) && isClear(chord.to) ? walls.gougedBy(chord, radius) : undefined;
        if (wallLine !== undefined) return walls.intersectsItself ? undefined : { line: path.line, wallLine };
      }
    }
    return undefined;
  }

  #forget(): void {
    this.#starts.clear();
    this.#steps = [];
  }
}
