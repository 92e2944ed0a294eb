import { limitsAlong, motorsAt } from '../machine/kinematics.js';
import { binomials } from '../math/bernstein.js';
import { isStraight, type Piece, SPATIAL_AXES } from '../path/piece.js';
import { type PlanLimits, SPEED_NOISE } from './limits.js';
import { LAW_ROW } from './time-law.js';

/** Bounding a curve's derivatives pays only where a cell of steady speed lasts more ticks than this. */
const LONG_CELL = 24;

/**
 * Proves cells of the time law within the limits, which spares visiting their ticks: a finite difference is a mean of the
 * derivative that it stands for. It takes any cell of a straight piece, and a long one at a steady speed of a curve.
 */
export class CellProver {
  readonly #limits: PlanLimits;
  #piece: Piece | undefined;
  /** What the piece allows along its path, in mm and periods. */
  #speed = Number.NaN;
  #acceleration = Number.NaN;
  #jerk = Number.NaN;

  constructor(limits: PlanLimits) {
    this.#limits = limits;
  }

  proves(piece: Piece, law: Float64Array, row: number): boolean {
    const at = LAW_ROW * row;
    const time = law[at + LAW_ROW] - law[at];
    const v = law[at + 2];
    const a = 2 * law[at + 3];
    const j = 6 * law[at + 4];
    const snap = 24 * law[at + 5];
    if (piece !== this.#piece) {
      if (!isStraight(piece) && !(time > LONG_CELL && a === 0 && j === 0)) return false;
      this.#bound(piece);
    }
    const endJ = j + snap * time;
    const endA = a + ((j + endJ) * time) / 2;
    const endV = v + time * (a + time * (j / 2 + (time * snap) / 6));
    const extremeA = j * endJ < 0 ? a - (j * j) / (2 * snap) : a;
    // The speed is a cubic, which lies below its Bézier points.
    return (
      Math.max(v, v + (a * time) / 3, endV - (endA * time) / 3, endV) <= this.#speed &&
      Math.max(Math.abs(a), Math.abs(endA), Math.abs(extremeA)) <= this.#acceleration &&
      Math.max(Math.abs(j), Math.abs(endJ)) <= this.#jerk
    );
  }

  #bound(piece: Piece): void {
    const { machine } = this.#limits;
    const { period } = machine;
    const { position, extraAxes, length, feed } = piece;
    let [speed, acceleration, jerk] = [0, 0, 0];
    if (isStraight(piece)) {
      const turn = extraAxes[0]?.[1] ?? 0;
      const direction = [position[3] / length, position[4] / length, position[5] / length, turn / length];
      ({ maxVelocity: speed, maxAcceleration: acceleration, maxJerk: jerk } = limitsAlong(machine, direction));
    } else speed = steadySpeedOn(piece, this.#limits);
    this.#piece = piece;
    this.#speed = Math.min(feed, speed) * period * (1 + SPEED_NOISE);
    this.#acceleration = acceleration * period * period;
    this.#jerk = jerk * period * period * period;
  }
}

/**
 * A speed up to which a curve can be run steadily within every limit.
 *
 * With r′, r″ and r‴ bounded by m₁, m₂ and m₃, and σ from below, the derivatives by arc length are bounded by m₁/σ,
 * (m₂ + m₁·g₂)/σ² and (m₃ + 3m₂·g₂ + m₁·(3g₂² + g₃))/σ³, where g₂ and g₃ bound |σ′|/σ and |σ″|/σ.
 */
function steadySpeedOn(piece: Piece, { velocity, acceleration, jerk, metric, machine }: PlanLimits): number {
  const { position, arc, extraAxes, budget } = piece;
  const sigma = Math.min(...hullOf(arc, 1));
  if (!(sigma > 0)) return 0;
  const [g2, g3] = [2, 3].map((order) => peakOf(arc, order) / sigma);
  const terms = Array.from({ length: position.length / SPATIAL_AXES }, (_, power) =>
    motorsAt(machine, position.slice(SPATIAL_AXES * power, SPATIAL_AXES * (power + 1))),
  );
  const spatial = Array.from({ length: SPATIAL_AXES }, (_, motor) => terms.map((term) => term[motor]));
  const bounds = [...spatial, ...extraAxes].map((polynomial) => {
    const [m1, m2, m3] = [1, 2, 3].map((order) => peakOf(polynomial, order));
    return [m1 / sigma, (m2 + m1 * g2) / sigma ** 2, (m3 + 3 * m2 * g2 + m1 * (3 * g2 * g2 + g3)) / sigma ** 3];
  });
  const curvature = Math.hypot(...bounds.map(([, second], motor) => Math.sqrt(metric[motor]) * second));
  return Math.min(
    Math.sqrt((8 * budget.tick) / curvature) / machine.period,
    ...bounds.flatMap(([first, second, third], motor) => [
      velocity[motor] / first,
      Math.sqrt(acceleration[motor] / second),
      Math.cbrt(jerk[motor] / third),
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
