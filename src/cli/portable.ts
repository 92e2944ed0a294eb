import { WORK_OFFSETS } from '../job/gcode/codes.js';
import { isMove, type Job, OFFLINE_SETUP } from '../job/job.js';
import { Refusal } from '../machine/refusal.js';

/** Anywhere but at the origin, where a move home would have no length and be dropped. */
const SETUP = { ...OFFLINE_SETUP, position: [0.137, 0.137, 0.137], g92: [0.137, 0.137, 0.137] } as const;

/** Exported lines count from work zero alone. A retract in machine coordinates would become a plunge. */
export function checkPortable(job: Job): void {
  for (const move of job.instructions(SETUP)) {
    if (!isMove(move) || !move.frame) continue;
    const { machineAxes, workOffset } = move.frame;
    if (workOffset === 0 && !machineAxes.includes(true)) continue;
    const basis =
      workOffset > 0 ? `is in G${WORK_OFFSETS[workOffset]}` : 'is in machine coordinates (G28, G30, G53 or G10 L2)';
    const advice = 'Use `phstep run`, or post the job in G54 with retracts to a clearance height.';
    throw new Refusal(job.name, move.line, `this move ${basis}, whose place exported G-code cannot know. ${advice}`);
  }
}
