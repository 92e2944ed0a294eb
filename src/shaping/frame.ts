import { isCoreXy, type Kinematics, peakAccelerationsOf } from '../machine/kinematics.js';
import type { Machine, Mode } from '../machine/machine.js';

/** The offsets of one mode's numbers: the four entries of its transition matrix, and then its state. */
const [FLEX_FROM_FLEX, FLEX_FROM_RATE, RATE_FROM_FLEX, RATE_FROM_RATE, FLEX, RATE, BASE, BASE_STEP] = [
  0, 1, 2, 3, 4, 5, 6, 7,
];
const MODE_SIZE = 8;

/**
 * The tool of one axis, carried on springs: x″ = ω²(u − x) + 2ζω(u′ − x′), where u is the motor. A second mode hangs
 * on the first.
 *
 * The flex d = x − u obeys d″ + 2ζω·d′ + ω²d = −u″. The motor moves evenly within a period, so d swings freely between
 * the kicks that it gets at the ticks, and each step is exact.
 */
export class FlexibleAxis {
  readonly #numbers: Float64Array;

  /** Starts at rest at `position`. With no mode the axis is rigid. */
  constructor(modes: readonly Mode[], period: number, position = 0) {
    this.#numbers = Float64Array.from(
      modes.flatMap(({ frequency, damping }) => {
        // Time is counted in periods.
        const natural = 2 * Math.PI * frequency * period;
        const [decay, damped] = [damping * natural, natural * Math.sqrt(1 - damping ** 2)];
        const [cos, sin] = [Math.exp(-decay) * Math.cos(damped), (Math.exp(-decay) * Math.sin(damped)) / damped];
        return [cos + decay * sin, sin, -(natural ** 2) * sin, cos - decay * sin, 0, 0, position, 0];
      }),
    );
  }

  /** Takes the motor's position one period later, and gives the tool's. */
  follow(motor: number): number {
    const numbers = this.#numbers;
    let position = motor;
    for (let at = 0; at < numbers.length; at += MODE_SIZE) {
      const step = position - numbers[at + BASE];
      const flex = numbers[at + FLEX];
      const rate = numbers[at + RATE] - (step - numbers[at + BASE_STEP]);
      numbers[at + BASE] = position;
      numbers[at + BASE_STEP] = step;
      numbers[at + FLEX] = numbers[at + FLEX_FROM_FLEX] * flex + numbers[at + FLEX_FROM_RATE] * rate;
      numbers[at + RATE] = numbers[at + RATE_FROM_FLEX] * flex + numbers[at + RATE_FROM_RATE] * rate;
      position += numbers[at + FLEX];
    }
    return position;
  }
}

/** The seconds in which the ringing of the slowest of these modes falls to `share` of itself. */
export const decayTime = (modes: readonly Mode[], share: number): number =>
  Math.max(0, ...modes.map(({ frequency, damping }) => -Math.log(share) / (2 * Math.PI * frequency * damping)));

export const isFlexible = ({ axes }: Pick<Machine, 'axes'>): boolean => axes.some((axis) => axis.resonance);

/** Whether a motor moves an axis that rings. */
export const shakesFrame = (machine: Kinematics, motor: number): boolean =>
  (isCoreXy(machine) && motor < 2 ? [0, 1] : [motor]).some((axis) => machine.axes[axis].resonance);

/** How far the frame bends under a steady acceleration at the axes' limits, in mm: a/ω² for each mode. */
export function staticFlex(machine: Kinematics): number {
  const flexOf = (peak: number, axis: number): number =>
    (machine.axes[axis].resonance?.modes ?? []).reduce(
      (sum, { frequency }) => sum + peak / (2 * Math.PI * frequency) ** 2,
      0,
    );
  return Math.hypot(...peakAccelerationsOf(machine).map(flexOf));
}

/**
 * What a frame makes of an error that recurs every so often, as the joints of chords do in a bend. One that recurs within
 * `seconds` is too quick to excite any mode. A slower one may be magnified by up to `gain`.
 */
export function resonantGain({ axes }: Pick<Machine, 'axes'>): { seconds: number; gain: number } {
  const modes = axes.flatMap(({ resonance }) => resonance?.modes ?? []);
  return {
    seconds: Math.min(...modes.map(({ frequency }) => 0.5 / frequency)),
    gain: Math.max(1, ...modes.map(({ damping }) => 0.5 / damping)),
  };
}
