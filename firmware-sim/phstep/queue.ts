import { type BoardSettings, CAUSE } from '../../src/controllers/phstep/wire/messages.js';
import { AT_REST, decodeRecord, type Tick } from '../../src/controllers/phstep/wire/records.js';

export const QUEUE_BYTES = 1280;

/** The firmware's queue of records, as in hardware/uno/queue.c. */
export class Queue {
  bytesRead = 0;
  readonly #limits: BoardSettings['axes'];
  readonly #bytes: number[] = [];
  #read: Tick;
  #written: Tick;

  constructor(limits: BoardSettings['axes'] = [], { power, relays }: Tick = AT_REST) {
    this.#limits = limits;
    this.#read = this.#written = { ...AT_REST, power, relays };
  }

  get bytesWritten(): number {
    return this.bytesRead + this.#bytes.length;
  }

  get isEmpty(): boolean {
    return this.#bytes.length === 0;
  }

  /** Takes all of the records or none, and gives the cause of a refusal. */
  append(records: Uint8Array): number {
    if (this.#bytes.length + records.length > QUEUE_BYTES) return CAUSE.badCommand;
    let [tick, at]: [Tick | undefined, number] = [this.#written, 0];
    while (tick && at < records.length) tick = this.#decode(tick, () => records[at++] ?? 0);
    if (!tick) return CAUSE.impossibleMove;
    if (at > records.length) return CAUSE.badCommand;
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
    const tick = decodeRecord(before, nextByte);
    const isPossible = this.#limits.every(
      ({ speed, change }, axis) => Math.abs(tick.velocity[axis]) <= speed && Math.abs(tick.change[axis]) <= change,
    );
    return isPossible ? tick : undefined;
  }
}
