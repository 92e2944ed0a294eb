/** One tap of a jog key. */
export interface JogStep {
  readonly axis: 'x' | 'y' | 'z' | 'a';
  readonly distance: number;
  readonly feed: number;
  /** How long it takes at its feed. */
  readonly seconds: number;
}

/** The most taps, and seconds of motion, that may wait. So the machine rests soon after the hand does. */
const MOST_STEPS = 10;
const MOST_SECONDS = 2;

/** The taps that come while the machine is still making an earlier one. */
export class JogQueue {
  readonly #waiting: JogStep[] = [];
  #dropped = 0;

  constructor(private readonly onDropped: (count: number) => void) {}

  add(step: JogStep): void {
    const seconds = [...this.#waiting, step].reduce((sum, step) => sum + step.seconds, 0);
    const hasRoom = this.#waiting.length === 0 || (this.#waiting.length < MOST_STEPS && seconds <= MOST_SECONDS);
    if (hasRoom) this.#waiting.push(step);
    else this.#drop(1);
  }

  clear(): void {
    this.#drop(this.#waiting.splice(0).length);
  }

  /** Makes the steps in their order until none waits, and equal ones as one move. A fault or a stop drops the rest. */
  async drain(jog: (move: Omit<JogStep, 'seconds'>) => Promise<void>, signal: AbortSignal): Promise<void> {
    try {
      while (this.#waiting.length > 0 && !signal.aborted) {
        const [{ axis, distance, feed }] = this.#waiting;
        const other = this.#waiting.findIndex(
          (step) => step.axis !== axis || step.distance !== distance || step.feed !== feed,
        );
        const count = other < 0 ? this.#waiting.length : other;
        this.#waiting.splice(0, count);
        await jog({ axis, distance: count * distance, feed });
      }
    } finally {
      this.clear();
    }
  }

  #drop(count: number): void {
    this.#dropped += count;
    if (count > 0) this.onDropped(this.#dropped);
  }
}
