import { evaluate, type Polynomial } from '../math/bernstein.js';
import { signChanges } from '../math/roots.js';
import { DRAWING_LIMITS } from './drawing/limits.js';

/** How the feed varies along a curve, in mm/s. A polynomial is given by its Bernstein coefficients. */
export type FeedLaw =
  /** Over the curve's whole length. */
  | { readonly byLength: Polynomial }
  /** Over the whole time, which is the length divided by the mean of the coefficients. */
  | { readonly byTime: Polynomial }
  | { readonly constantRemoval: RemovalLaw };

/** V = feed / (1 + κ(radius − depth / 2)), where the curvature κ is positive along a concave wall. */
export interface RemovalLaw {
  /** Along a straight wall. */
  readonly feed: number;
  /** The cutter's radius, and the radial depth of cut. */
  readonly radius: number;
  readonly depth: number;
  /** The side of the curve that the wall is on, seen in the direction of travel. */
  readonly wall: 'left' | 'right';
}

const REMOVAL_FORM = '{"feed": mm/s, "radius": mm, "depth": mm, "wall": "left" or "right"}';

/** Says what is wrong with a feed law, if anything. */
export function faultOfFeedLaw(law: unknown): string | undefined {
  const entries = typeof law === 'object' && law !== null ? Object.entries(law) : [];
  const [name, value] = entries.length === 1 ? entries[0] : [];
  if (name === 'byLength' || name === 'byTime') return faultOfPolynomial(name, value);
  if (name === 'constantRemoval') return faultOfRemoval({ ...value });
  return 'feedLaw must have one key: "byLength", "byTime" or "constantRemoval". Write {"byLength": [5, 17]}, in mm/s.';
}

function faultOfPolynomial(name: string, feeds: unknown): string | undefined {
  const most = DRAWING_LIMITS.degree + 1;
  if (!Array.isArray(feeds) || feeds.length === 0 || feeds.length > most || !feeds.every(Number.isFinite)) {
    return `${name} must be a list of 1 to ${most} numbers: the Bernstein coefficients of the feed in mm/s.`;
  }
  if (signChanges(feeds).length > 0 || !(evaluate(feeds, 0.5) > 0)) return `the feed of ${name} must stay above 0.`;
  if (name === 'byLength' && (feeds[0] === 0 || feeds.at(-1) === 0)) {
    return 'a feed of byLength that is 0 at an end takes for ever there. Raise it, or use byTime.';
  }
  return undefined;
}

function faultOfRemoval({ feed, radius, depth, wall, ...rest }: RemovalLaw): string | undefined {
  const [unknown] = Object.keys(rest);
  const [wrong] =
    Object.entries({ feed, radius, depth }).find(([, value]) => !(Number.isFinite(value) && value > 0)) ?? [];
  const refusal = (cause: string): string => `in constantRemoval, ${cause}. Write ${REMOVAL_FORM}.`;
  if (unknown !== undefined) return refusal(`the key "${unknown}" is unknown`);
  if (wrong !== undefined) return refusal(`"${wrong}" must be a number above 0`);
  if (wall !== 'left' && wall !== 'right') return refusal('"wall" must be "left" or "right"');
  return depth > 2 * radius ? refusal(`"depth" is more than the cutter's diameter`) : undefined;
}

/** A feed law as a move or a piece carries it: the feed at rising arc lengths from 0, and linear between them. */
export interface FeedTable {
  readonly lengths: readonly number[];
  readonly feeds: readonly number[];
}

/** Beyond an end of the table, the feed is that of the end. */
export function feedAt({ lengths, feeds }: FeedTable, length: number): number {
  let low = 0;
  let high = lengths.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (lengths[middle] <= length) low = middle;
    else high = middle;
  }
  const share = Math.min(1, Math.max(0, (length - lengths[low]) / (lengths[high] - lengths[low]) || 0));
  return feeds[low] + share * (feeds[high] - feeds[low]);
}
