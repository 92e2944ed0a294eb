import type { Servo } from '../machine/servo.js';
import { type Instruction, isMove, type Job, type Setup } from './job.js';
import { withInstructions } from './relay.js';

/** The job with a servo pen lifted at its start, and given its time after each change. A dwell of the job's own counts. */
export function withServoPen(job: Job, { settle }: Servo): Job {
  let neverLowers = false;
  function* instructions(setup?: Setup): Generator<Instruction> {
    /** The line at which the pen last changed, and the seconds that it still needs. */
    let [line, wait] = [0, 0];
    let [isDown, hasLowered] = [false, false];
    for (const instruction of job.instructions(setup)) {
      if (line === 0) {
        [line, wait] = [instruction.line, settle];
        yield { kind: 'tool', line, state: 'off', power: 0 };
      }
      if (instruction.kind === 'dwell') wait -= instruction.seconds;
      const lowers = instruction.kind === 'tool' && instruction.state !== 'off';
      // A pen that goes down and straight up again makes a dot, so it has to arrive first.
      const mustWait = isMove(instruction) || (instruction.kind === 'tool' && isDown);
      if (mustWait && wait > 0) yield { kind: 'dwell', line, seconds: wait };
      if (mustWait) wait = 0;
      yield instruction;
      if (instruction.kind === 'tool') [line, wait, isDown] = [instruction.line, settle, lowers];
      // The dwell belongs to the line that it follows, so that a resume meets the lines in their order.
      else line = instruction.line;
      hasLowered ||= lowers;
    }
    neverLowers = !hasLowered;
  }
  const warning = `${job.name}: the job never lowers the pen. It needs the profile's tool.down where a stroke begins.`;
  return withInstructions(job, instructions, () => (neverLowers ? [warning] : []));
}
