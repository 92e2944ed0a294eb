import type { Board } from '../../firmware-sim/board.js';
import { grblBoardFor } from '../../firmware-sim/grbl/board.js';
import { $ } from '../../firmware-sim/grbl/settings.js';
import { PhstepBoard } from '../../firmware-sim/phstep/board.js';
import type { ProbeTargets } from '../../firmware-sim/probe-targets.js';
import { CONTROLLERS } from '../machine/controllers.js';
import type { Machine } from '../machine/machine.js';
import { ORIGIN } from '../math/vector.js';

export interface BoardOptions extends ProbeTargets {
  /** Whether a G-code controller has homing switches, at the place of power-on. */
  readonly homes?: boolean;
  /** Whether Grbl is built to understand M7. */
  readonly mist?: boolean;
}

/** A model of the controller that a profile names, set up as the profile says. */
export function boardFor(machine: Machine, options: BoardOptions = {}): Board {
  return CONTROLLERS[machine.controller].protocol === 'frames'
    ? new PhstepBoard(machine, options)
    : grblBoardFor(machine, { ...options, ...(options.homes && { switches: ORIGIN, settings: { [$.homing]: 1 } }) });
}
