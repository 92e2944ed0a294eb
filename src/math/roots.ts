import { derivative, evaluate, type Polynomial } from './bernstein.js';

/** The parameters in (0, 1) at which a polynomial changes sign, in rising order. */
export function signChanges(p: Polynomial): number[] {
  if (p.every((value) => value >= 0) || p.every((value) => value <= 0)) return [];
  // Between two turning points there is one root at most.
  const slope = derivative(p);
  const turns = [0, ...signChanges(slope), 1].filter((t) => evaluate(p, t) !== 0);
  const isNegative = turns.map((t) => evaluate(p, t) < 0);
  const roots: number[] = [];
  for (let k = 1; k < turns.length; k++) {
    if (isNegative[k - 1] === isNegative[k]) continue;
    const [below, above] = isNegative[k] ? [turns[k], turns[k - 1]] : [turns[k - 1], turns[k]];
    const valueAt = (t: number): number => evaluate(p, t);
    roots.push(rootBetween(valueAt, (t) => evaluate(slope, t), below, above));
  }
  return roots;
}

/**
 * A root of `f`, given f(below) ≤ 0 ≤ f(above) for two parameters of order 1, to the last digits. Newton's method, with
 * bisection wherever a step would leave the bracket or gain too little.
 */
export function rootBetween(
  f: (t: number) => number,
  slope: (t: number) => number,
  below: number,
  above: number,
  seed = (below + above) / 2,
): number {
  let t = seed;
  for (let step = 2 * Math.abs(above - below); Math.abs(step) > Number.EPSILON; t -= step) {
    const value = f(t);
    if (value === 0) break;
    if (value < 0) below = t;
    else above = t;
    const newton = value / slope(t);
    if (Math.abs(newton) < 4 * Number.EPSILON) break;
    const isSafe = (t - newton - below) * (t - newton - above) < 0 && Math.abs(newton) < 0.7 * Math.abs(step);
    step = isSafe ? newton : t - (below + above) / 2;
  }
  return t;
}

/** The intervals into which rising `cuts` divide [0, 1]. */
export function intervalsBetween(cuts: readonly number[]): [from: number, to: number][] {
  return [...cuts, 1].map((to, k) => [cuts[k - 1] ?? 0, to]);
}
