import { type Instruction, isMove } from '../job/job.js';
import type { Machine } from '../machine/machine.js';
import { PathBuilder } from './builder.js';
import { compensate } from './compensation/compensate.js';
import { addUnderLaw } from './feed-table.js';
import type { PathStep } from './piece.js';
import { RasterPacer } from './raster-pacer.js';
import { atLineOf } from './refusing.js';

/** Turns a job's instructions into PH pieces, with its events in their places between them. */
export function* pathOf(
  instructions: Iterable<Instruction>,
  file: string,
  machine: Machine,
  startAngle = 0,
): Generator<PathStep> {
  const steps: PathStep[] = [];
  const builder = new PathBuilder(machine, startAngle, (piece) => steps.push(piece));
  const pacer = new RasterPacer(machine, (instruction) => {
    if (instruction.kind === 'spline' && instruction.feedTable)
      addUnderLaw(builder, steps, instruction, instruction.feedTable);
    else if (instruction.kind === 'spline') atLineOf(instruction, file, () => builder.add(instruction));
    else if (isMove(instruction)) builder.add(instruction);
    else if (instruction.kind === 'blending') builder.blend(instruction);
    else if (instruction.kind !== 'compensation') {
      builder.rest(instruction);
      steps.push(instruction);
    }
  });
  for (const instruction of compensate(instructions, file, machine.tolerance)) {
    pacer.add(instruction);
    if (steps.length > 0) yield* steps.splice(0);
  }
  pacer.flush();
  builder.stop();
  yield* steps;
}
