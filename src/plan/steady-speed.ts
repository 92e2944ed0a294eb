import { binomials } from '../math/bernstein.js';
import { isStraight, type Piece, SPATIAL_AXES } from '../path/piece.js';
import type { PlanLimits } from './limits.js';

/**
 * A speed up to which a piece can be run steadily within every limit, by proof and without visiting its ticks.
 *
 * With r′, r″ and r‴ bounded by m₁, m₂ and m₃, and σ from below, the derivatives by arc length are bounded by m₁/σ,
 * (m₂ + m₁·g₂)/σ² and (m₃ + 3m₂·g₂ + m₁·(3g₂² + g₃))/σ³, where g₂ and g₃ bound |σ′|/σ and |σ″|/σ.
 */
export function provenSteadySpeed(piece: Piece, { velocity, acceleration, jerk, machine }: PlanLimits): number {
  if (isStraight(piece)) return Infinity;
  const { position, arc, extraAxes, budget } = piece;
  const sigma = Math.min(...hullOf(arc, 1));
  if (!(sigma > 0)) return 0;
  const [g2, g3] = [2, 3].map((order) => peakOf(arc, order) / sigma);
  const spatial = Array.from({ length: SPATIAL_AXES }, (_, axis) =>
    position.filter((_, i) => i % SPATIAL_AXES === axis),
  );
  const bounds = [...spatial, ...extraAxes].map((polynomial) => {
    const [m1, m2, m3] = [1, 2, 3].map((order) => peakOf(polynomial, order));
    return [m1 / sigma, (m2 + m1 * g2) / sigma ** 2, (m3 + 3 * m2 * g2 + m1 * (3 * g2 * g2 + g3)) / sigma ** 3];
  });
  const curvature = Math.hypot(...bounds.slice(0, SPATIAL_AXES).map(([, second]) => second));
  return Math.min(
    Math.sqrt((8 * budget.tick) / curvature) / machine.period,
    ...bounds.flatMap(([first, second, third], axis) => [
      velocity[axis] / first,
      Math.sqrt(acceleration[axis] / second),
      Math.cbrt(jerk[axis] / third),
    ]),
  );
}

const peakOf = (powers: readonly number[], order: number): number =>
  Math.max(0, ...hullOf(powers, order).map(Math.abs));

/** The Bernstein coefficients of a derivative of a polynomial in the power basis. Its values lie between theirs. */
function hullOf(powers: readonly number[], order: number): number[] {
  let values = [...powers];
  for (let n = 0; n < order; n++) values = values.slice(1).map((value, k) => value * (k + 1));
  values = values.map((value, k) => value / binomials(values.length - 1)[k]);
  for (let k = 1; k < values.length; k++) for (let i = values.length - 1; i >= k; i--) values[i] += values[i - 1];
  return values;
}
