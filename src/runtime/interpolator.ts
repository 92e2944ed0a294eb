import { feedAt } from '../job/feed-law.js';
import { motorNamesOf } from '../machine/kinematics.js';
import { axesOf, type Machine } from '../machine/machine.js';
import { SPAN, SPAN_SIZE } from '../path/piece.js';
import { LimitChecker, QUANTITIES } from '../plan/limit-checker.js';
import { TrajectorySampler, type TrajectorySegment } from '../plan/trajectory.js';
import type { Setpoints } from './setpoints.js';

/** The plan keeps to the limits exactly; the tick allows for the rounding of its own arithmetic. */
const SLACK = 1.001;

/** The tick: samples a trajectory once a period. It refuses a setpoint that is not finite or that passes a limit. */
export class Interpolator {
  readonly #sampler: TrajectorySampler;
  readonly #checker: LimitChecker;
  #segment: TrajectorySegment;
  #time = 0;
  /** The piece of the last setpoint, and the index of its span there. */
  #piece = 0;
  #span = 0;

  /** Starts at rest where the segment does. */
  constructor(segment: TrajectorySegment) {
    this.#sampler = new TrajectorySampler(axesOf(segment.machine).length);
    this.#checker = new LimitChecker(segment.machine, SLACK, 1, this.#sampler.arcLength);
    this.#segment = segment;
    this.follow(segment);
    this.#checker.restAt(this.#sampler.point);
  }

  /** Goes on with the next segment of the plan. */
  follow(segment: TrajectorySegment): void {
    // A flexible frame is planned with other limits wherever the job changes the tolerance or the shaping.
    if (segment.machine !== this.#segment.machine) this.#checker.takeLimitsOf(segment.machine);
    this.#segment = segment;
    this.#time = this.#piece = this.#span = 0;
    this.#sampler.follow(segment);
    this.#sampler.moveTo(0);
  }

  /** Writes the next setpoint into a row of `out`. It allocates nothing. */
  tick(out: Setpoints, row: number): void {
    const { pieces, distance, machine } = this.#segment;
    const sampler = this.#sampler;
    const { point, path, arcLength } = sampler;
    const before = arcLength[0];
    sampler.moveTo(++this.#time);

    const { spans, feed, feedTable } = pieces[path.index];
    let span = path.index === this.#piece ? this.#span : 0;
    while (span + SPAN_SIZE < spans.length && spans[span + SPAN.end] < path.along) span += SPAN_SIZE;
    this.#piece = path.index;
    this.#span = span;

    for (let axis = 0; axis < point.length; axis++) out.axes[axis][row] = point[axis];
    out.s[row] = distance + arcLength[0];
    out.feed[row] = Math.max(0, arcLength[0] - before) / machine.period;
    out.programmedFeed[row] = feed;
    out.line[row] = spans[span + SPAN.line];
    out.power[row] = spans[span + SPAN.power];
    out.jobFeed[row] = feedTable ? feedAt(feedTable, path.along) : spans[span + SPAN.jobFeed];
    if (!this.#checker.add(point)) throw refusalOf(this.#checker, machine, out.line[row]);
  }
}

function refusalOf({ utilisation, motor, order }: LimitChecker, machine: Machine, line: number): Error {
  const limit = `passes the ${QUANTITIES[order - 1]} limit of ${motorNamesOf(machine)[motor]}`;
  return new Error(
    `a setpoint of line ${line} ${Number.isFinite(utilisation) ? limit : 'is not finite'}, and was not sent`,
  );
}
