import { type Command, Option } from 'commander';
import { kindOf } from '../../job/job-options.js';
import { addJobOptions } from '../job-options.js';
import { addPortOptions } from '../operate/connection.js';
import { jsonOption, positiveInteger, positiveNumber } from '../options.js';

export function addRun(program: Command): void {
  const command = program
    .command('run')
    .description('check a job, ask, and run it on a machine')
    .argument('<job>', 'a G-code, SVG, DXF or curve file');
  addJobOptions(addPortOptions(command))
    .option('-y, --yes', 'start without asking')
    .option('--frame', "only trace the box around the job's cuts, with the tool off")
    .option(
      '--beam <S>',
      "with --frame: light a laser at this power, at most 5% of the profile's max_power",
      positiveNumber,
    )
    .option('--seconds <time>', 'with --beam: go round for this long, up to 120 (default: once round)', positiveNumber)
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
    .action(async (path, flags) => {
      if (flags.beam && !flags.frame) command.error("error: --beam goes with --frame. A drawing's power is --power.");
      if (flags.seconds && !flags.beam) command.error('error: --seconds goes with --beam.');
      if (flags.frame && flags.power !== undefined && kindOf(path) === 'G-code')
        command.error('error: --power does not apply to G-code files. To light the frame, give --beam.');
      await (await import('../operate/run-job.js')).runJob(path, flags);
    });
}
