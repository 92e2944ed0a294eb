import type { Command } from 'commander';
import { machineCommand, type PortFlags, withOperator } from '../operate/connection.js';

export function addSend(program: Command): void {
  machineCommand(program, 'send', 'send the controller one line, or open a console')
    .argument('[line...]', "as in '$$' or G0 X10; without it, lines are read from the input")
    .action(send);
}

async function send(words: string[], flags: PortFlags): Promise<void> {
  const { converse, runConsole } = await import('../operate/console.js');
  await withOperator(flags, (operator, signal) =>
    words.length > 0 ? converse(operator, words.join(' '), signal) : runConsole(operator, signal),
  );
}
