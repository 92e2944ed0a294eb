import { type Machine, mmPerDegree, ROTARY_AXIS } from '../machine/machine.js';
import { filtered, type Impulse } from '../shaping/impulses.js';
import { shapingOf } from '../shaping/shaping.js';
import { columnsOf, emptySetpoints, type PowerEdge, type Setpoints } from './setpoints.js';

/**
 * Turns the plan's setpoints into the motors', tick for tick. Each axis becomes an average of its recent positions, and
 * the tool then follows the plan `delay` ticks behind. So what belongs to the tool is delayed by as much: its power, its
 * line and its arc length.
 *
 * The plan stands still for the shaper's duration before each event and at its end, so the motors are at rest by then.
 */
export class InputShaper {
  /** Where the plan's latest setpoint is. */
  #position: number[] | undefined;
  /** For each column, its values in the latest ticks. Missing while the motors are at rest. */
  #history: Float64Array[] | undefined;
  /** The edge that is in force, and those that the tool has yet to reach. */
  #edges: PowerEdge[] = [];

  /** Takes the next run of a plan for `machine`. If that is rigid, the run stays as it is. */
  shape(run: Setpoints, machine: Machine): Setpoints {
    const { shapers, delay, duration } = shapingOf(machine);
    const { firstTick, count, tolerance, axes } = run;
    const start = this.#position;
    this.#position = axes.map((column) => column[count - 1]);
    if (duration === 0) return run;

    // From rest, the motors set off before the tool does. Those ticks take the power and the line of the coming move.
    const kept = duration + 1;
    const inputs = columnsOf(run).map((column, i) => {
      const input = new Float64Array(kept + count).fill(start?.[i] ?? column[0], 0, kept);
      input.set(this.#history?.[i] ?? []);
      input.set(column, kept);
      return input;
    });
    const shaped = emptySetpoints(axes.length, count);
    for (const [i, column] of columnsOf(shaped).entries())
      if (i >= axes.length) column.set(inputs[i].subarray(kept - delay, kept - delay + count));
    shaped.feed.fill(0);
    for (const [axis, column] of shaped.axes.entries()) {
      const scale = axis === ROTARY_AXIS && machine.rotary ? mmPerDegree(machine.rotary) : 1;
      filter(inputs[axis], kept - delay, shapers[axis].taps, column, shaped.feed, scale);
    }
    for (let row = 0; row < count; row++) shaped.feed[row] = Math.sqrt(shaped.feed[row]) / machine.period;

    const powerEdges = this.#delayEdges(run, delay);
    const history = inputs.map((input) => input.subarray(count));
    const rests = axes.every((_, axis) => history[axis].every((value) => value === history[axis][0]));
    this.#history = rests ? undefined : history;
    if (rests) this.#edges = [];
    return { ...shaped, firstTick, tolerance, powerEdges, unshaped: run };
  }

  #delayEdges({ powerEdges, firstTick, count }: Setpoints, delay: number): PowerEdge[] {
    const edges = this.#edges;
    for (const edge of powerEdges) {
      const latest = edges.at(-1);
      if (latest?.power !== edge.power || latest.programmedFeed !== edge.programmedFeed)
        edges.push({ ...edge, tick: edge.tick + delay });
    }
    const inForce = Math.max(
      0,
      edges.findLastIndex(({ tick }) => tick <= firstTick - 1),
    );
    this.#edges = edges.slice(inForce);
    return this.#edges
      .map((edge, i) => (i === 0 ? { ...edge, tick: firstTick - 1 } : edge))
      .filter(({ tick }) => tick < firstTick + count - 1);
  }
}

/** Fills `output` from the inputs around `first` and on, and adds the square of each step, times `scale`, to `squares`. */
function filter(
  input: Float64Array,
  first: number,
  taps: readonly Impulse[],
  output: Float64Array,
  squares: Float64Array,
  scale: number,
): void {
  const inputAt = (row: number): number => input[row];
  let before = 0;
  for (let row = -1; row < output.length; row++) {
    const position = filtered(taps, inputAt, first + row);
    if (row >= 0) {
      output[row] = position;
      squares[row] += (scale * (position - before)) ** 2;
    }
    before = position;
  }
}
