import { existsSync } from 'node:fs';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { RADIUS_RANGE, type Tool } from '../../machine/machine.js';
import { Refusal } from '../../machine/refusal.js';
import { addPortOptions, type PortFlags, stoppable } from '../operate/connection.js';
import { print, warn } from '../terminal.js';

interface Flags extends PortFlags {
  readonly output: string;
  readonly tool?: Tool['kind'];
  readonly radius?: number;
  readonly force?: boolean;
}

const PLACEHOLDERS =
  "this firmware stores no settings, so the profile holds placeholders. Set the tool's kind and each axis's steps and " +
  'limits before anything moves. If phstep flash found Grbl on the board, use the uno-*.toml that it wrote instead.';

const NO_RADIUS =
  'the controller has a rotary axis A, which the profile leaves out until it has the radius of the work. ' +
  'Give that with --radius, or fill in the [axes.a] that the profile holds as a comment.';

function radiusOf(text: string): number {
  const [least, most] = RADIUS_RANGE;
  if (Number(text) >= least && Number(text) <= most) return Number(text);
  throw new InvalidArgumentError(`It must be from ${least} to ${most} mm.`);
}

export function addInit(program: Command): void {
  const tool = new Option('--tool <kind>', "the kind of tool (default: by the controller's laser mode)");
  addPortOptions(program.command('init').description("write a machine profile from a controller's settings"))
    .option('-o, --output <file>', 'the profile to write', 'machine.toml')
    .addOption(tool.choices(['spindle', 'laser', 'pen']))
    .option('--radius <mm>', 'the radius of the work on a rotary axis A, at which the tolerance holds', radiusOf)
    .option('--force', 'replace it if it exists')
    .action(init);
}

async function init({ output, force, port, baud, tool, radius }: Flags): Promise<void> {
  if (existsSync(output) && !force) {
    throw new Refusal(output, undefined, 'this file exists. Name another with -o, or replace it with --force.');
  }
  const { writeWhole } = await import('../../files/write-whole.js');
  const { describeBoard, openTransport } = await import('../../controllers/connect.js');
  await stoppable(async (signal) => {
    const transport = await openTransport(port, baud, signal);
    const { firmware, profile, isBlank, lacksRadius } = await describeBoard(transport, { baud, tool, radius, signal });
    await writeWhole(output, [profile]);
    if (isBlank) warn([PLACEHOLDERS]);
    if (lacksRadius) warn([NO_RADIUS]);
    print(`Wrote ${output} for ${firmware}. Read it through, then give it with --machine ${output}.`);
  });
}
