// No option is ignored in silence. These are the cases that the command line alone shows.
import type { Command, OptionValues } from 'commander';
import { kindOf } from '../job/job-options.js';
import { CUT_SETTINGS } from '../job/layer.js';
import { warn } from './terminal.js';

/** Gives the warning for a command's options and its first argument, if one is due. */
type Rule = (name: string, flags: OptionValues, file: string) => string | false | undefined;

const RULES: readonly Rule[] = [
  (name, { baud, port }) =>
    name !== 'init' && baud && /^(tcp:\/\/|simulator$)/.test(port) && `--baud is not used: ${port} is no serial port.`,
  (name, { tolerance, convert, offset }) =>
    name === 'curve' && tolerance && !convert && offset === undefined && '--tolerance goes with --convert or --offset.',
  (name, { force, image }) => name === 'flash' && force && image && '--force is not used with --image.',
  (name, { kerf, constantRemoval, heightMap }, file) =>
    name === 'simulate' &&
    (kerf || constantRemoval || heightMap) &&
    kindOf(file) === 'G-code' &&
    `${kerf ? '--kerf' : constantRemoval ? '--constant-removal' : '--height-map'} does not change the file's own lines, where the raw run has those.`,
];

/** Makes each command below `program` warn of options that will have no effect, and of any that is given twice. */
export function warnOfIdleOptions(program: Command): void {
  for (const command of program.commands) {
    if (command.commands.length > 0) warnOfIdleOptions(command);
    const given: string[] = [];
    for (const option of command.options) {
      if (option.required && option.name() !== 'layer')
        command.on(`option:${option.name()}`, () => given.push(option.name()));
    }
    command.hook('preAction', (_, acting) => {
      if (acting !== command) return;
      const flags = command.opts();
      const repeated = [...new Set(given.filter((name, index) => given.indexOf(name) < index))];
      const setting = CUT_SETTINGS.find((name) => repeated.includes(name));
      if (setting && flags.layer?.length > 1) {
        const advice = `Give each layer its own, as in --layer 'red:${setting}=${flags[setting]}'.`;
        command.error(`error: --${setting} holds for the whole job, and is given more than once. ${advice}`);
      }
      warn(repeated.map((name) => `--${name} is given more than once, and the last holds.`));
      warn(RULES.flatMap((rule) => rule(command.name(), flags, command.args[0] ?? '') || []));
    });
  }
}
