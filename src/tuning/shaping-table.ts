import { AXIS_NAMES, type Machine } from '../machine/machine.js';
import { bearableAccelerations, budgetOf, plannedMachine } from '../path/budget.js';
import { formatFrequency } from '../profile/format.js';
import { shapingOf } from '../shaping/shaping.js';

/**
 * A row for each flexible axis: its name, its shapers, and three accelerations in mm/s². They are the profile's, the one
 * that is used, and the highest at which the tolerance holds at the tool.
 */
export function shapingRows(machine: Machine): string[][] {
  const { shapers } = shapingOf(machine);
  const [planned, bearable] = [plannedMachine(machine, budgetOf(machine)).axes, bearableAccelerations(machine)];
  return machine.axes.flatMap(({ resonance, maxAcceleration }, axis) => {
    if (!resonance) return [];
    const names = resonance.modes.map(
      ({ frequency }, i) => `${shapers[axis].names[i].toUpperCase()} at ${formatFrequency(frequency)}`,
    );
    const accelerations = [maxAcceleration, planned[axis].maxAcceleration, bearable[axis]].map((value) =>
      String(Math.floor(value)),
    );
    return [[`${AXIS_NAMES[axis].toUpperCase()} ($${120 + axis})`, names.join(', '), ...accelerations]];
  });
}
