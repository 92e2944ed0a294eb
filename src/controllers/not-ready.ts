import type { MachineState } from './controller.js';
import { MachineFault } from './transport.js';

const NOT_READY: Readonly<Record<Exclude<MachineState, 'idle'>, string>> = {
  alarm: 'is locked by an alarm. Home it, or unlock it if its position is right.',
  held: 'is on hold. Unlock it to drop what it was doing.',
  holding: 'is braking for a hold. Wait, then unlock it to drop what it was doing.',
  door: 'is held by its safety door. Close the door, and unlock it.',
  sleep: 'is asleep. Unlock it, and home it again.',
  check: 'is in check mode, and would not move. Unlock it.',
  run: 'is moving. Wait until it has stopped.',
  jog: 'is jogging. Wait until it has stopped.',
  home: 'is homing. Wait until it has stopped.',
};

/** Says why a machine in this state takes no command, and what to do. */
export const notReady = (state: Exclude<MachineState, 'idle'>): MachineFault =>
  new MachineFault(`The machine ${NOT_READY[state]}`);
