import { type Command, Option } from 'commander';
import { addJobOptions } from '../job-options.js';
import { anywhereOption, jsonOption } from '../options.js';

export function addExport(program: Command): void {
  const command = program
    .command('export')
    .description("write a job's setpoints as CSV, or the lines that `run` would send to Grbl")
    .argument('<job>', 'a G-code, SVG, DXF or curve file')
    .requiredOption('-o, --output <file>', 'a .csv file for setpoints, or a .nc file for G-code')
    .addOption(
      new Option('--columns <set>', 'CSV: add arc length, parameter, curvature, power, acceleration and jerk').choices([
        'all',
      ]),
    );
  addJobOptions(command)
    .addOption(anywhereOption())
    .addOption(jsonOption())
    .action(async (path, flags) => (await import('../export-job.js')).exportJob(path, flags, command));
}
