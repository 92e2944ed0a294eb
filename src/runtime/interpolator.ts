import { ArcLengthSampler } from '../path/arc-length-sampler.js';
import { SPAN_SIZE } from '../path/piece.js';
import { LimitChecker, QUANTITIES } from '../plan/limit-checker.js';
import type { TrajectorySegment } from '../plan/trajectory.js';
import type { Setpoints } from './setpoints.js';

/** The plan keeps to the limits exactly; the tick allows for the rounding of its own arithmetic. */
const SLACK = 1.001;
/** The checker reads the newest point and the three before it. */
const NEWEST = 9;

/** Turns a plan's arc lengths into setpoints. It refuses one that is not finite or that passes a limit. */
export class Interpolator {
  readonly #sampler = new ArcLengthSampler({ pieces: [], starts: [] });
  readonly #checker: LimitChecker;
  readonly #recent = new Float64Array(NEWEST + 3);
  #segment: TrajectorySegment;
  #next = 0;
  #piece = 0;
  #span = 0;

  /** Starts at rest where the segment does. */
  constructor(segment: TrajectorySegment) {
    const sampler = this.#sampler;
    this.#checker = new LimitChecker(segment.machine, SLACK);
    this.#segment = segment;
    this.follow(segment);
    sampler.moveTo(Float64Array.of(segment.from), 0);
    for (let at = 0; at <= NEWEST; at += 3) this.#recent.set([sampler.x, sampler.y, sampler.z], at);
  }

  /** Goes on with the next segment of the plan. */
  follow(segment: TrajectorySegment): void {
    this.#segment = segment;
    this.#sampler.restart(segment);
    this.#next = this.#piece = this.#span = 0;
  }

  /** Writes the next setpoint into a row of `out`. It allocates nothing. */
  tick(out: Setpoints, row: number): void {
    const { targets, pieces, from, machine } = this.#segment;
    const sampler = this.#sampler;
    const recent = this.#recent;
    const i = this.#next++;
    sampler.moveTo(targets, i);

    const { spans, feed } = pieces[sampler.index];
    let span = sampler.index === this.#piece ? this.#span : 0;
    while (span + SPAN_SIZE < spans.length && spans[span] < sampler.along) span += SPAN_SIZE;
    this.#piece = sampler.index;
    this.#span = span;

    for (let at = 0; at < NEWEST; at++) recent[at] = recent[at + 3];
    out.x[row] = recent[NEWEST] = sampler.x;
    out.y[row] = recent[NEWEST + 1] = sampler.y;
    out.z[row] = recent[NEWEST + 2] = sampler.z;
    out.feed[row] = (targets[i] - (i > 0 ? targets[i - 1] : from)) / machine.period;
    out.programmedFeed[row] = feed;
    out.line[row] = spans[span + 1];
    out.power[row] = spans[span + 2];
    out.jobFeed[row] = spans[span + 3];
    if (!this.#checker.passes(recent, NEWEST)) throw refusalOf(this.#checker, spans[span + 1]);
  }
}

function refusalOf({ utilisation, axis, order }: LimitChecker, line: number): Error {
  const fault = Number.isFinite(utilisation)
    ? `passes the ${QUANTITIES[order - 1]} limit of ${'xyz'[axis]}`
    : 'is not finite';
  return new Error(`a setpoint of line ${line} ${fault}, and was not sent`);
}
