// A job that shakes one axis at rising frequencies. As a job, it is checked against the limits and the travel like any.
import { limitsOfAxis } from '../machine/kinematics.js';
import { AXIS_NAMES, type Machine } from '../machine/machine.js';
import { SHAPING_OFF, surgeIn } from './shaking.js';

/** The frequencies at which the sweep starts and ends, in Hz. */
export const SWEEP_BAND = [10, 100] as const;
const SECONDS = 45;
/** The farthest that the axis goes from where it stands, in mm. */
export const SWEEP_REACH = 10;
/** In mm/s. An axis that never stands has no static friction, and its steps can show a surge of less than one step. */
const DRIFT = 10;
/** The seconds of plain drift between two surges. */
const LULL = 0.001;
/** Each cycle's time is varied by up to this share, so that the spectrum has no line or edge to pass for a mode. */
const SCATTER = 0.4;
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/**
 * G-code that drifts to and fro on `axis`, between where it stands and `SWEEP_REACH` in `direction` (1 or −1). Once in
 * each cycle it is free to surge, and the planner does so at the axis's limits. It ends where it began.
 */
export function sweepOf(machine: Machine, axis: number, direction: number): string {
  const limits = limitsOfAxis(machine, axis);
  const drift = Math.min(DRIFT, limits.maxVelocity / 3);
  const [lowest, highest] = SWEEP_BAND;
  const lines = ['G21 G91 G94 M5', SHAPING_OFF];
  /** In whole micrometres, so that the moves sum to nothing. */
  let place = 0;
  const move = (micrometres: number, feed: number): void => {
    place += micrometres;
    lines.push(`G1 ${AXIS_NAMES[axis].toUpperCase()}${(direction * micrometres) / 1000} F${(60 * feed).toFixed(1)}`);
  };
  for (let [time, count, sign] = [0, 0, 1]; time < SECONDS; count++) {
    // The squares of whole numbers times an irrational one spread evenly, and with no period.
    const scatter = 1 + SCATTER * (2 * ((count * count * GOLDEN_RATIO) % 1) - 1);
    const cycle = scatter / (lowest + (highest - lowest) * (time / SECONDS));
    const surge = drift * (cycle - LULL) + surgeIn(cycle - LULL, limits.maxVelocity - drift, limits);
    const [fast, slow] = [Math.min(surge, SWEEP_REACH / 3), drift * LULL].map((mm) => Math.ceil(1000 * mm));
    const end = place + sign * (fast + slow);
    if (end < 0 || end > 1000 * SWEEP_REACH) sign = -sign;
    move(sign * fast, limits.maxVelocity);
    move(sign * slow, drift);
    time += cycle;
  }
  move(-place, drift);
  return `${lines.join('\n')}\nG90\n`;
}
