import type { Command } from 'commander';
import { machineCommand, type PortFlags, withOperator } from '../operate/connection.js';
import { whereabouts } from '../operate/show.js';
import { print, warn } from '../terminal.js';

export function addUnlock(program: Command): void {
  machineCommand(program, 'unlock', 'clear an alarm or a hold, without moving').action((flags: PortFlags) =>
    withOperator(flags, async (operator) => {
      const wasInAlarm = operator.status.state === 'alarm';
      await operator.unlock();
      if (wasInAlarm) warn(['the position may be wrong. Home the machine, or check the work zero.']);
      print(whereabouts(operator.status));
    }),
  );
}
