import type { Command } from 'commander';
import { type CommandHost, warnOfFeed } from '../operate/hand-command.js';
import { parseCoordinates } from '../operate/words.js';
import { positiveNumber } from '../options.js';

interface GoToFlags {
  readonly onMachine?: boolean;
  /** mm/min */
  readonly feed?: number;
}

export function addGoTo(host: CommandHost): void {
  host
    .declare('goto', 'lift, and go to work zero or to a place')
    .argument('[place...]', 'as in x10 y-2.5 a90; it comes down only to a z (default: x0 y0)')
    .option('--on-machine', 'take it in machine coordinates')
    .option('--feed <mm/min>', 'the speed across (default: half of what the axes allow)', positiveNumber)
    .action((words: string[], { onMachine, feed }: GoToFlags, command: Command) => {
      const place = parseCoordinates(words.join(' ') || 'xy', 0);
      if (!place) command.error('error: name each axis once with its coordinate in mm, as in x10 y-2.5');
      return host.perform(command, async (operator, signal) => {
        await warnOfFeed(operator, feed, place.a === undefined ? [0, 1] : [0, 1, 3]);
        await operator.goTo(place, { onMachine, feed: feed && feed / 60, signal });
      });
    });
}
