import { type Command, CommanderError, Option } from 'commander';
import { faultOfFinishedMap, type HeightMap } from '../job/height-map.js';
import type { Job } from '../job/job.js';
import { faultOfOptions, type JobOptions } from '../job/job-options.js';
import type { LayerSettings } from '../job/layer.js';
import type { Machine } from '../machine/machine.js';
import { Refusal } from '../machine/refusal.js';
import { parseLayerFlag } from './layers.js';
import { machineOption, nonNegativeNumber, positiveInteger, positiveNumber } from './options.js';
import { tell } from './terminal.js';

/** What `addJobOptions` adds to a command's options, and `anywhereOption` to an offline one's. */
export interface JobFlags
  extends Omit<JobOptions, 'feed' | 'fastestFeed' | 'layers' | 'layerSettings' | 'feedLaw' | 'heightMap'> {
  readonly machine?: string;
  /** mm/min */
  readonly feed?: number;
  readonly fastestFeed?: number;
  readonly layer?: readonly (string | LayerSettings)[];
  readonly layerFile?: string;
  readonly heightMap?: string;
  readonly inOrder?: boolean;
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
    .option(
      '--layer <name>',
      "SVG, DXF: trace only this layer or colour; may be repeated, and may have settings, as in 'blue:feed=3000,power=200'",
      collect,
    )
    .addOption(new Option('--layer-file <file>', 'SVG, DXF: the layers and their settings, in TOML').conflicts('layer'))
    .option('--in-order', 'trace each --layer in turn, as is done anyway once one has settings')
    .option('--pause-between-layers', 'SVG, DXF: pause before each further layer or colour, to change pens')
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
    .addOption(
      new Option(
        '--wrap <axis>',
        'lay the job round the rotary: Y becomes the distance round the work, and -y turns it the other way',
      ).choices(['y', '-y']),
    )
    .option('--diameter <mm>', "--wrap: the work's diameter (default: twice the profile's radius)", positiveNumber)
    .option('--block-delete', 'G-code: skip the lines that start with /')
    .option('--height-map <file>', 'follow the surface that `phstep map` has probed')
    .optionsGroup('Options:');
}

const collect = (text: string, layers: JobFlags['layer'] = []): JobFlags['layer'] => [...layers, parseLayerFlag(text)];

/** The flags in the library's units. */
export async function jobOptionsOf(flags: JobFlags): Promise<JobOptions> {
  const { feed, power, depth, passes, scale, dpi, kerf, constantRemoval, fastestFeed, blockDelete, wrap, diameter } =
    flags;
  const removal = { constantRemoval, fastestFeed: fastestFeed && fastestFeed / 60 };
  const layers = { ...(await layersOf(flags)), pauseBetweenLayers: flags.pauseBetweenLayers };
  const heightMap = flags.heightMap === undefined ? undefined : await finishedMapAt(flags.heightMap);
  return {
    feed: feed && feed / 60,
    power,
    depth,
    passes,
    scale,
    dpi,
    ...layers,
    kerf,
    ...removal,
    blockDelete,
    wrap,
    diameter,
    heightMap,
  };
}

export async function finishedMapAt(path: string): Promise<HeightMap> {
  const map = (await import('../files/height-map-file.js')).loadHeightMap(path);
  const fault = faultOfFinishedMap(map);
  if (fault) throw new Refusal(path, undefined, fault);
  return map;
}

async function layersOf({ layer, layerFile, inOrder }: JobFlags): Promise<JobOptions> {
  if (inOrder && !layer) throw wrongUsage('--in-order goes with --layer.');
  if (layerFile !== undefined) return { layerSettings: (await import('../files/layer-file.js')).loadLayers(layerFile) };
  if (!layer || (!inOrder && layer.every((one) => typeof one === 'string'))) return { layers: layer as string[] };
  return { layerSettings: layer.map((one) => (typeof one === 'string' ? { name: one } : one)) };
}

/** The flags as options of the file at `path`. One that does not apply to its kind is wrong usage. */
export async function optionsFor(path: string, flags: JobFlags): Promise<JobOptions> {
  const options = await jobOptionsOf(flags);
  const fault = faultOfOptions(path, options);
  if (fault) throw wrongUsage(flags.layerFile ? fault.replace(/^--layer /, '--layer-file ') : fault);
  return options;
}

function wrongUsage(fault: string): CommanderError {
  tell(`error: ${fault}`);
  return new CommanderError(2, 'phstep.misplacedOption', fault);
}

/** Loads the profile and opens the job that a command line names. `anywhere` checks its size, and drops the travel. */
export async function loadJob(path: string, flags: JobFlags): Promise<{ job: Job; machine: Machine }> {
  const options = await optionsFor(path, flags);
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
