import { existsSync } from 'node:fs';
import { type Command, Option } from 'commander';
import type { Tool } from '../../machine/machine.js';
import { Refusal } from '../../machine/refusal.js';
import { addPortOptions, type PortFlags, stoppable } from '../operate/connection.js';
import { print, warn } from '../terminal.js';

interface Flags extends PortFlags {
  readonly output: string;
  readonly tool?: Tool['kind'];
  readonly force?: boolean;
}

const PLACEHOLDERS =
  "this firmware stores no settings, so the profile holds placeholders. Set the tool's kind and each axis's steps and " +
  'limits before anything moves. If phstep flash found Grbl on the board, use the uno-*.toml that it wrote instead.';

export function addInit(program: Command): void {
  const tool = new Option('--tool <kind>', "the kind of tool (default: by the controller's laser mode)");
  addPortOptions(program.command('init').description("write a machine profile from a controller's settings"))
    .option('-o, --output <file>', 'the profile to write', 'machine.toml')
    .addOption(tool.choices(['spindle', 'laser', 'pen']))
    .option('--force', 'replace it if it exists')
    .action(init);
}

async function init({ output, force, port, baud, tool }: Flags): Promise<void> {
  if (existsSync(output) && !force) {
    throw new Refusal(output, undefined, 'this file exists. Name another with -o, or replace it with --force.');
  }
  const { writeWhole } = await import('../../files/write-whole.js');
  const { describeBoard, openTransport } = await import('../../controllers/connect.js');
  await stoppable(async (signal) => {
    const transport = await openTransport(port, baud, signal);
    const { firmware, profile, isBlank } = await describeBoard(transport, { baud, tool, signal });
    await writeWhole(output, [profile]);
    if (isBlank) warn([PLACEHOLDERS]);
    print(`Wrote ${output} for ${firmware}. Read it through, then give it with --machine ${output}.`);
  });
}
