// CoreXY's motors are m₁ = x + y and m₂ = x − y. With the shapers Sx and Sy, the first becomes
// ½(Sx + Sy)∗m₁ + D∗m₂, where D = ½(Sx − Sy), and the second likewise. The first term is an average, which keeps any limit
// that the plan does. The second is the other motor's motion leaking in, and the plan must leave room for it.
import { isCoreXy } from '../machine/kinematics.js';
import { type Machine, withAxes } from '../machine/machine.js';
import { shapingOf } from './shaping.js';

/** From the highest derivative down. */
const LIMITS = ['maxJerk', 'maxAcceleration', 'maxVelocity'] as const;

/**
 * The machine with limits so much lower that its shaped motion keeps the true ones. Only CoreXY with two unlike shapers
 * needs any.
 *
 * D∗f is at most ‖D‖₁·max|f|. Both shapers sum to 1 and have the same mean, so D can be summed up twice and still ends,
 * which also gives the bounds ‖∫D‖₁·max|f′| and ‖∬D‖₁·max|f″|. So jerk may be halved, while velocity loses very little.
 */
export function withHeadroom(machine: Machine): Machine {
  if (!isCoreXy(machine)) return machine;
  const [leak, ...integrals] = leakNormsOf(machine);
  if (leak === 0) return machine;
  let planned = machine;
  for (const [index, key] of LIMITS.entries()) {
    const shares = [0, 1].map((motor) => {
      const [own, other] = [machine.axes[motor][key], planned.axes[1 - motor]];
      const leaks = integrals.slice(0, index).map((norm, i) => norm * other[LIMITS[index - 1 - i]]);
      return Math.max(own / (own + leak * other[key]), 1 - Math.min(...leaks) / own);
    });
    const share = Math.min(...shares);
    planned = withAxes(planned, (axis, motor) => (motor < 2 ? { ...axis, [key]: share * axis[key] } : axis));
  }
  return planned;
}

/** ‖D‖₁, ‖∫D‖₁ in seconds and ‖∬D‖₁ in seconds squared. */
function leakNormsOf(machine: Machine): number[] {
  const { shapers, delay, duration } = shapingOf(machine);
  const [x, y] = shapers.map(({ taps }) => {
    const weights = new Float64Array(duration + 1);
    for (const { time, weight } of taps) weights[delay + time] += weight;
    return weights;
  });
  const kernel = x.map((weight, tick) => (weight - y[tick]) / 2);
  return LIMITS.map(() => {
    const norm = kernel.reduce((sum, value) => sum + Math.abs(value), 0);
    let integral = 0;
    for (const [tick, value] of kernel.entries()) kernel[tick] = integral += value * machine.period;
    return norm;
  });
}
