import type { Command } from 'commander';
import type { CommandHost } from '../operate/hand-command.js';

export function addMacro(host: CommandHost): void {
  host
    .declare('macro', 'run a G-code file that the profile names')
    .argument('<name>', 'as under [macros]')
    .action((name: string, _flags: unknown, command: Command) =>
      host.perform(command, (operator, signal) => operator.macro(name, { signal })),
    );
}
