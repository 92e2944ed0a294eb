import type { Command } from 'commander';
import { machineCommand, type PortFlags, withOperator } from '../operate/connection.js';
import { whereabouts } from '../operate/show.js';
import { print } from '../terminal.js';

export function addHome(program: Command): void {
  machineCommand(program, 'home', "find the machine's zero at its switches").action((flags: PortFlags) =>
    withOperator(
      flags,
      async (operator, signal) => {
        await operator.home({ signal });
        print(whereabouts(operator.status));
      },
      { warnsOfRestart: false },
    ),
  );
}
