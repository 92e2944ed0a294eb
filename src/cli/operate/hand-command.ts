// The commands that set a machine up are declared once, for the shell and for the prompt of a pause.
import type { Command } from 'commander';
import { limitsOfAxis } from '../../machine/kinematics.js';
import { ROTARY_AXIS, turnScaleOf } from '../../machine/machine.js';
import type { Operator } from '../../operate/operator.js';
import { print, warn } from '../terminal.js';
import { machineCommand, withOperator } from './connection.js';
import { whereabouts } from './show.js';

/** It may give a line to show. */
export type HandWork = (operator: Operator, signal: AbortSignal) => Promise<unknown>;

export interface CommandHost {
  /** Whether the link stays open after the command. */
  readonly isPause: boolean;
  declare(name: string, description: string): Command;
  /** Does the work of a command that has been parsed, and shows where the machine then stands. */
  perform(command: Command, work: HandWork): Promise<void>;
}

export function shellHost(program: Command): CommandHost {
  return {
    isPause: false,
    declare: (name, description) => machineCommand(program, name, description),
    perform: (command, work) =>
      withOperator(command.opts(), async (operator, signal) => {
        const said = await work(operator, signal);
        if (typeof said === 'string') print(said);
        print(whereabouts(operator.status));
      }),
  };
}

/** Warns of a `--feed`, in mm/min, that these axes cannot reach. */
export async function warnOfFeed(
  operator: Operator,
  feed: number | undefined,
  axes: readonly number[],
  moving: 'together' | 'in turn' = 'together',
): Promise<void> {
  if (!feed) return;
  const machine = await operator.profile();
  const speeds = axes.map(
    (axis) => limitsOfAxis(machine, axis).maxVelocity * (axis === ROTARY_AXIS ? turnScaleOf(machine) : 1),
  );
  if (feed / 60 > (moving === 'together' ? Math.hypot(...speeds) : Math.min(...speeds)))
    warn([`--feed ${feed} is more than the machine can reach, so its limits set the speed.`]);
}
