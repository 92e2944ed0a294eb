import type { Command } from 'commander';
import { jsonOption } from '../options.js';
import { print, printJson, table, tell } from '../terminal.js';

export function addPorts(program: Command): void {
  program.command('ports').description('list the serial ports').addOption(jsonOption()).action(ports);
}

async function ports({ json }: { readonly json?: boolean }): Promise<void> {
  const { listPorts } = await import('../../controllers/serial.js');
  const found = await listPorts();
  if (json) printJson(found);
  else if (found.length === 0) tell('No serial port was found. Plug the controller in, or try it with `phstep sim`.');
  else print(table(found.map(({ path, usbId = '', manufacturer = '' }) => [path, usbId, manufacturer])));
}
