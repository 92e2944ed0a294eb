import type { Board } from '../../firmware-sim/board.js';
import { grblBoardFor } from '../../firmware-sim/grbl/board.js';
import { PhstepBoard } from '../../firmware-sim/phstep/board.js';
import { CONTROLLERS } from '../machine/controllers.js';
import type { Machine } from '../machine/machine.js';

export interface BoardOptions {
  /** The height at which a probe touches, in mm from the place of power-on. Without it, it never does. */
  readonly plate?: number;
  /** Whether Grbl is built to understand M7. */
  readonly mist?: boolean;
}

/** A model of the controller that a profile names, set up as the profile says. */
export function boardFor(machine: Machine, options: BoardOptions = {}): Board {
  return CONTROLLERS[machine.controller].protocol === 'frames'
    ? new PhstepBoard(machine, options)
    : grblBoardFor(machine, options);
}
