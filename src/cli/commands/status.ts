import type { Command } from 'commander';
import { notReady } from '../../controllers/not-ready.js';
import { placeOf, zeroPlaceOf } from '../../operate/axes.js';
import type { Operator } from '../../operate/operator.js';
import { machineCommand, type PortFlags, withOperator } from '../operate/connection.js';
import { place, workPlace, workPosition } from '../operate/show.js';
import { jsonOption } from '../options.js';
import { print, printJson, table, tell } from '../terminal.js';

export function addStatus(program: Command): void {
  machineCommand(program, 'status', "show a machine's state and position")
    .addOption(jsonOption())
    .action((flags: PortFlags & { readonly json?: boolean }) =>
      withOperator(flags, async (operator) => show(operator, flags.json)),
    );
}

function show({ firmware, status }: Operator, json = false): void {
  const { state, feed, override, power, inputs } = status;
  const rows = [
    ['controller', firmware],
    ['state', state],
    ['work', place(workPlace(status))],
    ['work offset', `${status.workSystem ?? 'not known'}, with its zero at machine ${place(zeroPlaceOf(status))}`],
    ['machine', place(placeOf(status))],
    ['feed', `${Math.round(60 * feed)} mm/min, override ${Math.round(100 * override)}%`],
    ['tool', power ? `on, S${power}` : 'off'],
    ['inputs', inputs.join(', ') || 'none triggered'],
  ];
  if (json) printJson({ firmware, ...status, workPosition: workPosition(status) });
  else print(table(rows));
  if (state !== 'idle') tell(notReady(state).message);
}
