// Flexible machines, and a tool on them that is integrated with none of src/shaping's code.
import { parseMachine } from '../../src/machine/profile.js';

/** A light gantry. `x` and `y` are lines of TOML for those axes. */
export function gantryProfile(x = '', y = '', { controller = 'grbl', tolerance = 0.05 } = {}) {
  const limits = 'steps_per_mm = 80\nmax_velocity = 90\nmax_acceleration = 3000\nmax_jerk = 750000';
  const axes = Object.entries({ x, y, z: '' }).map(([name, lines]) => `[axes.${name}]\n${limits}\n${lines}\n`);
  return `controller = "${controller}"\ntolerance = ${tolerance}\n[tool]\nkind = "laser"\n${axes.join('')}`;
}

export const gantry = (...settings) => parseMachine(gantryProfile(...settings));

export const mode = (frequency, damping = 0.08) => `resonance = ${frequency}\ndamping = ${damping}`;

export const flexible = gantry(mode(42), mode(30));

/** x″ = ω²(u − x) + 2ζω(u′ − x′) by leapfrog steps, for positions that come once a period. */
export function carried(motor, { frequency, damping }, period) {
  const [w, parts] = [2 * Math.PI * frequency, 20];
  const h = period / parts;
  let [x, v] = [motor[0], 0];
  return motor.map((to, i) => {
    const from = motor[Math.max(0, i - 1)];
    const speed = (to - from) / period;
    for (let k = 0; k < parts; k++) {
      x += (v * h) / 2;
      v += (h * (w * w * (from + speed * h * (k + 0.5) - x) + 2 * damping * w * (speed - v))) / (1 + damping * w * h);
      x += (v * h) / 2;
    }
    return x;
  });
}

/** The tool's places for the motors' points, and while it settles. `detuning` multiplies each frequency. */
export function toolPoints(points, { axes, period }, detuning = 1) {
  const motors = [...points, ...Array(Math.round(0.3 / period)).fill(points.at(-1))];
  const columns = axes.map(({ resonance }, axis) =>
    (resonance?.modes ?? []).reduce(
      (base, { frequency, damping }) => carried(base, { frequency: frequency * detuning, damping }, period),
      motors.map((point) => point[axis]),
    ),
  );
  return motors.map((_, i) => columns.map((column) => column[i]));
}

/** A star of sharp corners, which starts and ends at the origin. */
export const STAR = `G21 G90\nG1 F4800\n${[1, 2, 3, 4, 5, 6, 7]
  .map((i) => (3 * i * 2 * Math.PI) / 7)
  .map((angle) => `G1 X${(10 - 10 * Math.cos(angle)).toFixed(3)} Y${(10 * Math.sin(angle)).toFixed(3)}\n`)
  .join('')}`;
