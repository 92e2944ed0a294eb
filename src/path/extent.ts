import { isMove, type Job } from '../job/job.js';
import { extremesOf } from '../job/measure.js';
import { axesOf, axisNamesOf, type Machine, ROTARY_AXIS } from '../machine/machine.js';
import { Refusal } from '../machine/refusal.js';
import { compensate } from './compensation/compensate.js';
import { TRAVEL_EPSILON } from './travel.js';

/** Refuses a job that, with its offline start, is larger than the travel, and so fits at no work zero. */
export function checkExtent(job: Job, machine: Machine): void {
  const axes = axesOf(machine);
  let angle = 0;
  // Places on the machine lie at no known distance from the work, so they have spans of their own.
  const inWork = axes.map(() => ({ low: 0, high: 0 }));
  const onMachine = axes.map(() => ({ low: Infinity, high: -Infinity }));
  for (const move of compensate(job.instructions(), job.name, machine.tolerance)) {
    if (!isMove(move)) continue;
    // A line may start in the other span.
    angle = move.turn?.to ?? angle;
    const points = (move.kind === 'line' ? [move.to] : extremesOf(move)).map((point) => [...point, angle]);
    axes.forEach(({ travel }, axis) => {
      if (!travel) return;
      const isRotary = axis === ROTARY_AXIS;
      const span = (move.frame?.machineAxes[axis] ? onMachine : inWork)[axis];
      for (const point of points) {
        span.low = Math.min(span.low, point[axis]);
        span.high = Math.max(span.high, point[axis]);
      }
      const [extent, room] = [span.high - span.low, travel[1] - travel[0]];
      if (extent <= room + TRAVEL_EPSILON) return;
      const [name, mm] = [
        axisNamesOf(machine)[axis].toUpperCase(),
        (value: number): number => Number(value.toFixed(4)),
      ];
      const unit = isRotary ? '°' : ' mm';
      const cause = `${name} would span ${mm(extent)}${unit}, from ${mm(span.low)} to ${mm(span.high)}`;
      const advice = 'Make the job smaller or bring it nearer its zero, or mend the travel in the profile.';
      throw new Refusal(job.name, move.line, `${cause}, but the machine's travel is ${mm(room)}${unit}. ${advice}`);
    });
  }
}
