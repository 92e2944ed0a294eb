import { Argument, type Command } from 'commander';
import type { CommandHost } from '../operate/hand-command.js';

export function addTool(host: CommandHost): void {
  host
    .declare('tool', 'go to change the tool, or measure it at the sensor')
    .addArgument(new Argument('<step>').choices(['change', 'measure']))
    .action((step: string, _flags: unknown, command: Command) =>
      host.perform(command, async (operator, signal) => {
        const { describeMeasurement } = await import('../../operate/probing/tool-sensor.js');
        if (step === 'measure') return describeMeasurement(await operator.measureTool({ signal }));
        await operator.goToToolChange({ signal });
        return 'Change the tool. Then measure it, with: tool measure';
      }),
    );
}
