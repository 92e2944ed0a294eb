import type { MeteredMachine, Observer, Sample } from '../measure/sample.js';
import { type Series, SeriesRecorder } from './series.js';
import { type Toolpath, ToolpathRecorder } from './toolpath.js';

/** A motion of any length, thinned for drawing. It is plain data, with finite numbers only. */
export interface Trace {
  readonly series: Series;
  readonly toolpath: Toolpath;
}

export interface TraceSize {
  /** The most rows of the series. */
  readonly spans?: number;
  /** The most rows of the toolpath. */
  readonly places?: number;
}

/** Observes a meter, and keeps a trace in bounded memory that loses no peak. */
export class TraceRecorder implements Observer {
  readonly #series: SeriesRecorder;
  readonly #toolpath: ToolpathRecorder;

  constructor(machine: MeteredMachine, { spans = 4000, places = 60_000 }: TraceSize = {}) {
    this.#series = new SeriesRecorder(machine, Math.max(2, spans));
    this.#toolpath = new ToolpathRecorder(machine.tolerance / 4, Math.max(3, places));
  }

  add(sample: Readonly<Sample>): void {
    this.#series.add(sample);
    this.#toolpath.add(sample);
  }

  finish(): Trace {
    return { series: this.#series.finish(), toolpath: this.#toolpath.finish() };
  }
}
