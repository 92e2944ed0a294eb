import type { Observer, Sample } from '../../profile/measure/sample.js';
import type { Visits } from '../picture.js';

/** Notes each change of source line. Beyond `size` of them it keeps every second one, then every fourth, and so on. */
export class VisitRecorder implements Observer {
  readonly #size: number;
  #visits: Visits = { time: [], line: [] };
  #line = 0;
  #changes = 0;
  #stride = 1;
  #restsUntil = 0;

  constructor(size = 500_000) {
    this.#size = size;
  }

  /** The samples of a dwell bear the line of the move before it. */
  dwell(time: number, seconds: number, line: number): void {
    this.add({ time, line });
    this.#restsUntil = time + seconds;
  }

  add({ time, line }: Pick<Sample, 'time' | 'line'>): void {
    if (line === this.#line || time < this.#restsUntil) return;
    this.#line = line;
    if (this.#changes++ % this.#stride !== 0) return;
    this.#visits.time.push(time);
    if (this.#visits.line.push(line) <= this.#size) return;
    const halved = (column: number[]): number[] => column.filter((_, row) => row % 2 === 0);
    this.#visits = { time: halved(this.#visits.time), line: halved(this.#visits.line) };
    this.#stride *= 2;
  }

  finish(): Visits {
    return this.#visits;
  }
}
