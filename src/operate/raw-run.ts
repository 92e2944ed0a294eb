// What a run needs that sends a job's own lines in place of phstep's motion.
import type { ProgramLine } from '../controllers/controller.js';
import { isMove, type Job, type Setup } from '../job/job.js';
import { withInstructions } from '../job/relay.js';
import { CONTROLLERS } from '../machine/controllers.js';
import type { Machine } from '../machine/machine.js';
import { Refusal } from '../machine/refusal.js';
import { feedVerticesOf } from '../profile/measure/programmed-path.js';

/** The lines of a job's file without comments, each with its number. It can be read more than once. */
export type SourceLines = Iterable<Pick<ProgramLine, 'text' | 'line'>>;

/** In mm, as Grbl's default for its own arcs. */
const ARC_TOLERANCE = 0.002;

export const RAW_WARNING =
  "the job is sent raw, so the controller's own limits and corners hold in place of the profile's, and the time is " +
  'an estimate. M0 is a hold, with the spindle left as it is.';

/** The machine for a raw run's plan, which only gives the times: no raster is slowed for the controller. */
export function rawMachineOf(machine: Machine, { name }: Job): Machine {
  if (CONTROLLERS[machine.controller].protocol !== 'gcode') {
    throw new Refusal(name, undefined, "phstep's firmware reads no G-code, so nothing can be sent raw. Drop --raw.");
  }
  return { ...machine, link: { ...machine.link, baud: Infinity, pixelsPerSecond: Infinity, plannerBlocks: Infinity } };
}

/** A raw run leaves each pause to the controller. Its path is known ahead, so it cannot probe. */
export const withoutPauses = (job: Job): Job =>
  withInstructions(job, function* (setup) {
    for (const instruction of job.instructions(setup)) {
      if (instruction.kind !== 'pause') yield instruction;
      else if (instruction.probe) throw new Refusal(job.name, instruction.line, 'a raw run cannot probe. Drop --raw.');
    }
  });

/** Gives each line the path that it makes the machine take. */
export function* withPaths(lines: SourceLines, job: Job, setup: Setup): Generator<ProgramLine> {
  const instructions = job.instructions(setup)[Symbol.iterator]();
  let next = instructions.next();
  for (const { text, line } of lines) {
    const path: ProgramLine['path'][number][] = [];
    for (; !next.done && next.value.line <= line; next = instructions.next()) {
      if (!isMove(next.value)) continue;
      for (const { point, angle } of feedVerticesOf(next.value, ARC_TOLERANCE))
        path.push(angle === undefined ? point : [...point, angle]);
    }
    yield { text, line, path };
  }
}
