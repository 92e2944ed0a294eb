import { isCoreXy } from '../machine/kinematics.js';
import type { Machine } from '../machine/machine.js';
import { formatLength } from '../profile/format.js';
import { shapingRows } from '../tuning/shaping-table.js';
import { table } from './terminal.js';

/** For each flexible axis: its shaper, and the acceleration up to which the tolerance holds at the tool. */
export function shapingText(machine: Machine): string {
  return [
    table([['axis', 'shaper', 'max_acceleration', 'used', 'can bear'], ...shapingRows(machine)]),
    `Shaped motion keeps the tool within ${formatLength(machine.tolerance)} up to the last column, in mm/s².`,
    'As far as the motors allow, raise the setting and max_acceleration to that.',
    ...(isCoreXy(machine) ? ['On CoreXY both motors move each of X and Y, so set [axes.x] and [axes.y] alike.'] : []),
  ].join('\n');
}
