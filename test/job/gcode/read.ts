import { gcodeJob } from '../../../src/job/gcode/gcode-job.js';
import { isMove } from '../../../src/job/job.js';
import { measure } from '../../../src/job/measure.js';
import { sourceOf } from '../../../src/job/text.js';
import { Refusal } from '../../../src/machine/refusal.js';
import { reference } from '../../support/machines.js';

/** Reads a whole program, given as text or as bytes. */
export function read(content, { machine = reference, setup = undefined, ...options } = {}) {
  const job = gcodeJob(sourceOf('job.nc', content), machine, options);
  const instructions = [...job.instructions(setup)];
  const moves = instructions.filter(isMove);
  return { job, instructions, moves, warnings: job.warnings, ...measure(instructions, setup?.position) };
}

/** The message with which a program is refused, or undefined if it is read. */
export function refusalOf(content, options = {}) {
  try {
    read(content, options);
  } catch (error) {
    if (error instanceof Refusal) return error.message;
    throw error;
  }
}
