import { Distribution } from '../statistics/distribution.js';

/** The seconds of motion that the controller held in hand, but for the run-out before each rest. */
export interface BufferFill {
  readonly p50: number;
  /** All but a hundredth of the reports showed more. */
  readonly p1: number;
  readonly lowest: number;
}

/** A controller's lines end within this many seconds of a rest, since the last setpoints hardly move. */
const NEAR = 0.02;

export class BufferMeter {
  readonly #rests: number[] = [];
  #next = 0;
  #setOff = 0;
  readonly #distribution = new Distribution();
  #lowest = Number.POSITIVE_INFINITY;

  /** Notes a planned time at which the controller is meant to run dry. They come in order, ahead of the reports. */
  restAt(time: number): void {
    this.#rests.push(time);
  }

  /** Takes a report: the controller has reached `time` in the plan, and holds `buffered` seconds more. */
  add(time: number, buffered: number): void {
    while (this.#rests[this.#next] + NEAR < time) this.#setOff = this.#rests[this.#next++];
    if (time <= this.#setOff + NEAR || time + buffered >= this.#rests[this.#next] - NEAR) return;
    this.#distribution.add(buffered);
    this.#lowest = Math.min(this.#lowest, buffered);
  }

  finish(): BufferFill | undefined {
    if (!Number.isFinite(this.#lowest)) return undefined;
    const [p50, p1] = [0.5, 0.01].map((share) => Math.max(this.#lowest, this.#distribution.quantile(share)));
    return { p50, p1, lowest: this.#lowest };
  }
}
