/** The arithmetic of LinuxCNC's expressions. Angles are in degrees, and truth is any number but zero. */

export interface BinaryOperator {
  readonly symbol: string;
  /** The higher binds the tighter. Operators of one rank apply from left to right. */
  readonly rank: number;
  readonly apply: (a: number, b: number) => number;
}

/** Numbers this close are equal, and a number this close to a whole one names a code or a parameter. */
export const EQUALITY = 1e-4;

const DEGREE = Math.PI / 180;

const ranked = (rank: number, table: Record<string, (a: number, b: number) => number | boolean>): BinaryOperator[] =>
  Object.entries(table).map(([symbol, apply]) => ({ symbol, rank, apply: (a, b) => Number(apply(a, b)) }));

/** `**` stands before `*`, which it begins with. */
export const OPERATORS: readonly BinaryOperator[] = [
  ...ranked(5, { '**': (a, b) => a ** b }),
  ...ranked(4, { '*': (a, b) => a * b, '/': (a, b) => a / b, mod: (a, b) => (a % b) + (a % b < 0 ? Math.abs(b) : 0) }),
  ...ranked(3, { '+': (a, b) => a + b, '-': (a, b) => a - b }),
  ...ranked(2, {
    eq: (a, b) => Math.abs(a - b) < EQUALITY,
    ne: (a, b) => Math.abs(a - b) >= EQUALITY,
    gt: (a, b) => a > b,
    ge: (a, b) => a >= b,
    lt: (a, b) => a < b,
    le: (a, b) => a <= b,
  }),
  ...ranked(1, { and: (a, b) => !!a && !!b, or: (a, b) => !!a || !!b, xor: (a, b) => !a !== !b }),
];

export const FUNCTIONS: ReadonlyMap<string, (x: number) => number> = new Map(
  Object.entries({
    abs: Math.abs,
    acos: (x: number) => Math.acos(x) / DEGREE,
    asin: (x: number) => Math.asin(x) / DEGREE,
    cos: (x: number) => Math.cos(x * DEGREE),
    exp: Math.exp,
    fix: Math.floor,
    fup: Math.ceil,
    ln: Math.log,
    round: (x: number) => Math.sign(x) * Math.round(Math.abs(x)),
    sin: (x: number) => Math.sin(x * DEGREE),
    sqrt: Math.sqrt,
    tan: (x: number) => Math.tan(x * DEGREE),
  }),
);

export const atan = (y: number, x: number): number => Math.atan2(y, x) / DEGREE;
