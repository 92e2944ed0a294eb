import { axisNamesOf, type Machine, turnScaleOf } from '../machine/machine.js';
import { norm, withoutW } from '../math/vector4.js';
import { ArcLengthSampler } from '../path/arc-length-sampler.js';
import { byArcLength, jetAt, type Piece } from '../path/piece.js';
import { bendOf } from '../ph/frame.js';
import { dwellTicks, type PlanStep, type TrajectorySegment } from '../plan/plan.js';
import { timeOf } from '../plan/summary.js';
import { interpolate } from './interpolate.js';
import type { Setpoints } from './setpoints.js';

/** A row for each period, dwells included, with every number at full precision. The feed is in mm/s. */
export function* csvRows(plan: Iterable<PlanStep>, machine: Machine, allColumns = false): Generator<string> {
  const more = allColumns ? new FurtherColumns(machine) : undefined;
  yield `t,${axisNamesOf(machine).join()},feed,line${more?.header ?? ''}\n`;
  let tick = 0;
  let place = '';
  for (const motion of interpolate(more ? more.following(plan) : plan)) {
    if (motion.kind === 'dwell') {
      for (let left = dwellTicks(motion.seconds, machine); left > 0; left--) {
        yield `${timeOf(tick++, machine)},${place},0,${motion.line}${more?.atRest() ?? ''}\n`;
      }
    } else if (motion.kind === 'setpoints') {
      const { count, feed, line } = motion;
      const [x, y, z, a] = motion.axes;
      for (let i = 0; i < count; i++) {
        place = `${x[i]},${y[i]},${z[i]}${a ? `,${a[i]}` : ''}`;
        yield `${timeOf(tick++, machine)},${place},${feed[i]},${line[i]}${more?.at(motion, i) ?? ''}\n`;
      }
    }
  }
}

/** The columns for plots: the place on the path, the power, and each axis's backward differences. */
class FurtherColumns {
  readonly header: string;
  readonly #period: number;
  readonly #mmPerDegree: number;
  readonly #sampler = new ArcLengthSampler({ pieces: [], starts: [] });
  #segment: TrajectorySegment | undefined;
  /** Later segments. Behind an input shaper, the tool reaches each a few ticks after the plan does. */
  readonly #coming: TrajectorySegment[] = [];
  /** Of the latest setpoint: its columns from `s` to `power`, and each axis's position, velocity and acceleration. */
  #place = '';
  #axes: { position: number; velocity: number; acceleration: number }[] = [];

  constructor(machine: Machine) {
    const names = axisNamesOf(machine);
    const rates = ['a', 'j'].flatMap((rate) => names.map((name) => rate + name));
    this.header = `,s,parameter,curvature,power,${rates.join()}`;
    this.#period = machine.period;
    this.#mmPerDegree = turnScaleOf(machine);
  }

  /** Passes a plan on, and notes the segment that the next setpoints lie on. */
  *following(plan: Iterable<PlanStep>): Generator<PlanStep> {
    for (const step of plan) {
      if (step.kind === 'trajectory') this.#coming.push(step);
      yield step;
    }
  }

  at({ s, power, axes }: Setpoints, row: number): string {
    const reached = this.#coming.findLastIndex(
      ({ distance, starts }) => !this.#segment || distance + starts[0] < s[row],
    );
    if (reached >= 0) {
      this.#segment = this.#coming.splice(0, reached + 1)[reached];
      this.#sampler.restart(this.#segment);
    }
    const { pieces, distance } = this.#segment as TrajectorySegment;
    const sampler = this.#sampler;
    sampler.moveTo(Float64Array.of(s[row] - distance), 0);
    const curvature = this.#curvatureAt(pieces[sampler.index], sampler.t) || 0;
    // Before any move, the machine stands on a piece that goes nowhere.
    this.#place = `,${s[row]},${s[row] > 0 ? sampler.t : 0},${curvature},${power[row]}`;
    return this.#rowTo(axes.map((column) => column[row]));
  }

  atRest(): string {
    return this.#rowTo(this.#axes.map(({ position }) => position));
  }

  /** Only a bend in the XY plane has a sign. */
  #curvatureAt({ position, extraAxes: [angle = []] }: Piece, t: number): number {
    const jet = jetAt({ position, w: angle.map((value) => value * this.#mmPerDegree) }, t);
    if (jet.first[3] !== 0 || jet.second[3] !== 0) return norm(byArcLength(jet).second);
    const [x, y, z] = bendOf(withoutW(jet.first), withoutW(jet.second));
    return Math.hypot(x, y) < 1e-6 * Math.abs(z) ? z : Math.hypot(x, y, z);
  }

  #rowTo(positions: readonly number[]): string {
    const before = positions.map((position, axis) => this.#axes[axis] ?? { position, velocity: 0, acceleration: 0 });
    this.#axes = positions.map((position, axis) => {
      const velocity = (position - before[axis].position) / this.#period;
      return { position, velocity, acceleration: (velocity - before[axis].velocity) / this.#period };
    });
    const accelerations = this.#axes.map(({ acceleration }) => acceleration);
    const jerks = accelerations.map((acceleration, axis) => (acceleration - before[axis].acceleration) / this.#period);
    return `${this.#place},${accelerations.join()},${jerks.join()}`;
  }
}
