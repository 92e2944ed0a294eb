// The time warp maps real time to planned time, which is called the phase. Both count ticks. The phase is a uniform cubic
// B-spline, so its rate stays between the control rates, and becomes steady two spans after they do.

export interface Span {
  /** At its start. */
  readonly phase: number;
  readonly rates: readonly [number, number, number];
  /** How many spans ago the rate first left 1; undefined while it never has. */
  readonly age?: number;
}

export const AS_PLANNED: Span = { phase: 0, rates: [1, 1, 1] };

/** Over this many spans, the path fades from interpolating the setpoints to the B-spline that has them as control points. */
const BLEND_SPANS = 2;

export function phaseIn({ phase, rates }: Span, tick: number, ticks: number): number {
  const s = tick / ticks;
  const r = 1 - s;
  const bend = (rates[0] - rates[1]) * (1 - r * r * r) + (rates[2] - rates[1]) * s * s * s;
  return phase + rates[1] * tick + (ticks * bend) / 6;
}

export function spanAfter(span: Span, rate: number, ticks: number): Span {
  const age = span.age === undefined ? (rate === 1 ? undefined : 0) : span.age + 1;
  return { phase: phaseIn(span, ticks, ticks), rates: [span.rates[1], span.rates[2], rate], age };
}

/** Whether it runs at one rate that is no faster than planned, and so keeps every limit for as long as it goes on. */
export function isSafe({ rates: [a, b, c], age = BLEND_SPANS }: Span): boolean {
  return a === b && b === c && c <= 1 && age >= BLEND_SPANS;
}

/** 1 where the motion passes through the setpoints, and 0 where it follows their B-spline. */
export function exactnessIn({ age }: Span, tick: number, ticks: number): number {
  if (age === undefined) return 1;
  const s = Math.min(1, (age + tick / ticks) / BLEND_SPANS);
  return 1 - s * s * s * (10 - 15 * s + 6 * s * s);
}

/**
 * The point at the share `s` of the way from `b` to `c`. The derivatives of the cubic B-spline are averages of the
 * setpoints' own differences, so they pass no limit that the plan keeps. It misses the setpoints by a·dt²/6, which
 * `exactness` takes back.
 */
export function pointAmong([a, b, c, d]: readonly (readonly number[])[], s: number, exactness: number): number[] {
  const r = 1 - s;
  const atB = (r * (r * r - exactness)) / 6;
  const atC = (s * (s * s - exactness)) / 6;
  return b.map((_, i) => b[i] + s * (c[i] - b[i]) + atB * (a[i] - 2 * b[i] + c[i]) + atC * (b[i] - 2 * c[i] + d[i]));
}
