import type { Command } from 'commander';
import type { CommandHost } from '../operate/hand-command.js';

export function addOffset(host: CommandHost): void {
  host
    .declare('offset', 'choose the work offset')
    .argument('<name>', 'G54 to G59')
    .action((name: string, _flags: unknown, command: Command) =>
      host.perform(command, async (operator) => {
        await operator.selectWorkSystem(name);
        return `${operator.status.workSystem} is in force.`;
      }),
    );
}
