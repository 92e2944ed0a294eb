import type { BoardCapabilities } from '../../src/controllers/phstep/wire/capabilities.js';
import { CAUSE, type MotorLimits } from '../../src/controllers/phstep/wire/messages.js';
import { decodeRecord, type Tick, tickAtRest } from '../../src/controllers/phstep/wire/records.js';

/** The firmware's queue of records, as in hardware/uno/queue.c. */
export class Queue {
  bytesRead = 0;
  readonly #board: BoardCapabilities;
  readonly #limits: readonly MotorLimits[];
  readonly #bytes: number[] = [];
  #read: Tick;
  #written: Tick;

  constructor(board: BoardCapabilities, limits: readonly MotorLimits[] = [], relays = 0) {
    this.#board = board;
    this.#limits = limits;
    this.#read = this.#written = tickAtRest(board, relays);
  }

  get bytesWritten(): number {
    return this.bytesRead + this.#bytes.length;
  }

  get isEmpty(): boolean {
    return this.#bytes.length === 0;
  }

  /** Takes all of the records or none, and gives the cause of a refusal. */
  append(records: Uint8Array): number {
    if (this.#bytes.length + records.length > this.#board.queueBytes) return CAUSE.badCommand;
    let [tick, at]: [Tick | undefined, number] = [this.#written, 0];
    while (tick && at < records.length) tick = this.#decode(tick, () => records[at++] ?? 0);
    if (at > records.length) return CAUSE.badCommand;
    if (!tick) return CAUSE.impossibleMove;
    this.#written = tick;
    this.#bytes.push(...records);
    return CAUSE.none;
  }

  retract(bytes: number, velocity: readonly number[]): void {
    if (bytes > this.#bytes.length) return;
    this.#bytes.length -= bytes;
    this.#written = { ...this.#written, velocity };
  }

  /** The next tick, unless it breaks a limit. */
  take(): Tick | undefined {
    let size = 0;
    const tick = this.#decode(this.#read, () => this.#bytes[size++] ?? 0);
    if (!tick || this.#bytes.splice(0, size).length < size) return undefined;
    this.bytesRead += size;
    this.#read = tick;
    return tick;
  }

  #decode(before: Tick, nextByte: () => number): Tick | undefined {
    const tick = decodeRecord(this.#board, before, nextByte);
    if (!tick) return undefined;
    const isPossible = this.#limits.every(
      ({ speed, change }, axis) => Math.abs(tick.velocity[axis]) <= speed && Math.abs(tick.change[axis]) <= change,
    );
    return isPossible ? tick : undefined;
  }
}
