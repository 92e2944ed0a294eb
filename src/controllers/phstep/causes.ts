import { AXIS_NAMES } from '../../machine/machine.js';
import { MachineFault } from '../transport.js';
import { type BoardStatus, CAUSE, INPUT, isAlarm } from './wire/messages.js';

const KEPT = 'It braked, turned the tool off and kept its position.';
const RECOVER = 'Steps may have been lost: run phstep home, or phstep unlock and set the zero again.';

const TEXTS: Readonly<Record<number, string>> = {
  [CAUSE.poweredOn]: 'The board lost power, and its position with it. Run phstep home, or set the zero again.',
  [CAUSE.ranDry]: `The board ran out of motion, because the computer or the link fell behind. ${KEPT}`,
  [CAUSE.hostLost]: `The board heard nothing from the computer for too long. ${KEPT}`,
  [CAUSE.impossibleMove]: `The board refused a move beyond the profile's speed or acceleration. ${KEPT}`,
  [CAUSE.badCommand]: `The board refused a command. ${KEPT} Run phstep flash to renew its firmware.`,
  [CAUSE.limitHit]: `A limit switch was hit, and the machine halted. ${RECOVER}`,
  [CAUSE.stopPressed]: `The stop input halted the machine. Release it. ${RECOVER}`,
  [CAUSE.wasReset]: `The board was reset in motion, by its button, its supply or its watchdog. ${RECOVER}`,
  [CAUSE.overloaded]: `The firmware fell behind its own motion, and halted. ${RECOVER}`,
  [CAUSE.notHomed]: 'The machine has not been homed. Run phstep home, or phstep unlock to move it as it is.',
};

/** What went wrong, if the cause is a fault. */
export function faultOf(cause: number): MachineFault | undefined {
  const positionLost = isAlarm(cause) || cause === CAUSE.poweredOn;
  return cause in TEXTS ? new MachineFault(TEXTS[cause], { positionLost }) : undefined;
}

/** What a host should be told of the cause that it finds as it connects. Every board starts with one of the first two. */
export function messageOnConnect(cause: number): string | undefined {
  if (cause === CAUSE.poweredOn || cause === CAUSE.notHomed || !(cause in TEXTS)) return undefined;
  return isAlarm(cause) ? TEXTS[cause] : `The last run was cut short. ${TEXTS[cause]}`;
}

const INPUT_NAMES = [
  ...AXIS_NAMES.map((name, axis) => [1 << axis, `${name} limit`] as const),
  ...(['probe', 'stop', 'hold', 'resume'] as const).map((name) => [INPUT[name], name] as const),
];

export const activeInputs = ({ inputs }: BoardStatus): string[] =>
  INPUT_NAMES.filter(([bit]) => inputs & bit).map(([, name]) => name);
