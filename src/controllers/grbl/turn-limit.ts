import { isMove, type Job } from '../../job/job.js';
import { withInstructions } from '../../job/relay.js';
import { CONTROLLERS } from '../../machine/controllers.js';
import type { Machine } from '../../machine/machine.js';
import { Refusal } from '../../machine/refusal.js';

/** Single precision finds the exact step up to a quarter of this many from machine zero, and up to here misses by one at most. */
const MOST_STEPS = 2 ** 22;

/** The job, refused where it turns A further than a G-code controller can count. */
export function withTurnLimit(job: Job, { rotary, controller }: Machine): Job {
  if (!rotary || CONTROLLERS[controller].protocol !== 'gcode') return job;
  const limit = MOST_STEPS / rotary.stepsPerDegree;
  return withInstructions(job, function* (setup) {
    for (const step of job.instructions(setup)) {
      const turn = isMove(step) && step.turn;
      if (turn && Math.abs(turn.to) > Math.max(limit, Math.abs(turn.from))) {
        const turns = Math.floor(limit / 360);
        const fact = `A would reach ${Math.round(turn.to)}°, and beyond ${turns} turns from machine zero the controller's single precision misplaces it`;
        const advice = 'Home A or restart the controller, turn back between passes, or split the job.';
        throw new Refusal(job.name, step.line, `${fact}. ${advice}`);
      }
      yield step;
    }
  });
}
