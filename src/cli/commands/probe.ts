import type { Command } from 'commander';
import { machineCommand, type PortFlags, withOperator } from '../operate/connection.js';
import { whereabouts } from '../operate/show.js';
import { nonNegativeNumber, positiveNumber } from '../options.js';
import { print } from '../terminal.js';

interface ProbeFlags extends PortFlags {
  readonly thickness: number;
  readonly depth?: number;
  /** mm/min */
  readonly feed?: number;
}

export function addProbe(program: Command): void {
  machineCommand(program, 'probe', 'set the work Z with a touch plate')
    .requiredOption('--thickness <mm>', 'of the plate', nonNegativeNumber)
    .option('--depth <mm>', 'how far down to search (default: 20)', positiveNumber)
    .option('--feed <mm/min>', 'the speed of the search (default: 120)', positiveNumber)
    .action(probe);
}

function probe({ thickness, depth, feed, ...flags }: ProbeFlags): Promise<void> {
  return withOperator(flags, async (operator, signal) => {
    const plate = await operator.probe({ thickness, depth, feed: feed && feed / 60, signal });
    print(`Touched at machine Z ${plate.toFixed(3)}. Take the plate away.\n${whereabouts(operator.status)}`);
  });
}
