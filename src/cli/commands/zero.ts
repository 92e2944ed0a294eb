import type { Command } from 'commander';
import { machineCommand, type PortFlags, withOperator } from '../operate/connection.js';
import { whereabouts } from '../operate/show.js';
import { parseCoordinates } from '../operate/words.js';
import { print } from '../terminal.js';

export function addZero(program: Command): void {
  machineCommand(program, 'zero', 'make the present position the work zero')
    .argument('[axes...]', 'as in xy, or z0.1 to call the present height 0.1 mm (default: all three)')
    .action(zero);
}

async function zero(words: string[], flags: PortFlags, command: Command): Promise<void> {
  const work = parseCoordinates(words.join(' ') || 'xyz', 0);
  if (!work) command.error('error: name each axis once, as in xy or z0.1');
  await withOperator(flags, async (operator) => {
    await operator.zero(work);
    print(whereabouts(operator.status));
  });
}
