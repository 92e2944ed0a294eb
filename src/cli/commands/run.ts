import { type Command, Option } from 'commander';
import { addJobOptions } from '../job-options.js';
import { addPortOptions } from '../operate/connection.js';
import { jsonOption, positiveInteger } from '../options.js';

export function addRun(program: Command): void {
  const command = program
    .command('run')
    .description('check a job, ask, and run it on a machine')
    .argument('<job>', 'a G-code, SVG, DXF or curve file');
  addJobOptions(addPortOptions(command))
    .option('-y, --yes', 'start without asking')
    .option('--frame', 'only trace the bounds of the job, with the tool off')
    .option('--from-line <line>', 'start at this source line', positiveInteger)
    .addOption(new Option('--resume', "start at the line that the job's last run reached").conflicts('fromLine'))
    .addOption(
      new Option('--raw', "send the job's own lines, as an ordinary sender does").conflicts([
        'frame',
        'fromLine',
        'resume',
      ]),
    )
    .addOption(new Option('--record <file>', 'record the run, for `phstep profile`').conflicts('frame'))
    .addOption(jsonOption())
    .action(async (path, flags) => (await import('../operate/run-job.js')).runJob(path, flags));
}
