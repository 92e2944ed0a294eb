import { type Command, Option } from 'commander';
import { addJobOptions } from '../job-options.js';
import { addPortOptions } from '../operate/connection.js';
import { jsonOption, nonNegativeNumber, positiveNumber } from '../options.js';

export function addMap(program: Command): void {
  const command = program
    .command('map')
    .description("probe the work's height on a grid over a job's cuts, for --height-map")
    .argument('[job]', 'a G-code, SVG, DXF or curve file; --resume and --rezero need none')
    .addOption(
      new Option('-o, --output <file>', 'the map, as JSON; --height-map may name it too').conflicts('heightMap'),
    );
  const rezero = new Option(
    '--rezero',
    'after a tool change: touch the work below the tool, and zero Z to suit the map',
  );
  addJobOptions(addPortOptions(command))
    .option('--spacing <mm>', 'the widest gap between two points (default: 10)', positiveNumber)
    .option('--clearance <mm>', 'how far the tool lifts between two points (default: 2)', positiveNumber)
    .option('--probe-depth <mm>', 'how far to search (default: 10)', positiveNumber)
    .option('--probe-feed <mm/min>', 'the speed of the search (default: 120)', positiveNumber)
    .addOption(new Option('--resume', 'probe the points that an unfinished map lacks').conflicts('spacing'))
    .addOption(rezero.conflicts(['resume', 'spacing', 'clearance']))
    .option('--thickness <mm>', 'with --rezero: of a touch plate on the work (default: 0)', nonNegativeNumber)
    .option('-y, --yes', 'start without asking')
    .addOption(jsonOption())
    .action(async (path, { output, heightMap, ...flags }) => {
      const file = output ?? heightMap ?? command.error("error: required option '-o, --output <file>' not specified");
      if (!path && !flags.resume && !flags.rezero) command.error("error: missing required argument 'job'");
      if (flags.thickness !== undefined && !flags.rezero) command.error('error: --thickness goes with --rezero.');
      const { mapJob, rezeroMap } = await import('../operate/map-job.js');
      await (flags.rezero ? rezeroMap(file, flags) : mapJob(flags.resume ? undefined : path, file, flags));
    });
}
