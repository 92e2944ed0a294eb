import { toolLimitsOf } from '../../machine/kinematics.js';
import type { Machine } from '../../machine/machine.js';
import { LIMITS, spell } from '../limits.js';
import type { Cursor } from './cursor.js';

/** Below these, a job costs the later stages next to nothing. */
const MODEST_STEPS = 2000;
const MODEST_SECONDS = 600;

/** Planning a second of motion costs about as much as reading this many bytes. */
const BYTES_PER_SECOND = 1000;

/** A line that is read again costs one step, and one more for each of these in its length. */
const BYTES_PER_STEP = 12;

/** What it costs to fetch a part of a large file again. */
const STEPS_PER_REREAD = 1000;

/** Counts what a program asks for beyond its own length, and refuses it at the limits. */
export class WorkLimiter {
  private steps = 0;
  private seconds = 0;
  private isRepeating = false;
  private readonly topSpeed: number;

  constructor(
    private readonly cursor: Cursor,
    machine: Machine,
  ) {
    this.topSpeed = Math.hypot(...toolLimitsOf(machine).map((axis) => axis.maxVelocity));
  }

  startLine(isRepeated: boolean): void {
    this.isRepeating = isRepeated;
    if (isRepeated) this.spendSteps(1 + Math.floor(this.cursor.lineLength() / BYTES_PER_STEP));
  }

  /** Counts work that is free the first time that its line is read. */
  spendIfRepeated(steps: number): void {
    if (this.isRepeating) this.spendSteps(steps);
  }

  spendSteps(count: number): void {
    this.steps += count;
    if (this.steps + this.cursor.windows.rereads * STEPS_PER_REREAD > LIMITS.steps) {
      const cause = `loops, calls and drill cycles take more than ${spell(LIMITS.steps)} steps`;
      this.cursor.refuse(`${cause}. Check that every loop ends, or split the job.`);
    }
  }

  spendTravel(length: number, feed: number): void {
    this.spendTime(length / Math.min(feed, this.topSpeed));
  }

  spendTime(seconds: number): void {
    this.seconds += seconds;
    if (!(this.seconds <= LIMITS.duration)) {
      this.cursor.refuse(
        `the job takes more than ${LIMITS.duration / 86_400} days. Check its feeds, dwells and units.`,
      );
    }
  }

  /** Whether a file of `size` bytes asks for so much that reading it to its end costs little beside planning it. */
  isLarge(size: number): boolean {
    return this.steps > MODEST_STEPS || (this.seconds > MODEST_SECONDS && this.seconds * BYTES_PER_SECOND > size);
  }
}
