import { type Command, InvalidArgumentError } from 'commander';
import { type AxisWiring, parseWiring, WIRING_EXAMPLE } from '../../profile/pulses/wiring.js';
import { addJobOptions } from '../job-options.js';
import { anywhereOption, jsonOption, nonNegativeNumber, reportOption } from '../options.js';

export function addProfile(program: Command): void {
  addJobOptions(program.command('profile'))
    .description('find what makes the feed uneven, and which setting would help')
    .argument(
      '[input]',
      "a job, a recording from `run --record`, or step pulses as CSV or VCD (default: this computer's clock)",
    )
    .option('--clock', "measure this computer's timing in real time")
    .option('--seconds <time>', 'for how long --clock measures (default: 5)', between(0.1, 86_400))
    .option('--no-simulate', 'job: judge the plan alone, which is quicker')
    .option('--methods <file>', "job: write each interpolator's feed error, tick by tick, as CSV")
    .option('--job <file>', 'pulses: the job that they ran (without it, --feed names the feed that was meant)')
    .option('--channels <wiring>', `pulses: each axis's step and direction channel, as in ${WIRING_EXAMPLE}`, wiring)
    .option('--window <time>', 'the time over which speed is taken from steps (default: 20ms)', between(0.001, 0.25))
    .addOption(reportOption())
    .addOption(anywhereOption())
    .addOption(jsonOption())
    .optionsGroup('Thresholds (exit status 1 if a figure is over one):')
    .option('--max-feed-error <share>', 'the RMS feed error, as in 0.005 or 0.5%', scaled('%', 0.01))
    .option('--max-deviation <mm>', 'the distance from the programmed path', nonNegativeNumber)
    .option('--max-duration <time>', 'the time that the motion takes', seconds)
    .option('--max-late <time>', "the host's lateness at p99, as in 0.002 or 2ms", seconds)
    .option('--max-underruns <count>', 'the number of underruns', nonNegativeNumber)
    .action(async (path, flags, command) => (await import('../profile/profile.js')).profile(path, flags, command));
}

/** Reads a number that may end in a unit. */
function scaled(unit: string, size: number): (text: string) => number {
  return (text) =>
    text.endsWith(unit) ? size * nonNegativeNumber(text.slice(0, -unit.length)) : nonNegativeNumber(text);
}

function seconds(text: string): number {
  return (text.endsWith('ms') ? scaled('ms', 0.001) : scaled('s', 1))(text);
}

function between(least: number, most: number): (text: string) => number {
  return (text) => {
    const value = seconds(text);
    if (value < least || value > most) throw new InvalidArgumentError(`It must be from ${least} to ${most} seconds.`);
    return value;
  };
}

function wiring(text: string): AxisWiring[] {
  const parsed = parseWiring(text);
  if (!parsed)
    throw new InvalidArgumentError(`It must read like ${WIRING_EXAMPLE}, where a minus inverts a direction.`);
  return parsed;
}
