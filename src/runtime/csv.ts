import type { Machine } from '../machine/machine.js';
import { dwellTicks } from '../plan/plan.js';
import { timeOf } from '../plan/summary.js';
import type { Motion } from './setpoints.js';

/** A row for each period, dwells included, with every number at full precision. The feed is in mm/s. */
export function* csvRows(motions: Iterable<Motion>, machine: Machine): Generator<string> {
  yield 't,x,y,z,feed,line\n';
  let tick = 0;
  let place = '';
  for (const motion of motions) {
    if (motion.kind === 'dwell') {
      for (let left = dwellTicks(motion.seconds, machine); left > 0; left--) {
        yield `${timeOf(tick++, machine)},${place},0,${motion.line}\n`;
      }
    } else if (motion.kind === 'setpoints') {
      const { count, x, y, z, feed, line } = motion;
      for (let i = 0; i < count; i++) {
        place = `${x[i]},${y[i]},${z[i]}`;
        yield `${timeOf(tick++, machine)},${place},${feed[i]},${line[i]}\n`;
      }
    }
  }
}
