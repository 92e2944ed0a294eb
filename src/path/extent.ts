import { isMove, type Job, OFFLINE_SETUP } from '../job/job.js';
import { extremesOf } from '../job/measure.js';
import { AXIS_NAMES, type Machine } from '../machine/machine.js';
import { Refusal } from '../machine/refusal.js';
import { compensate } from './compensation/compensate.js';
import { TRAVEL_EPSILON } from './travel.js';

/** Refuses a job that, with its offline start, is larger than the travel, and so fits at no work zero. */
export function checkExtent(job: Job, { axes, tolerance }: Machine): void {
  // Places on the machine lie at no known distance from the work, so they have spans of their own.
  const inWork = OFFLINE_SETUP.position.map((start) => ({ low: start, high: start }));
  const onMachine = axes.map(() => ({ low: Infinity, high: -Infinity }));
  for (const move of compensate(job.instructions(), job.name, tolerance)) {
    if (!isMove(move)) continue;
    // A line may start in the other span.
    const points = move.kind === 'line' ? [move.to] : extremesOf(move);
    axes.forEach(({ travel }, axis) => {
      if (!travel) return;
      const span = (move.frame?.machineAxes[axis] ? onMachine : inWork)[axis];
      for (const point of points) {
        span.low = Math.min(span.low, point[axis]);
        span.high = Math.max(span.high, point[axis]);
      }
      const [extent, room] = [span.high - span.low, travel[1] - travel[0]];
      if (extent <= room + TRAVEL_EPSILON) return;
      const [name, mm] = [AXIS_NAMES[axis].toUpperCase(), (value: number): number => Number(value.toFixed(4))];
      const cause = `${name} would span ${mm(extent)} mm, from ${mm(span.low)} to ${mm(span.high)}`;
      const advice = 'Make the job smaller or bring it nearer its zero, or mend the travel in the profile.';
      throw new Refusal(job.name, move.line, `${cause}, but the machine's travel is ${mm(room)} mm. ${advice}`);
    });
  }
}
