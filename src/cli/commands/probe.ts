import type { Command } from 'commander';
import type { CornerOptions, ProbeOptions } from '../../operate/probing/cycles.js';
import { type CommandHost, type HandWork, warnOfFeed } from '../operate/hand-command.js';
import { place } from '../operate/show.js';
import { nonNegativeNumber, positiveNumber } from '../options.js';

interface ProbeFlags {
  readonly thickness?: number;
  readonly diameter?: number;
  readonly corner?: CornerOptions['corner'];
  readonly lip?: number;
  readonly reach?: number;
  readonly depth?: number;
  /** mm/min */
  readonly feed?: number;
}

export function addProbe(host: CommandHost): void {
  host
    .declare('probe', 'set the work zero with a touch plate')
    .argument('[what]', 'z (the default), x+, x-, y+, y-, corner or bore; a number is z with a plate so thick')
    .option('--thickness <mm>', 'of the plate', nonNegativeNumber)
    .option('--diameter <mm>', 'of the cutter, for all but z', nonNegativeNumber)
    .option('--corner <name>', 'front-left (the default), front-right, back-left or back-right')
    .option('--lip <mm>', "the thickness of a corner plate's sides (default: as its top)", nonNegativeNumber)
    .option('--reach <mm>', "how far to go out to pass a corner plate's sides (default: 20)", positiveNumber)
    .option('--depth <mm>', 'how far to search (default: 20)', positiveNumber)
    .option('--feed <mm/min>', 'the speed of the search (default: 120)', positiveNumber)
    .action((given: string | undefined, flags: ProbeFlags, command: Command) => {
      const what = given?.toLowerCase() ?? 'z';
      const work = workOf(what, flags, command);
      const axes = { x: [0], y: [1], b: [0, 1], c: [0, 1, 2] }[what[0]] ?? [2];
      return host.perform(command, async (operator, signal) => {
        await warnOfFeed(operator, flags.feed, axes, 'in turn');
        return work(operator, signal);
      });
    });
}

function workOf(what: string, flags: ProbeFlags, command: Command): HandWork {
  const needed = (name: 'thickness' | 'diameter'): number =>
    flags[name] ?? command.error(`error: required option '--${name} <mm>' not specified`);
  const refuse = (...names: (keyof ProbeFlags)[]): void => {
    const given = names.find((name) => flags[name] !== undefined);
    if (given) command.error(`error: --${given} does not go with probe ${what}. Leave it out.`);
  };
  const search = { depth: flags.depth, feed: flags.feed && flags.feed / 60 };

  if (what === 'corner') {
    const { corner = 'front-left', lip, reach } = flags;
    const options = { ...search, corner, lip, reach, thickness: needed('thickness'), diameter: needed('diameter') };
    return async (operator, signal) =>
      `The corner is at machine ${place(await operator.probeCorner({ ...options, signal }))}. Take the plate away.`;
  }
  refuse('corner', 'lip', 'reach');
  if (what === 'bore') {
    refuse('thickness');
    return async (operator, signal) => {
      const { centre, diameter } = await operator.probeBore({ ...search, diameter: flags.diameter, signal });
      const width = `${diameter.toFixed(3)} mm ${flags.diameter === undefined ? 'wider than the cutter' : 'wide'}`;
      return `The bore is ${width}, with its centre at machine X ${centre[0].toFixed(3)}  Y ${centre[1].toFixed(3)}.`;
    };
  }

  const isThickness = /^(\d+\.?\d*|\.\d+)$/.test(what);
  if (!isThickness && !/^([xy][+-]|z-?)$/.test(what)) command.error('error: probe z, x+, x-, y+, y-, corner or bore');
  const toward = (isThickness || what === 'z' ? 'z-' : what) as Required<ProbeOptions>['toward'];
  if (isThickness) refuse('thickness');
  if (toward === 'z-') refuse('diameter');
  const thickness = isThickness ? Number(what) : needed('thickness');
  const diameter = toward === 'z-' ? undefined : needed('diameter');
  return async (operator, signal) => {
    const touch = await operator.probe({ ...search, toward, thickness, diameter, signal });
    return `Touched at machine ${toward[0].toUpperCase()} ${touch.toFixed(3)}. Take the plate away.`;
  };
}
