import { setImmediate } from 'node:timers/promises';
import type { Board } from '../../firmware-sim/board.js';
import type { Transport } from '../controllers/transport.js';

interface Timer {
  readonly at: number;
  readonly callback: () => void;
}

/** With no timer set, the clock stops once the board has been quiet for this many seconds. */
const PATIENCE = 3600;

/**
 * A link to a model, on the model's clock. Time moves on by itself, one event at a go, whenever the host's promises
 * have all settled. So the host takes no time to think, and a run repeats exactly unless it awaits real I/O.
 */
export class VirtualTransport implements Transport {
  readonly name = 'simulator';
  readonly #board: Board;
  /** In order of time. */
  readonly #timers: Timer[] = [];
  #onData?: (bytes: Uint8Array) => void;
  #onLost?: (cause: string) => void;
  #pausedUntil = 0;
  readonly #unread: Uint8Array[] = [];
  #open = true;
  #plugged = true;
  #running = false;

  constructor(board: Board) {
    this.#board = board;
  }

  write(bytes: Uint8Array): void {
    if (this.#open && this.#plugged) this.#board.write(bytes);
    this.#run();
  }

  listen(onData: (bytes: Uint8Array) => void, onLost: (cause: string) => void): void {
    this.#onData = onData;
    this.#onLost = onLost;
    this.#run();
  }

  now(): number {
    return this.#board.now;
  }

  after(seconds: number, callback: () => void): () => void {
    const timer = { at: this.now() + Math.max(0, seconds), callback };
    this.#timers.splice(this.#timers.findLastIndex(({ at }) => at <= timer.at) + 1, 0, timer);
    this.#run();
    return () => {
      const index = this.#timers.indexOf(timer);
      if (index >= 0) this.#timers.splice(index, 1);
    };
  }

  /** Stops the clock. What was written is on the board's wire, and arrives when the board is advanced again. */
  async close(): Promise<void> {
    this.#open = false;
  }

  /** The host stalls: for that long no timer fires and nothing is read, while the board runs on. */
  pauseHost(seconds: number): void {
    this.#pausedUntil = this.now() + seconds;
    this.#run();
  }

  /** The cable is pulled, and the system tells the host so. */
  unplug(): void {
    if (this.#plugged) this.after(0, () => this.#onLost?.('the cable was pulled'));
    this.#plugged = false;
  }

  async #run(): Promise<void> {
    if (this.#running) return;
    this.#running = true;
    do await setImmediate();
    while (this.#open && this.#nextEvent());
    this.#running = false;
  }

  /** Returns false when nothing more can happen. */
  #nextEvent(): boolean {
    while (this.now() < this.#pausedUntil) this.#read(this.#pausedUntil);
    const [timer] = this.#timers;
    if (this.#unread.length === 0 && !this.#read(timer?.at ?? this.now() + PATIENCE)) {
      this.#timers.shift()?.callback();
      return timer !== undefined;
    }
    const bytes = this.#unread.shift();
    if (bytes && this.#plugged) this.#onData?.(bytes);
    return true;
  }

  #read(until: number): boolean {
    const bytes = this.#board.advance(Math.max(until, this.now()));
    if (bytes.length > 0) this.#unread.push(bytes);
    return bytes.length > 0;
  }
}
