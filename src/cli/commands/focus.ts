import type { Command } from 'commander';
import { machineCommand, type PortFlags, withOperator } from '../operate/connection.js';
import { positiveNumber } from '../options.js';
import { print, tell } from '../terminal.js';

interface FocusFlags extends PortFlags {
  readonly power: number;
  readonly seconds?: number;
  readonly yes?: boolean;
}

export function addFocus(program: Command): void {
  machineCommand(program, 'focus', 'light a laser at low power, to focus it or to see where it points')
    .requiredOption('--power <S>', "at most 5% of the profile's max_power", positiveNumber)
    .option('--seconds <time>', 'for how long, up to 60 (default: 10)', positiveNumber)
    .option('-y, --yes', 'light it without asking')
    .action(focus);
}

async function focus({ power, seconds: given, yes, ...flags }: FocusFlags): Promise<void> {
  const { checkBeam, FOCUS_SECONDS } = await import('../../operate/beam.js');
  const { Questions } = await import('../operate/keyboard.js');
  const { beamText, confirm } = await import('../operate/run-job.js');
  const beam = { power, seconds: given ?? FOCUS_SECONDS };
  await withOperator(flags, async (operator, signal) => {
    const machine = await operator.profile();
    checkBeam('focus', beam, machine);
    tell(beamText(beam, machine));
    const questions = new Questions();
    if (!yes) await confirm('Light it?', questions, signal).finally(() => questions.close());
    await operator.focus({ ...beam, signal });
    print('The beam is off.');
  });
}
