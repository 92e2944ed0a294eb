import { type Command, CommanderError } from 'commander';
import type { Job } from '../job/job.js';
import { faultOfOptions, type JobOptions } from '../job/job-options.js';
import type { Machine } from '../machine/machine.js';
import { machineOption, nonNegativeNumber, positiveInteger, positiveNumber } from './options.js';
import { tell } from './terminal.js';

/** What `addJobOptions` adds to a command's options, and `anywhereOption` to an offline one's. */
export interface JobFlags extends Omit<JobOptions, 'feed' | 'fastestFeed' | 'layers' | 'feedLaw'> {
  readonly machine?: string;
  /** mm/min */
  readonly feed?: number;
  readonly fastestFeed?: number;
  readonly layer?: readonly string[];
  readonly anywhere?: boolean;
}

/** Declares the options of every command that takes a job. */
export function addJobOptions(command: Command): Command {
  return command
    .addOption(machineOption())
    .optionsGroup('Job options:')
    .option('--feed <mm/min>', 'drawings: the feed of the cuts (default: 600, with a warning)', positiveNumber)
    .option(
      '--power <S>',
      "drawings: laser power or spindle speed (default: the profile's max_power)",
      nonNegativeNumber,
    )
    .option('--depth <mm>', 'drawings: how far below z = 0 the last pass runs (default: 0)', nonNegativeNumber)
    .option('--passes <count>', 'drawings: how many times each outline is traced (default: 1)', positiveInteger)
    .option('--scale <factor>', 'drawings: a factor on the size (default: 1)', positiveNumber)
    .option('--dpi <number>', 'SVG: pixels to the inch (default: 96)', positiveNumber)
    .option('--layer <name>', 'SVG, DXF: trace only this layer; may be repeated', collect)
    .option(
      '--kerf <mm>',
      'the width of the cut: closed outlines grow and holes shrink by half of it',
      nonNegativeNumber,
    )
    .option(
      '--constant-removal <mm>',
      'G41, G42, --kerf: the radial depth of cut; slows in inside corners to hold the chip load',
      positiveNumber,
    )
    .option('--fastest-feed <mm/min>', 'lets --constant-removal speed up to this round outside corners', positiveNumber)
    .option('--block-delete', 'G-code: skip the lines that start with /')
    .optionsGroup('Options:');
}

const collect = (name: string, names: readonly string[] = []): string[] => [...names, name];

/** The flags in the library's units. */
export function jobOptionsOf(flags: JobFlags): JobOptions {
  const { feed, power, depth, passes, scale, dpi, layer, kerf, constantRemoval, fastestFeed, blockDelete } = flags;
  const removal = { constantRemoval, fastestFeed: fastestFeed && fastestFeed / 60 };
  return { feed: feed && feed / 60, power, depth, passes, scale, dpi, layers: layer, kerf, ...removal, blockDelete };
}

/** The flags as options of the file at `path`. One that does not apply to its kind is wrong usage. */
export function optionsFor(path: string, flags: JobFlags): JobOptions {
  const options = jobOptionsOf(flags);
  const fault = faultOfOptions(path, options);
  if (!fault) return options;
  tell(`error: ${fault}`);
  throw new CommanderError(2, 'phstep.misplacedOption', fault);
}

/** Loads the profile and opens the job that a command line names. `anywhere` checks its size, and drops the travel. */
export async function loadJob(path: string, flags: JobFlags): Promise<{ job: Job; machine: Machine }> {
  const options = optionsFor(path, flags);
  const { loadMachine } = await import('../files/load-machine.js');
  const { openJob } = await import('../files/open-job.js');
  const machine = loadMachine(flags.machine);
  const job = await openJob(path, machine, options);
  if (!flags.anywhere) return { job, machine };
  const { checkExtent } = await import('../path/extent.js');
  const { hasTravel, withoutTravel } = await import('../path/travel.js');
  if (hasTravel(machine)) checkExtent(job, machine);
  return { job, machine: withoutTravel(machine) };
}
