import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { Refusal } from '../../machine/refusal.js';
import { addPortOptions, type PortFlags, withOperator } from '../operate/connection.js';
import { print } from '../terminal.js';

interface InitFlags extends PortFlags {
  readonly output: string;
  readonly force?: boolean;
}

export function addInit(program: Command): void {
  addPortOptions(program.command('init').description("write a machine profile from a controller's settings"))
    .option('-o, --output <file>', 'the profile to write', 'machine.toml')
    .option('--force', 'replace it if it exists')
    .action(init);
}

async function init({ output, force, ...flags }: InitFlags): Promise<void> {
  if (existsSync(output) && !force) {
    throw new Refusal(output, undefined, 'this file exists. Name another with -o, or replace it with --force.');
  }
  const { writeWhole } = await import('../../files/write-whole.js');
  await withOperator(flags, async (operator) => {
    await writeWhole(output, [await operator.describe()]);
    print(`Wrote ${output} for ${operator.firmware}. Read it through, then give it with --machine ${output}.`);
  });
}
