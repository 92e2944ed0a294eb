import { ChordSpeed } from '../measure/chord-speed.js';
import { stepOf } from '../measure/meter.js';
import type { MeteredMachine, Observer, Sample } from '../measure/sample.js';
import { type Figures, Signal } from '../statistics/signal.js';
import type { BufferFill } from './buffer.js';
import type { Expectation } from './expectation.js';
import { type Underruns, UnderrunTally } from './underruns.js';

/** The speed that the motors had against the planned one. */
export interface LinkFigures extends Figures {
  readonly underruns: Underruns;
  /** Step pulses do not show it. */
  readonly buffer?: BufferFill;
}

/** Below these shares of the expected speed, the machine lags and has all but stopped. */
const LAGGING = 0.9;
const STOPPED = 0.2;

/** Compares the speed of step pulses with what was expected of them. */
export class LinkError implements Observer {
  readonly #expectation: Expectation;
  readonly #signal: Signal;
  readonly #instant: ChordSpeed;
  readonly #underruns = new UnderrunTally();
  /** One step in a window. A machine is expected to move at least this fast, or a wait at a stop would not show. */
  readonly #crawl: number;
  #time = 0;
  #lag?: { lost: number; stop?: { time: number; line: number } };

  constructor(machine: MeteredMachine, window: number, expectation: Expectation) {
    this.#expectation = expectation;
    this.#signal = new Signal(machine.period);
    this.#instant = new ChordSpeed(1, machine.period);
    this.#crawl = stepOf(machine) / window;
  }

  add(sample: Readonly<Sample>): void {
    const { time, line, x, y, z, arc, feed, programmedFeed } = sample;
    const expected = this.#expectation(sample);
    const instant = this.#instant.to(x, y, z, arc);
    if (programmedFeed > 0 && Number.isFinite(programmedFeed)) {
      // The expected speed is a mean over the window, so it can be set against an instant only where it is steady.
      const steady = Math.abs(expected / programmedFeed - 1) < 0.01;
      const [error, ripple] = [feed, steady ? instant : feed].map((speed) => (speed - expected) / programmedFeed);
      this.#signal.add(time, line, error, ripple);
    }

    const pace = programmedFeed > 0 ? feed / Math.max(expected, Math.min(this.#crawl, programmedFeed / 4)) : 1;
    if (pace < LAGGING) {
      this.#lag ??= { lost: 0 };
      this.#lag.lost += (1 - pace) * (time - this.#time);
      if (pace < STOPPED) this.#lag.stop ??= { time, line };
    } else if (this.#lag) {
      const { stop, lost } = this.#lag;
      if (stop) this.#underruns.add({ ...stop, lost, cause: 'link' });
      this.#lag = undefined;
    }
    this.#time = time;
  }

  finish(): LinkFigures | undefined {
    const figures = this.#signal.finish();
    return figures && { ...figures, underruns: this.#underruns.finish() };
  }
}
