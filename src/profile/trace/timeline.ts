/** One quantity against time, as columns of equal length. */
export interface Timeline {
  readonly time: number[];
  readonly value: number[];
}

const SIZE = 4000;

/** Keeps a bounded number of values, each the worst of a span of time that doubles whenever there would be more. */
export class TimelineRecorder {
  readonly #worse: (a: number, b: number) => number;
  #width: number;
  #timeline: Timeline = { time: [], value: [] };

  constructor(period: number, worse: (a: number, b: number) => number) {
    this.#width = period;
    this.#worse = worse;
  }

  /** A time that is earlier than the last one joins its span. */
  add(time: number, value: number): void {
    this.#append(time, value);
    while (this.#timeline.time.length > SIZE) {
      const full = this.#timeline;
      this.#timeline = { time: [], value: [] };
      this.#width *= 2;
      for (const [row, at] of full.time.entries()) this.#append(at, full.value[row]);
    }
  }

  finish(): Timeline {
    return this.#timeline;
  }

  #append(at: number, value: number): void {
    const { time, value: values } = this.#timeline;
    const last = time.length - 1;
    if (Math.floor(at / this.#width) <= Math.floor(time[last] / this.#width))
      values[last] = this.#worse(values[last], value);
    else {
      time.push(at);
      values.push(value);
    }
  }
}
