import { isCoreXy } from '../machine/kinematics.js';
import { AXIS_NAMES, type Machine } from '../machine/machine.js';
import { bearableAccelerations, budgetOf, plannedMachine } from '../path/budget.js';
import { formatFrequency, formatLength } from '../profile/format.js';
import { shapingOf } from '../shaping/shaping.js';
import { table } from './terminal.js';

/** For each flexible axis: its shaper, and the acceleration up to which the tolerance holds at the tool. */
export function shapingText(machine: Machine): string {
  const { shapers } = shapingOf(machine);
  const [planned, bearable] = [plannedMachine(machine, budgetOf(machine)).axes, bearableAccelerations(machine)];
  const rows = machine.axes.flatMap(({ resonance, maxAcceleration }, axis) => {
    if (!resonance) return [];
    const names = resonance.modes.map(
      ({ frequency }, i) => `${shapers[axis].names[i].toUpperCase()} at ${formatFrequency(frequency)}`,
    );
    const accelerations = [maxAcceleration, planned[axis].maxAcceleration, bearable[axis]].map((value) =>
      String(Math.floor(value)),
    );
    return [[`${AXIS_NAMES[axis].toUpperCase()} ($${120 + axis})`, names.join(', '), ...accelerations]];
  });
  return [
    table([['axis', 'shaper', 'max_acceleration', 'used', 'can bear'], ...rows]),
    `Shaped motion keeps the tool within ${formatLength(machine.tolerance)} up to the last column, in mm/s².`,
    'As far as the motors allow, raise the setting and max_acceleration to that.',
    ...(isCoreXy(machine) ? ['On CoreXY both motors move each of X and Y, so set [axes.x] and [axes.y] alike.'] : []),
  ].join('\n');
}
