import { openJobFrom } from '../../files/open-job.js';
import { AXIS_NAMES } from '../../machine/machine.js';
import { Refusal } from '../../machine/refusal.js';
import { SWEEP_BAND, SWEEP_REACH, sweepOf } from '../../tuning/sweep.js';
import { type PortFlags, withOperator } from '../operate/connection.js';
import { Questions } from '../operate/keyboard.js';
import { confirm } from '../operate/run-job.js';
import { watch } from '../operate/watch.js';
import { formatDuration, print, tell, warn } from '../terminal.js';

interface SweepFlags extends PortFlags {
  readonly axis: (typeof AXIS_NAMES)[number];
  readonly backwards?: boolean;
  readonly yes?: boolean;
}

export async function runSweep(flags: SweepFlags): Promise<void> {
  const questions = new Questions();
  await withOperator(flags, async (operator, signal) => {
    const machine = await operator.profile();
    const [axis, direction] = [AXIS_NAMES.indexOf(flags.axis), flags.backwards ? -1 : 1];
    const [low, high] = machine.axes[axis].travel ?? [-Infinity, Infinity];
    const end = operator.status.position[axis] + direction * SWEEP_REACH;
    if (end < low || end > high) {
      const advice = 'Jog to the middle of the bed, or change sides with --backwards.';
      throw new Refusal('sweep', undefined, `it needs ${SWEEP_REACH} mm, which would leave the travel. ${advice}`);
    }
    const job = await openJobFrom('sweep.nc', sweepOf(machine, axis, direction), machine);
    const prepared = await operator.prepare(job, { signal });
    warn(prepared.warnings);
    const side = flags.backwards ? 'negative' : 'positive';
    tell(
      `${flags.axis.toUpperCase()} will shake at ${SWEEP_BAND.join(' to ')} Hz for ${formatDuration(prepared.duration)}, with the tool off.\n` +
        `It keeps within ${SWEEP_REACH} mm to the ${side} side of where it stands. Fix the sensor to the tool, and start recording.`,
    );
    if (!flags.yes) await confirm('Start?', questions, signal);
    await operator.run(prepared, { signal }).finally(watch(operator));
    print(`Done. Save the recording as CSV, and give it to \`phstep tune fit FILE --axis ${flags.axis}\`.`);
  }).finally(() => questions.close());
}
