import { axesOf, type Machine } from '../../machine/machine.js';
import { emptySetpoints, type Setpoints } from '../setpoints.js';

/** The places in `Ring.counts`. Only the clock writes any but `taken`. They are doubles, since long jobs pass 2³¹ ticks. */
export const COUNT = { made: 0, taken: 1, wakes: 2, late: 3, worst: 4 } as const;

/** What the clock's thread and the main thread share. */
export interface Ring {
  readonly period: number;
  /** The setpoints that the clock keeps ready, if need be by making several in one period. */
  readonly lead: number;
  /** Setpoint `n` stands in row `n % rows.count`. */
  readonly rows: Setpoints;
  /** How late wake-up `n` came, in seconds, at `n % lateness.length`. */
  readonly lateness: Float64Array;
  readonly counts: Float64Array;
  /** An atomic operation on it, between rows and counts, keeps the other thread from seeing them out of order. */
  readonly fence: Int32Array;
}

/** The seconds of setpoints that may pile up beyond the lead before the clock lets periods pass. */
const HEADROOM = 1;
const LATENESS_KEPT = 1 << 16;

export function ringOf(machine: Machine, leadSeconds: number): Ring {
  const { period } = machine;
  const shared = (length: number): Float64Array => new Float64Array(new SharedArrayBuffer(8 * length));
  const lead = Math.ceil(leadSeconds / period);
  return {
    period,
    lead,
    rows: emptySetpoints(axesOf(machine).length, lead + Math.ceil(HEADROOM / period), shared),
    lateness: shared(LATENESS_KEPT),
    counts: shared(Object.keys(COUNT).length),
    fence: new Int32Array(new SharedArrayBuffer(4)),
  };
}
