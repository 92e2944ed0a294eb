import type { Command } from 'commander';
import { addJobOptions } from '../job-options.js';
import { anywhereOption, jsonOption, reportOption } from '../options.js';

export function addSimulate(program: Command): void {
  addJobOptions(program.command('simulate'))
    .description('run a job on a modelled controller, beside the same job sent raw')
    .argument('<job>', 'a G-code, SVG, DXF or curve file')
    .option('--raw', "only send the job's own lines, as an ordinary sender does")
    .addOption(reportOption())
    .addOption(anywhereOption())
    .addOption(jsonOption())
    .action(async (path, flags) => (await import('../simulate.js')).simulate(path, flags));
}
