import { SHORTEST_UNDERRUN } from '../causes/underruns.js';
import type { Meter } from '../measure/meter.js';
import { REPORT_PERIOD } from './lag.js';

/** A recorded setpoint. */
export interface PlanRow {
  readonly time: number;
  /** X, Y, Z and A. */
  readonly point: readonly number[];
  /** The programmed feed: Infinity in a rapid, and 0 at rest. */
  readonly feed: number;
  readonly line: number;
}

/** At `time` on the host's clock, the machine had reached `planned` seconds of the plan. */
export interface Fix {
  readonly time: number;
  readonly planned: number;
  /** What it was meant to be doing. A hold or an override overrules the plan's timing. */
  readonly state: 'following' | 'resting' | 'overruled';
}

/** Of a standstill, only this many seconds at each end are sampled. */
const STANDSTILL_KEPT = 5;

/**
 * Rebuilds the motion of a run: the plan gives its shape, and the controller's reports its timing. The reports alone
 * come too seldom, and would show a ripple above 2.5 Hz at a false frequency.
 */
export class Retrace {
  readonly #meter: Meter;
  readonly #period: number;
  /** From the row that the machine has last passed. */
  readonly #rows: PlanRow[] = [];
  #last: Fix = { time: 0, planned: 0, state: 'resting' };
  #tick = 0;

  constructor(meter: Meter, period: number) {
    this.#meter = meter;
    this.#period = period;
  }

  addRow(row: PlanRow): void {
    this.#rows.push(row);
  }

  addFix(fix: Fix): void {
    const from = this.#last;
    const planned = Math.max(from.planned, Math.min(fix.planned, this.#rows.at(-1)?.time ?? 0));
    const [elapsed, gained] = [fix.time - from.time, planned - from.planned];
    if (!(elapsed > 0)) return;
    const to = { ...fix, planned };
    const states = [from.state, to.state];
    const isJudged = !states.includes('overruled');
    // Time lost at a rest, or while no report came, was spent standing. Otherwise the machine was slow all along.
    const rests = states.includes('resting');
    const stood = isJudged && elapsed - gained > SHORTEST_UNDERRUN && (rests || elapsed > 2 * REPORT_PERIOD);
    if (!stood) this.#moveTo(to, isJudged && (gained > 0 || !rests));
    else if (from.state === 'resting') {
      this.#moveTo({ ...from, time: to.time - gained }, false);
      this.#moveTo(to, true);
    } else {
      this.#moveTo({ ...to, time: from.time + gained }, true);
      this.#moveTo(to, !rests);
    }
  }

  /** Where the motion is not judged, it has no programmed feed. */
  #moveTo(to: Fix, isJudged: boolean): void {
    const [from, rows, period] = [this.#last, this.#rows, this.#period];
    this.#last = to;
    if (to.time <= from.time || rows.length === 0) return;
    const pace = (to.planned - from.planned) / (to.time - from.time);
    let passed = 0;
    for (; this.#tick * period <= to.time; this.#tick++) {
      if (pace === 0 && this.#tick * period > from.time + STANDSTILL_KEPT)
        this.#tick = Math.max(this.#tick, Math.floor((to.time - STANDSTILL_KEPT) / period));
      const planned = from.planned + pace * (this.#tick * period - from.time);
      while (passed + 1 < rows.length && rows[passed + 1].time < planned) passed++;
      this.#sample(planned, rows[passed], rows[passed + 1] ?? rows[passed], isJudged);
    }
    rows.splice(0, passed);
  }

  #sample(planned: number, before: PlanRow, after: PlanRow, isJudged: boolean): void {
    const share = Math.min(1, Math.max(0, (planned - before.time) / (after.time - before.time) || 0));
    const point = before.point.map((value, axis) => value + share * (after.point[axis] - value));
    const { feed, line } = after;
    this.#meter.sample(this.#tick, point, isJudged || feed === Infinity ? feed : Number.NaN, line);
  }
}
