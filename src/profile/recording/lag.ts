import type { LinkFigures } from '../causes/link.js';
import { type Underrun, UnderrunTally } from '../causes/underruns.js';
import { Signal } from '../statistics/signal.js';

/** A report from a machine that is meant to be following the plan. */
export interface Reading {
  /** On the host's clock. */
  readonly time: number;
  readonly line: number;
  /** How far the machine is behind the plan in seconds, give or take a constant. */
  readonly lag: number;
  /** Whether it moves, with motion in hand. */
  readonly isFed: boolean;
}

/** Seconds between the samples of a signal that is made from reports. */
export const REPORT_PERIOD = 0.2;
/** How many seconds of later readings may correct one. */
const HINDSIGHT = 0.5;
/** Between two readings, losing this share of the time is an underrun. */
const STALLED = 0.2;
/** A stall holds no more fed readings than its two ramps do. With more, the machine is steadily slow. */
const FED_IN_A_STALL = 3;

/**
 * Finds the link's error in how a machine's lag grows. A report that is read late only ever overstates the lag, so each
 * reading is lowered to the least of those that soon follow it.
 */
export class LagAnalyser {
  readonly #signal = new Signal(REPORT_PERIOD);
  readonly #tally = new UnderrunTally();
  readonly #blame: (from: number, to: number) => Underrun['cause'];
  readonly #onSettled: (reading: Reading) => void;
  readonly #waiting: Reading[] = [];
  #before?: Reading;
  /** The start of the sample of the signal, and of the underrun, that are under way. */
  #sampleStart?: Reading;
  #stallStart?: Reading;
  #fedReadings = 0;

  /** `blame` names the cause of an underrun between two times. `onSettled` hears each reading, once corrected. */
  constructor(blame: (from: number, to: number) => Underrun['cause'], onSettled: (reading: Reading) => void) {
    this.#onSettled = onSettled;
    this.#blame = blame;
  }

  add(reading: Reading): void {
    this.#waiting.push(reading);
    while (this.#waiting.length > 2 && this.#waiting[1].time < reading.time - HINDSIGHT) this.#settleFirst();
  }

  /** The machine is meant to leave the plan's timing here, as at a hold or a dwell. */
  interrupt(): void {
    while (this.#waiting.length > 0) this.#settleFirst();
    this.#endStall();
    this.#before = this.#sampleStart = undefined;
  }

  finish(): LinkFigures | undefined {
    this.interrupt();
    const figures = this.#signal.finish();
    return figures && { ...figures, underruns: this.#tally.finish() };
  }

  #settleFirst(): void {
    const reading = { ...this.#waiting[0], lag: Math.min(...this.#waiting.map(({ lag }) => lag)) };
    this.#waiting.shift();
    this.#onSettled(reading);
    if (this.#before && lossRate(this.#before, reading) > STALLED) {
      // The machine ran on after the last good reading, so it is the next that names the line.
      this.#stallStart ??= { ...this.#before, line: reading.line };
      if (reading.isFed) this.#fedReadings++;
    } else this.#endStall();
    this.#before = reading;

    this.#sampleStart ??= reading;
    if (reading.time - this.#sampleStart.time < 0.9 * REPORT_PERIOD) return;
    this.#signal.add(reading.time, reading.line, -Math.min(1, lossRate(this.#sampleStart, reading)));
    this.#sampleStart = reading;
  }

  #endStall(): void {
    const [from, to, fed] = [this.#stallStart, this.#before, this.#fedReadings];
    this.#stallStart = undefined;
    this.#fedReadings = 0;
    if (!from || !to || fed > FED_IN_A_STALL) return;
    this.#tally.add({
      time: from.time,
      line: from.line,
      lost: to.lag - from.lag,
      cause: this.#blame(from.time, to.time),
    });
  }
}

const lossRate = (from: Reading, to: Reading): number => (to.lag - from.lag) / (to.time - from.time);
