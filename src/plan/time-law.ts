// The time law s(t): a quartic for each cell of the grid, with continuous speed and acceleration. Times are in periods.
// Each row holds the time at which it takes over, and then its coefficients from the constant term up.

export const LAW_ROW = 6;

/** The state at a node: arc length in mm, speed in mm per period, and acceleration in mm per period squared. */
export class PathState {
  s = Number.NaN;
  v = Number.NaN;
  a = Number.NaN;
}

/** The value of the row that starts at the index `at`. Before its start, the first row stands still. */
export function arcLengthAt(law: Float64Array, at: number, time: number): number {
  const t = Math.max(0, time - law[at]);
  return law[at + 1] + t * (law[at + 2] + t * (law[at + 3] + t * (law[at + 4] + t * law[at + 5])));
}

/**
 * Writes the quartic that leads from one state to the next, and the time at which the following row starts. Its five
 * coefficients and its duration d meet six conditions, since s₁ − s₀ = d(v₀ + v₁)/2 + d²(a₀ − a₁)/12 holds for a quartic.
 */
export function writeRow(law: Float64Array, row: number, from: PathState, to: PathState): void {
  const at = LAW_ROW * row;
  const length = to.s - from.s;
  const speed = (from.v + to.v) / 2;
  const duration = length > 0 ? (2 * length) / (speed + Math.sqrt(speed * speed + ((from.a - to.a) * length) / 3)) : 0;
  if (!(duration < Infinity)) throw new Error('the plan came to a standstill');
  const mean = (to.v - from.v) / duration;
  law[at + 1] = from.s;
  law[at + 2] = from.v;
  law[at + 3] = from.a / 2;
  law[at + 4] = duration > 0 ? (3 * mean - 2 * from.a - to.a) / (3 * duration) : 0;
  law[at + 5] = duration > 0 ? (from.a + to.a - 2 * mean) / (4 * duration * duration) : 0;
  law[at + LAW_ROW] = law[at] + duration;
}
