/** A real polynomial, as its Bernstein coefficients on [0, 1]. Its degree is one less than their number. */
export type Polynomial = readonly number[];

const pascal: number[][] = [[1]];

/** Row `n` of Pascal's triangle. */
export function binomials(n: number): readonly number[] {
  while (pascal.length <= n) {
    const above = pascal[pascal.length - 1];
    pascal.push([1, ...above.map((value, k) => value + (above[k + 1] ?? 0))]);
  }
  return pascal[n];
}

/** The Bernstein basis functions of a degree at `t`. */
export function basisAt(degree: number, t: number): number[] {
  return binomials(degree).map((choose, k) => choose * t ** k * (1 - t) ** (degree - k));
}

/** Horner's rule in t and 1 − t: linear in the degree, and exact at both ends. */
export function evaluate(p: Polynomial, t: number): number {
  const choose = binomials(p.length - 1);
  let value = p[0];
  let power = 1;
  for (let k = 1; k < p.length; k++) {
    power *= t;
    value = value * (1 - t) + choose[k] * power * p[k];
  }
  return value;
}

export function multiply(p: Polynomial, q: Polynomial): Polynomial {
  const [m, n] = [p.length - 1, q.length - 1];
  const [chooseP, chooseQ, choose] = [binomials(m), binomials(n), binomials(m + n)];
  const product: number[] = [];
  for (let k = 0; k <= m + n; k++) {
    let sum = 0;
    for (let j = Math.max(0, k - n); j <= Math.min(m, k); j++) sum += chooseP[j] * chooseQ[k - j] * p[j] * q[k - j];
    product.push(sum / choose[k]);
  }
  return product;
}

export const square = (p: Polynomial): Polynomial => multiply(p, p);

/** The same polynomial in the basis of a degree that is no lower. */
export function elevate(p: Polynomial, degree: number): Polynomial {
  return degree === p.length - 1 ? p : multiply(p, new Array(degree - p.length + 2).fill(1));
}

export function add(p: Polynomial, q: Polynomial): Polynomial {
  const degree = Math.max(p.length, q.length) - 1;
  const other = elevate(q, degree);
  return elevate(p, degree).map((value, k) => value + other[k]);
}

export const scale = (p: Polynomial, factor: number): Polynomial => p.map((value) => value * factor);

export const subtract = (p: Polynomial, q: Polynomial): Polynomial => add(p, scale(q, -1));

export function derivative(p: Polynomial): Polynomial {
  const degree = p.length - 1;
  return degree === 0 ? [0] : p.slice(1).map((value, k) => degree * (value - p[k]));
}

/** p q′ − p′ q: the numerator of (q / p)′. */
export function wronskian(p: Polynomial, q: Polynomial): Polynomial {
  return subtract(multiply(p, derivative(q)), multiply(derivative(p), q));
}

/** The integral from 0 to t. */
export function integral(p: Polynomial): Polynomial {
  const sums = [0];
  for (let k = 0; k < p.length; k++) sums.push(sums[k] + p[k] / p.length);
  return sums;
}

/** The integral from 0 to 1. */
export const mean = (p: Polynomial): number => p.reduce((sum, value) => sum + value, 0) / p.length;

/** The part over [from, to], stretched to [0, 1], by de Casteljau's algorithm. */
export function restrict(p: Polynomial, from: number, to: number): Polynomial {
  const part = p.slice();
  const degree = p.length - 1;
  for (let level = 1; level <= degree && to !== 1; level++) {
    for (let k = degree; k >= level; k--) part[k] = (1 - to) * part[k - 1] + to * part[k];
  }
  const share = to === 0 ? 0 : from / to;
  for (let level = 1; level <= degree && share !== 0; level++) {
    for (let k = 0; k <= degree - level; k++) part[k] = (1 - share) * part[k] + share * part[k + 1];
  }
  return part;
}

/** The power basis. The coefficient of tᵏ is C(n, k) times the k-th forward difference of the Bernstein coefficients. */
export function powersOf(polynomial: Polynomial): number[] {
  const values = [...polynomial];
  for (let k = 1; k < values.length; k++) for (let i = values.length - 1; i >= k; i--) values[i] -= values[i - 1];
  return binomials(values.length - 1).map((binomial, k) => binomial * values[k]);
}
