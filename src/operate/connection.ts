import type { Controller } from '../controllers/controller.js';
import { machineOf } from '../controllers/describe.js';
import type { Machine } from '../machine/machine.js';
import { withSoftLimits } from './compare.js';
import type { MotionSource } from './motion/source.js';
import type { ReferenceState } from './reference.js';
import type { OperatorState } from './state.js';

/** What all the operations on one connected machine share. */
export interface Connection {
  readonly controller: Controller;
  readonly reference: ReferenceState;
  readonly state: OperatorState;
  readonly motionOf: MotionSource;
  /** The profile, if one was given. */
  readonly machine?: Machine;
  onMessage(text: string): void;
}

/** The profile that was given, or else one made from the controller's settings. */
export const profileInForce = async ({ machine, controller }: Connection): Promise<Machine> =>
  machine ?? machineOf(await controller.settings());

/** That profile, within the controller's soft limits. */
export const limitsInForce = async (connection: Connection): Promise<Machine> =>
  withSoftLimits(await profileInForce(connection), await connection.controller.settings());
