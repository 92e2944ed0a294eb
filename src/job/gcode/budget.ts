import { LIMITS, spell } from '../limits.js';
import type { Cursor } from './cursor.js';

/** Below these, a job costs the later stages next to nothing. */
const MODEST_STEPS = 2000;
const MODEST_SECONDS = 600;

/** Counts what a program asks for beyond its own length, and refuses it at the limits. */
export class Budget {
  private steps = 0;
  private seconds = 0;

  constructor(private readonly cursor: Cursor) {}

  spendSteps(count: number): void {
    this.steps += count;
    if (this.steps > LIMITS.steps) {
      const cause = `loops, calls and drill cycles take more than ${spell(LIMITS.steps)} steps`;
      this.cursor.refuse(`${cause}. Check that every loop ends, or split the job.`);
    }
  }

  spendTime(seconds: number): void {
    this.seconds += seconds;
    if (!(this.seconds <= LIMITS.duration)) {
      this.cursor.refuse(
        `the job takes more than ${LIMITS.duration / 86_400} days. Check its feeds, dwells and units.`,
      );
    }
  }

  /** Whether the program may be heading for a limit, after this many bytes out of `size`. */
  isAtRisk(size: number): boolean {
    if (this.steps > MODEST_STEPS) return true;
    return this.seconds > MODEST_SECONDS && this.seconds * size > LIMITS.duration * this.cursor.offset;
  }
}
