import type { Command } from 'commander';
import type { CommandHost } from '../operate/hand-command.js';
import { parseCoordinates } from '../operate/words.js';

export function addZero(host: CommandHost): void {
  // In a pause, a bare `zero` would too easily take X and Y with it.
  const argument = host.isPause ? ['<axes...>', ''] : ['[axes...]', ' (default: all)'];
  host
    .declare('zero', 'make the present position the work zero')
    .argument(argument[0], `as in xy, or z0.1 to call the present height 0.1 mm${argument[1]}`)
    .action((words: string[], _flags: unknown, command: Command) => {
      const work = parseCoordinates(words.join(' ') || 'xyz', 0);
      if (!work) command.error('error: name each axis once, as in xy or z0.1');
      return host.perform(command, (operator) =>
        operator.zero(words.length === 0 && operator.status.rotary ? { ...work, a: 0 } : work),
      );
    });
}
