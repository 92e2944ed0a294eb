import { turnScaleOf } from '../../machine/machine.js';
import type { MeteredMachine, Observer, Sample } from '../measure/sample.js';
import { type Series, SeriesRecorder } from './series.js';
import { type Toolpath, ToolpathRecorder } from './toolpath.js';

/** A motion of any length, thinned for drawing. It is plain data, with finite numbers only. */
export interface Trace {
  readonly series: Series;
  readonly toolpath: Toolpath;
  /** On a flexible frame: the tool's path, with its distance from the programmed one multiplied by `magnification`. */
  readonly tool?: { readonly path: Toolpath; readonly magnification: number };
}

/** The tolerance is drawn about this long, in mm. */
const DRAWN_TOLERANCE = 1;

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
  readonly #magnification: number;
  readonly #magnified: ToolpathRecorder;

  constructor(machine: MeteredMachine, { spans = 4000, places = 60_000 }: TraceSize = {}) {
    this.#series = new SeriesRecorder(machine, Math.max(2, spans));
    const recorderOf = (tolerance: number): ToolpathRecorder =>
      new ToolpathRecorder(tolerance, Math.max(3, places), turnScaleOf(machine));
    this.#toolpath = recorderOf(machine.tolerance / 4);
    this.#magnification = Math.max(1, Number((DRAWN_TOLERANCE / machine.tolerance).toPrecision(1)));
    this.#magnified = recorderOf((this.#magnification * machine.tolerance) / 10);
  }

  add(sample: Readonly<Sample>): void {
    this.#series.add(sample);
    this.#toolpath.add(sample);
    const { tool, toolError } = sample;
    if (!tool || !toolError) return;
    const [x, y, z] = tool.map((value, axis) => value + (this.#magnification - 1) * toolError[axis]);
    this.#magnified.add({ ...sample, x, y, z });
  }

  finish(): Trace {
    const path = this.#magnified.finish();
    return {
      series: this.#series.finish(),
      toolpath: this.#toolpath.finish(),
      ...(path.time.length > 0 && { tool: { path, magnification: this.#magnification } }),
    };
  }
}
