import { AXIS_NAMES, type Mode } from '../../machine/machine.js';
import { decayTime, FlexibleAxis } from '../../shaping/frame.js';
import { type Spectrum, SpectrumAnalyser } from '../statistics/spectrum.js';
import type { MeteredMachine, Sample } from './sample.js';
import type { PathTracker } from './tracker.js';

/** How one axis of a frame rang. */
export interface Ringing {
  readonly axis: (typeof AXIS_NAMES)[number];
  /** As the profile states them. */
  readonly modes: readonly Mode[];
  /** Of this axis's part of the tool's distance from the programmed path, in mm. */
  readonly spectrum: Spectrum;
}

/** At a rest the frame is followed until this share of its ringing is left. */
const SETTLED = 0.01;

/** Hangs a tool on the motors as the profile's `resonance` says, and measures how far it strays from the path. */
export class ToolMeter {
  readonly #period: number;
  readonly #modes: readonly (readonly Mode[])[];
  readonly #tracker: PathTracker;
  readonly #spectra: readonly (SpectrumAnalyser | undefined)[];
  readonly #settling: number;
  readonly #motors = new Float64Array(3);
  readonly #tool = new Float64Array(3);
  #axes?: readonly FlexibleAxis[];
  #arc = 0;
  #tick = 0;
  #worst = 0;

  constructor(tracker: PathTracker, { axes, period }: MeteredMachine) {
    this.#period = period;
    this.#modes = axes.map((axis) => axis.resonance?.modes ?? []);
    this.#tracker = tracker;
    this.#spectra = axes.map((axis) => axis.resonance && new SpectrumAnalyser(period));
    this.#settling = Math.ceil(decayTime(this.#modes.flat(), SETTLED) / period);
  }

  /** Reads the motors' place from the sample, and writes the tool's into it. Skipped ticks are a rest. */
  update(tick: number, sample: Sample): void {
    this.#rest(tick - 1 - this.#tick);
    this.#tick = tick;
    this.#motors.set([sample.x, sample.y, sample.z]);
    this.#arc = sample.arc;
    this.#advance();
    sample.deviation = this.#tracker.takeDeviation();
    this.#worst = Math.max(this.#worst, sample.deviation);
    sample.tool = this.#tool;
    sample.toolError = this.#tracker.offset;
    for (const [axis, spectrum] of this.#spectra.entries()) spectrum?.add(sample.time, this.#tracker.offset[axis]);
  }

  finish(): { tipDeviation: number; ringing: Ringing[] } {
    this.#rest(Infinity);
    this.#tracker.finish();
    return {
      tipDeviation: Math.max(this.#worst, this.#tracker.takeDeviation()),
      ringing: this.#spectra.flatMap((spectrum, axis) =>
        spectrum ? [{ axis: AXIS_NAMES[axis], modes: this.#modes[axis], spectrum: spectrum.finish() }] : [],
      ),
    };
  }

  #rest(ticks: number): void {
    if (this.#axes) for (let i = Math.min(ticks, this.#settling); i > 0; i--) this.#advance();
  }

  #advance(): void {
    const [motors, tool] = [this.#motors, this.#tool];
    this.#axes ??= this.#modes.map((modes, axis) => new FlexibleAxis(modes, this.#period, motors[axis]));
    for (let axis = 0; axis < tool.length; axis++) tool[axis] = this.#axes[axis].follow(motors[axis]);
    this.#tracker.moveTo(tool[0], tool[1], tool[2], this.#arc);
  }
}
