import { type Command, Option } from 'commander';
import { AXIS_NAMES } from '../../machine/machine.js';
import { addPortOptions } from '../operate/connection.js';
import { jsonOption, machineOption, nonNegativeNumber, positiveInteger, positiveNumber } from '../options.js';

const axisOption = (): Option => new Option('-a, --axis <name>', 'the axis').choices(AXIS_NAMES).makeOptionMandatory();

const feedOption = (): Option =>
  new Option('--feed <mm/min>', "of the pattern's lines (default: the fastest that the profile suits)").argParser(
    positiveNumber,
  );

/** The options of a command that ends in a result for the profile. */
const addResultOptions = (command: Command): Command =>
  command
    .addOption(axisOption())
    .addOption(machineOption())
    .option('--write', 'write the result into the profile without asking')
    .addOption(jsonOption());

export function addTune(program: Command): void {
  const tune = program.command('tune').description("find the frame's resonance, for input shaping");
  tune
    .command('pattern')
    .description('write a job whose lines show the ringing')
    .requiredOption('-o, --output <file.nc>', 'the job to write')
    .addOption(machineOption())
    .option('--compare', 'draw it twice: unshaped, and above that shaped')
    .addOption(feedOption())
    .option('--power <S>', "laser power or spindle speed (default: the profile's max_power)", nonNegativeNumber)
    .option('--depth <mm>', 'how far below z = 0 a pen or a cutter runs (default: 0)', nonNegativeNumber)
    .option('--force', 'replace the file if it exists')
    .action(async (flags, command) => (await import('../tune/pattern.js')).writePattern(flags, command));
  addResultOptions(tune.command('ruler').description('work out the frequency from the ripples in the pattern'))
    .requiredOption('--ripples <count>', 'how many whole ripples were measured', positiveInteger)
    .requiredOption('--length <mm>', 'their length together', positiveNumber)
    .addOption(feedOption())
    .action(async (flags, command) => (await import('../tune/measure.js')).tuneByRuler(flags, command));
  addPortOptions(tune.command('sweep').description('shake one axis, for an accelerometer to record'))
    .addOption(axisOption())
    .addOption(machineOption())
    .option('--backwards', 'move to the negative side of where the axis stands')
    .option('-y, --yes', 'start without asking')
    .action(async (flags) => (await import('../tune/sweep.js')).runSweep(flags));
  addResultOptions(tune.command('fit').description("find the frequency and damping in an accelerometer's recording"))
    .argument('<file.csv>', 'from Klipper, raw or as a spectrum, or from phyphox')
    .option('--plot <file.svg>', 'draw the spectrum and the fit')
    .action(async (path, flags, command) => (await import('../tune/measure.js')).tuneByFit(path, flags, command));
}
