import { type Instruction, isMove, type Move } from '../job/job.js';
import { lengthOf } from '../job/measure.js';
import type { Machine } from '../machine/machine.js';

/** The periods that a laser's mark, or the gap between two, lasts at the least. */
const LEAST_TICKS = 2;

/** A move that was slowed keeps the feed that the job gave it. */
export type PacedMove = Move & { readonly jobFeed?: number };

/**
 * A laser's power changes only on a tick, so a mark that passes between two would be lost. This slows each short one,
 * and lowers its power alike, which keeps its energy to the millimetre.
 */
export class MarkPacer {
  readonly #sink: (instruction: Instruction) => void;
  readonly #isLaser: boolean;
  readonly #leastTime: number;
  /** In mm. Less than half a step is no mark that the motors could make. */
  readonly #leastLength: number;
  readonly #topSpeed: number;
  #isOn = false;
  #power = 0;
  /** The moves since the power changed, for as long as they are too quick, and their length. */
  #held: Move[] | undefined;
  #length = 0;

  constructor({ axes, period, tool }: Machine, sink: (instruction: Instruction) => void) {
    this.#sink = sink;
    this.#isLaser = tool.kind === 'laser';
    this.#leastTime = LEAST_TICKS * period;
    this.#leastLength = 0.5 / Math.max(axes[0].stepsPerMm, axes[1].stepsPerMm);
    this.#topSpeed = Math.hypot(axes[0].maxVelocity, axes[1].maxVelocity);
  }

  add(instruction: Instruction): void {
    if (!this.#isOn || !isMove(instruction)) {
      if (instruction.kind === 'tool') this.#isOn = this.#isLaser && instruction.state !== 'off';
      this.flush();
      this.#sink(instruction);
      return;
    }
    const power = instruction.feed < Infinity ? instruction.power : 0;
    if (power !== this.#power) {
      this.flush();
      [this.#power, this.#held, this.#length] = [power, [], 0];
    }
    if (this.#held) {
      this.#held.push(instruction);
      this.#length += lengthOf(instruction);
      if (this.#length >= this.#topSpeed * this.#leastTime) this.flush();
    } else this.#sink(instruction);
  }

  flush(): void {
    if (!this.#held) return;
    const length = this.#length;
    const feed = length < this.#leastLength ? Infinity : length / this.#leastTime;
    for (const move of this.#held) {
      const isSlowEnough = Math.min(move.feed, this.#topSpeed) <= feed * (1 + 1e-9);
      const paced: PacedMove = isSlowEnough
        ? move
        : { ...move, feed, power: (this.#power * feed) / move.feed, jobFeed: move.feed };
      this.#sink(paced);
    }
    this.#held = undefined;
  }
}
