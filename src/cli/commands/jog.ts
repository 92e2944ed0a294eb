import type { Command } from 'commander';
import { axesNamedIn, LINEAR_AXES } from '../../operate/axes.js';
import { type CommandHost, warnOfFeed } from '../operate/hand-command.js';
import { parseCoordinates } from '../operate/words.js';
import { positiveNumber } from '../options.js';

interface JogFlags {
  readonly to?: boolean;
  /** mm/min */
  readonly feed?: number;
}

export function addJog(host: CommandHost): void {
  host
    .declare('jog', 'move by hand, with the tool off')
    .argument('[distances...]', 'in mm and degrees, as in x10 y-2.5 a90; without any, the arrow keys jog')
    .option('--to', 'take them as a work position to go to')
    .option('--feed <mm/min>', 'the speed (default: half of what the axes allow)', positiveNumber)
    .action((words: string[], flags: JogFlags, command: Command) => {
      const coordinates = parseCoordinates(words.join(' '));
      const byKeys = words.length === 0 && !flags.to && process.stdin.isTTY;
      if (!coordinates && !byKeys) command.error('error: name each axis once with its distance in mm, as in x10 y-2.5');
      const feed = flags.feed && flags.feed / 60;
      return host.perform(command, async (operator, signal) => {
        await warnOfFeed(operator, flags.feed, coordinates ? axesNamedIn(coordinates) : LINEAR_AXES);
        if (coordinates) await operator.jog(coordinates, { absolute: flags.to, feed, signal });
        else await (await import('../operate/jog-keys.js')).jogByKeys(operator, signal, feed);
      });
    });
}
