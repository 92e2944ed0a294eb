import type { Vec3 } from '../math/vector.js';
import { isClosed, type Outline, type Segment } from './segment.js';

const keyOf = ([x, y]: Vec3): string => `${Math.round(1000 * x)} ${Math.round(1000 * y)}`;

/**
 * The open outlines that enclose something all the same, alone or with others, since they meet at corners. A loop with
 * a lead-in is one, and so is a rectangle with a line across it. Each comes with the segment that closes the loop.
 */
export function* branchedLoopsOf(outlines: readonly Outline[]): Generator<{ outline: Outline; segment: Segment }> {
  const open = outlines.filter((outline) => !isClosed(outline));
  if (open.length === 0) return;
  const leaders = new Map<string, string>();
  const groupOf = (corner: string): string => {
    let root = corner;
    for (let next = leaders.get(root); next !== undefined; next = leaders.get(root)) {
      leaders.set(root, leaders.get(next) ?? next);
      root = next;
    }
    return root;
  };
  /** Returns whether the two were apart. */
  const connect = (from: string, to: string): boolean => {
    const [a, b] = [groupOf(from), groupOf(to)];
    if (a !== b) leaders.set(b, a);
    return a !== b;
  };
  for (const { from, to } of outlines.filter(isClosed).flat()) connect(keyOf(from), keyOf(to));

  // A path that is traced again, as in a second pass, encloses nothing.
  const traced = new Set<string>();
  for (const outline of open) {
    const closing = outline.filter((segment) => {
      const [from, to] = [keyOf(segment.from), keyOf(segment.to)].sort();
      if (from === to) return segment.kind === 'arc' && Math.abs(segment.sweep) > Math.PI;
      return traced.size < traced.add(`${from},${to},${segment.kind}`).size && !connect(from, to);
    });
    if (closing.length > 0) yield { outline, segment: closing[0] };
  }
}
