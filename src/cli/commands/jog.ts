import type { Command } from 'commander';
import { AXIS_NAMES } from '../../machine/machine.js';
import type { CommandHost } from '../operate/hand-command.js';
import { parseCoordinates } from '../operate/words.js';
import { positiveNumber } from '../options.js';
import { warn } from '../terminal.js';

interface JogFlags {
  readonly to?: boolean;
  /** mm/min */
  readonly feed?: number;
}

export function addJog(host: CommandHost): void {
  host
    .declare('jog', 'move by hand, with the tool off')
    .argument('[distances...]', 'in mm, as in x10 y-2.5; without any, the arrow keys jog')
    .option('--to', 'take them as a work position to go to')
    .option('--feed <mm/min>', 'the speed (default: half of what the axes allow)', positiveNumber)
    .action((words: string[], flags: JogFlags, command: Command) => {
      const coordinates = parseCoordinates(words.join(' '));
      const byKeys = words.length === 0 && !flags.to && process.stdin.isTTY;
      if (!coordinates && !byKeys) command.error('error: name each axis once with its distance in mm, as in x10 y-2.5');
      const feed = flags.feed && flags.feed / 60;
      return host.perform(command, async (operator, signal) => {
        const axes = feed ? (await operator.profile()).axes : [];
        const moving = axes.filter((_, axis) => !coordinates || coordinates[AXIS_NAMES[axis]] !== undefined);
        if (feed && feed > Math.hypot(...moving.map(({ maxVelocity }) => maxVelocity)))
          warn([`--feed ${flags.feed} is more than the machine can reach, so its limits set the speed.`]);
        if (coordinates) await operator.jog(coordinates, { absolute: flags.to, feed, signal });
        else await (await import('../operate/jog-keys.js')).jogByKeys(operator, signal, feed);
      });
    });
}
