import { distance, ORIGIN, type Vec3 } from '../math/vector.js';
import { type EntryPoint, NearestQueue } from './nearest-queue.js';
import { nestsOf } from './nesting.js';
import { endOf, isClosed, type Outline, reversed, startedAt, startOf } from './segment.js';

/** How many of a closed outline's corners stand for it in the search for the nearest outline. */
const ENTRIES = 8;

/**
 * Orders outlines for cutting. What lies inside an outline comes before it, since a part that is cut free may shift.
 * Otherwise the nearest comes next, entered at its nearest end or corner.
 */
export function cuttingOrder(outlines: readonly Outline[], tolerance: number): Outline[] {
  const children = new Map<number | undefined, number[]>();
  for (const [index, { parent }] of nestsOf(outlines, tolerance).entries()) {
    if (!children.get(parent)?.push(index)) children.set(parent, [index]);
  }
  const inside = (parent?: number): NearestQueue<EntryPoint> =>
    new NearestQueue((children.get(parent) ?? []).flatMap((item) => entriesOf(outlines[item], item)));

  const order: Outline[] = [];
  const stack: { parent?: number; queue: NearestQueue<EntryPoint> }[] = [{ queue: inside() }];
  let position = ORIGIN;
  while (stack.length) {
    const { parent, queue } = stack[stack.length - 1];
    const next = queue.takeNearest(position);
    if (next) {
      stack.push({ parent: next.item, queue: inside(next.item) });
      continue;
    }
    stack.pop();
    if (parent === undefined) break;
    order.push(enteredNear(outlines[parent], position));
    position = endOf(order[order.length - 1]);
  }
  return order;
}

function entriesOf(outline: Outline, item: number): EntryPoint[] {
  if (!isClosed(outline)) return [startOf(outline), endOf(outline)].map((point) => ({ item, point }));
  const stride = Math.ceil(outline.length / ENTRIES);
  return outline.filter((_, k) => k % stride === 0).map(({ from }) => ({ item, point: from }));
}

/** The outline from its end or its corner that is nearest to `position`. */
export function enteredNear(outline: Outline, position: Vec3): Outline {
  // A tie must not turn on rounding, or a job would be entered elsewhere under another work offset.
  const isNearer = (a: Vec3, b: Vec3): boolean => distance(a, position) < distance(b, position) - 1e-6;
  if (!isClosed(outline)) return isNearer(endOf(outline), startOf(outline)) ? reversed(outline) : outline;
  const first = outline.reduce((best, { from }, k) => (isNearer(from, outline[best].from) ? k : best), 0);
  return startedAt(outline, first);
}
