import { CONTROLLERS } from '../../machine/controllers.js';
import { AXIS_NAMES, type Axis, type Machine } from '../../machine/machine.js';
import { Refusal } from '../../machine/refusal.js';
import { type BoardCapabilities, GRBL_PWM_FREQUENCY } from './wire/capabilities.js';
import { BAUD, type BoardSettings, INPUT, MICROSECOND, type MotorLimits, STEP, topSpeedOf } from './wire/messages.js';

/** In µs. A shorter tick would fill the link, and a longer one would cut curves short. */
const PREFERRED_TICK = 1000;
/** The share of a board's step rate that a profile may use. The rest is room for the board's own checks. */
const USABLE_STEP_RATE = 15 / 16;
/** In Hz: three cycles to a pixel at 2,500 pixels a second. */
const LASER_PWM_FREQUENCY = 7813;
/** How far, as a ratio, the board's PWM frequency may be from the profile's. */
const PWM_FREQUENCY_RATIO = 1.25;

/** Where a tick has only one duty, the mean of its pixels', a pixel lasts this many ticks so that little of it is mixed. */
const TICKS_PER_PIXEL = 5;
/** With fewer, the cycle that a pixel's edge cuts short would show in its shade. */
const PWM_CYCLES_PER_PIXEL = 2.6;

const UNUSED_MOTOR: MotorLimits = { speed: 0, change: 0, braking: 1 };

const refusal = ({ name }: Machine, reason: string): Refusal => new Refusal(`profile "${name}"`, undefined, reason);

/** Refuses what no board can do, before one is asked. */
export function checkProfile(machine: Machine): void {
  if (machine.rotary) {
    const advice = 'Remove that table, or plug the rotary in as Y and give it driver = "y".';
    throw refusal(machine, `phstep's firmware drives three motors, and has none for [axes.a]. ${advice}`);
  }
  if (machine.link.baud !== BAUD) throw refusal(machine, `phstep's firmware talks at ${BAUD} baud. Remove link.baud.`);
}

/** The most pixels a second that a board burns well: what its link, its PWM and its timing of edges allow. */
export function pixelRateOf({ slots }: BoardCapabilities, { tick, pwmFrequency }: BoardSettings): number {
  const byTiming = slots > 1 ? Infinity : 1e6 / (TICKS_PER_PIXEL * tick);
  return Math.min(CONTROLLERS.phstep.pixelRate, pwmFrequency / PWM_CYCLES_PER_PIXEL, byTiming);
}

/** What a board must know of a machine, chosen from what it offers. Refuses a machine that it cannot drive. */
export function boardSettingsOf(machine: Machine, board: BoardCapabilities): BoardSettings {
  const { axes, normallyClosed = [] } = machine;
  if (axes.length > board.motors) {
    throw refusal(machine, `this board drives ${board.motors} motors, and the profile has ${axes.length} axes.`);
  }
  const tick = Math.max(board.shortestTick, Math.min(PREFERRED_TICK, board.longestTick));
  return {
    motors: Array.from({ length: board.motors }, (_, i) =>
      i < axes.length ? motorLimitsOf(machine, i, board, tick) : UNUSED_MOTOR,
    ),
    invertedMotors: axes.reduce((bits, { invert }, axis) => bits | (Number(invert ?? 0) << axis), 0),
    invertedInputs: normallyClosed.reduce((bits, name) => bits | INPUT[name], 0),
    tick,
    pwmFrequency: pwmFrequencyOf(machine, board),
    offPower: Math.round((board.fullPower * (machine.tool.servo?.up.power ?? 0)) / machine.tool.maxPower),
  };
}

/** Wide enough for any motion that keeps the profile. */
function motorLimitsOf(machine: Machine, axis: number, board: BoardCapabilities, tick: number): MotorLimits {
  const { stepsPerMm, maxVelocity, maxAcceleration }: Axis = machine.axes[axis];
  const stepRate = Math.floor(USABLE_STEP_RATE * board.stepRate);
  if (maxVelocity * stepsPerMm > stepRate) {
    const most = Math.floor((100 * stepRate) / stepsPerMm) / 100;
    throw refusal(
      machine,
      `phstep's firmware gives ${stepRate} steps/s at most. ` +
        `Lower axes.${AXIS_NAMES[axis]}.max_velocity to ${most}, or use fewer microsteps.`,
    );
  }
  const seconds = tick * MICROSECOND;
  const braking = maxAcceleration * stepsPerMm * STEP * seconds ** 2;
  // Where the period is longer than a tick, a whole period's change of speed comes at once.
  const change = 3 * braking * Math.max(1, machine.period / seconds) + 64;
  const capped = (value: number): number => Math.max(1, Math.min(Math.floor(value), topSpeedOf(board, tick)));
  return {
    speed: capped(1.01 * maxVelocity * stepsPerMm * STEP * seconds + change / 3),
    change: capped(change),
    braking: capped(braking),
  };
}

/** The board's frequency that is nearest to the profile's, or to the usual one for its tool. */
function pwmFrequencyOf(machine: Machine, board: BoardCapabilities): number {
  const { kind, pwmFrequency } = machine.tool;
  const wanted = pwmFrequency ?? (kind === 'laser' ? LASER_PWM_FREQUENCY : GRBL_PWM_FREQUENCY);
  const offered = board.pwmFrequencies.filter((frequency) => frequency > 0);
  const ratioOf = (frequency: number): number => Math.max(frequency / wanted, wanted / frequency);
  const [nearest = Math.round(wanted)] = offered.toSorted((a, b) => ratioOf(a) - ratioOf(b));
  if (pwmFrequency === undefined || ratioOf(nearest) <= PWM_FREQUENCY_RATIO) return nearest;
  const advice = board.version === 1 ? ', or run phstep flash for more' : '';
  throw refusal(
    machine,
    `this board has no PWM near ${pwmFrequency} Hz. Set tool.pwm_frequency to ${offered.join(' or ')}${advice}.`,
  );
}
