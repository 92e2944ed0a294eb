import { type Instruction, isMove, type Move } from '../../job/job.js';
import { Refusal } from '../../machine/refusal.js';
import { distance, type Vec3 } from '../../math/vector.js';
import { Contour } from './contour.js';

/**
 * Carries out G41 and G42: gives the moves of the cutter's centre in place of the programmed ones. A move that the
 * cutter cannot follow to within `tolerance` without cutting into another is refused.
 */
export function* compensate(
  instructions: Iterable<Instruction>,
  file: string,
  tolerance: number,
): Generator<Instruction> {
  let contour: Contour | undefined;
  /** Where the cutter stands after G40, until a move takes it back to the programmed path. */
  let aside: Vec3 | undefined;
  for (const instruction of instructions) {
    if (instruction.kind === 'compensation') {
      if (contour) yield* contour.finish();
      aside = contour?.position ?? aside;
      contour = instruction.offset === 0 ? undefined : new Contour(instruction.offset, aside, file, tolerance);
    } else if (contour) {
      yield* contour.add(instruction);
    } else if (aside && isMove(instruction)) {
      yield leadOut(instruction, aside, file);
      aside = undefined;
    } else {
      yield instruction;
    }
  }
  if (contour) yield* contour.finish();
}

function leadOut(move: Move, from: Vec3, file: string): Move {
  if (move.kind === 'line' || distance(move.from, from) === 0) return { ...move, from };
  throw new Refusal(file, move.line, 'the first move after G40 must be straight. Put a G0 or a G1 before this one.');
}
