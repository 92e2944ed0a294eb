import type { Move } from '../job/job.js';
import { Refusal } from '../machine/refusal.js';
import { CurveError } from '../ph/checks.js';

/** Does some work on a move. A curve that the mathematics cannot take is refused at the move's line. */
export function atLineOf<Result>(move: Move, file: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof CurveError)) throw error;
    throw new Refusal(
      file,
      move.line,
      `this curve cannot be followed: ${error.message}. Redraw it, or give it as lines.`,
    );
  }
}
