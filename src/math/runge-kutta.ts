/** What a step adds to y, and an estimate of the error in that. */
export interface RungeKuttaStep {
  readonly change: number;
  readonly error: number;
}

/** One step of length `h` along y′ = f(x, y), by the pair of orders 5 and 4 of Dormand and Prince. `k1` is f(x, y). */
export function dormandPrinceStep(
  f: (x: number, y: number) => number,
  x: number,
  y: number,
  h: number,
  k1: number,
): RungeKuttaStep {
  const k2 = f(x + h / 5, y + (h / 5) * k1);
  const k3 = f(x + 0.3 * h, y + h * ((3 / 40) * k1 + (9 / 40) * k2));
  const k4 = f(x + 0.8 * h, y + h * ((44 / 45) * k1 - (56 / 15) * k2 + (32 / 9) * k3));
  const k5 = f(
    x + (8 / 9) * h,
    y + h * ((19372 / 6561) * k1 - (25360 / 2187) * k2 + (64448 / 6561) * k3 - (212 / 729) * k4),
  );
  const k6 = f(
    x + h,
    y + h * ((9017 / 3168) * k1 - (355 / 33) * k2 + (46732 / 5247) * k3 + (49 / 176) * k4 - (5103 / 18656) * k5),
  );
  const change = h * ((35 / 384) * k1 + (500 / 1113) * k3 + (125 / 192) * k4 - (2187 / 6784) * k5 + (11 / 84) * k6);
  const k7 = f(x + h, y + change);
  const gap = (71 / 57600) * k1 - (71 / 16695) * k3 + (71 / 1920) * k4 - (17253 / 339200) * k5 + (22 / 525) * k6;
  return { change, error: Math.abs(h * (gap - k7 / 40)) };
}
