import { binomials } from './bernstein.js';
import { abs, type Complex, difference, polar, product, quotient, scaled, sum } from './complex.js';

/** A polynomial as its coefficients of 1, t, t² and so on. */
export type PowerSeries = readonly Complex[];

export function toPowers(bernstein: readonly Complex[]): PowerSeries {
  return binomials(bernstein.length - 1).map((choose, k) => {
    const terms = binomials(k).map((inner, j) => scaled(bernstein[j], (-1) ** (k - j) * inner * choose));
    return terms.reduce(sum);
  });
}

/** The coefficients of p(centre + h) as a polynomial in h. */
function taylorAt(p: PowerSeries, centre: Complex): PowerSeries {
  const shifted = p.slice();
  for (let done = 0; done < p.length; done++) {
    for (let k = p.length - 2; k >= done; k--) shifted[k] = sum(shifted[k], product(centre, shifted[k + 1]));
  }
  return shifted;
}

/** Simple roots settle in about ten rounds. Multiple ones never do, but after this many they are as near as they get. */
const ROUNDS = 100;

/** All the roots, by the Aberth–Ehrlich iteration. Leading coefficients that are mere rounding are dropped. */
export function complexRoots(series: PowerSeries): Complex[] {
  const noise = 16 * Number.EPSILON * Math.max(...series.map(abs));
  const p = series.slice(0, series.findLastIndex((value) => abs(value) > noise) + 1);
  const roots = p.slice(1).map((_, k) => polar(1 + k / 4, 0.7 + (2 * Math.PI * k) / (p.length - 1)));
  for (let round = 0, isMoving = true; round < ROUNDS && isMoving; round++) {
    isMoving = false;
    for (const [k, root] of roots.entries()) {
      const [value, slope] = taylorAt(p, root);
      const others = roots.filter((_, j) => j !== k).map((other) => quotient(value, difference(root, other)));
      const step = quotient(value, others.reduce(difference, slope));
      if (!Number.isFinite(abs(step))) continue;
      roots[k] = difference(root, step);
      isMoving ||= abs(step) > 1e-14 * abs(root);
    }
  }
  return roots;
}
