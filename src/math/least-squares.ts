import { basisAt, evaluate, type Polynomial } from './bernstein.js';

type Column = readonly number[];

function inner(a: Column, b: Column): number {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += a[k] * b[k];
  return sum;
}

/**
 * The factors with which `columns` add up nearest to `target`, by modified Gram–Schmidt. A column that depends on those
 * before it, to a relative 1e-13, gets the factor 0.
 */
export function leastSquares(columns: readonly Column[], target: Column): number[] {
  const rest = [...columns, target].map((column) => column.slice());
  const shares = columns.map((column, j) => {
    const pivot = rest[j];
    const size = inner(pivot, pivot);
    const isDependent = size <= 1e-26 * inner(column, column);
    return rest.map((other, k) => {
      if (k <= j || isDependent) return 0;
      const share = inner(pivot, other) / size;
      for (let row = 0; row < other.length; row++) other[row] -= share * pivot[row];
      return share;
    });
  });
  const factors = columns.map(() => 0);
  for (let j = columns.length - 1; j >= 0; j--) factors[j] = shares[j][columns.length] - inner(factors, shares[j]);
  return factors;
}

/** The nodes in (0, 1) that keep a fitted polynomial closest to its data between them. */
export function chebyshevNodes(count: number): number[] {
  return Array.from({ length: count }, (_, k) => Math.sin((Math.PI * (k + 0.5)) / (2 * count)) ** 2);
}

/** The polynomial of a degree that comes nearest to `values` at `nodes`, and the most by which it misses one. */
export function fitPolynomial(nodes: Column, values: Column, degree: number): { polynomial: Polynomial; miss: number } {
  const rows = nodes.map((t) => basisAt(degree, t));
  const columns = rows[0].map((_, k) => rows.map((row) => row[k]));
  const polynomial = leastSquares(columns, values);
  return { polynomial, miss: Math.max(...nodes.map((t, k) => Math.abs(evaluate(polynomial, t) - values[k]))) };
}
