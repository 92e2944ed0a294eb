import { distance, ORIGIN, plus, type Vec3 } from '../../math/vector.js';
import type { ProbeResult } from '../job.js';
import type { Block } from './block.js';
import type { Context } from './context.js';

const ASSUMED: ProbeResult = { hasTripped: true, shortfall: ORIGIN };

/** G38.2 to G38.5. A run reads the job again after each, with one more result. */
export class Probes {
  firstLine: number | undefined;
  /** Of the latest: where it ended in work coordinates, and whether it tripped. */
  latest: { readonly end: Vec3; readonly hasTripped: boolean } | undefined;
  private count = 0;

  constructor(
    private readonly context: Context,
    private readonly results: readonly ProbeResult[] = [],
  ) {}

  move(block: Block, code: number): void {
    const { cursor, modes, coordinates, output } = this.context;
    if (coordinates.axesOf(block) === 0) cursor.refuse(`G${code} names no axis. Add X, Y or Z.`);
    if (modes.isInverseTime) cursor.refuse(`G${code} needs a feed per minute. Put G94 before it.`);
    const from = coordinates.position;
    const to = coordinates.checked(coordinates.target(block));
    if (distance(from, to) === 0) cursor.refuse(`G${code} ends where it starts. Give it a place beyond the surface.`);
    this.firstLine ??= cursor.line;

    const result = this.results[this.count++] ?? ASSUMED;
    const isAssumed = result === ASSUMED;
    if (isAssumed) {
      const assumption = 'until it is run, each probing move is taken to trip at its very end';
      cursor.warn(`${assumption}. The sizes, the time and the travel after it rest on that.`);
    }
    for (const axis of to.keys()) {
      if (to[axis] === from[axis]) continue;
      coordinates.placeAlong(axis, { ...coordinates.anchors.position[axis], probe: 1 }, coordinates.frame.height);
    }
    const kind = { isAway: code > 38.3, mayMiss: code === 38.3 || code === 38.5 };
    output.probe({ from, to, feed: modes.feed, ...kind, isAssumed }, plus(to, result.shortfall));
    const end: Vec3 = [coordinates.workPosition(0), coordinates.workPosition(1), coordinates.workPosition(2)];
    this.latest = { end, hasTripped: result.hasTripped };
  }
}
