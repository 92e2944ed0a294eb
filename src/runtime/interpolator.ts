import { MARK_SIZE } from '../path/piece.js';
import { Walker } from '../path/walker.js';
import { Gauge, QUANTITIES } from '../plan/gauge.js';
import type { Stretch } from '../plan/stretch.js';
import type { Setpoints } from './setpoints.js';

/** The plan keeps to the limits exactly; the tick allows for the rounding of its own arithmetic. */
const SLACK = 1.001;
/** The gauge reads the newest point and the three before it. */
const NEWEST = 9;

/** Turns a plan's arc lengths into setpoints. It refuses one that is not finite or that passes a limit. */
export class Interpolator {
  readonly #walker = new Walker({ pieces: [], starts: [] });
  readonly #gauge: Gauge;
  readonly #recent = new Float64Array(NEWEST + 3);
  #stretch: Stretch;
  #next = 0;
  #piece = 0;
  #mark = 0;

  /** Starts at rest where the stretch does. */
  constructor(stretch: Stretch) {
    const walker = this.#walker;
    this.#gauge = new Gauge(stretch.machine, SLACK);
    this.#stretch = stretch;
    this.follow(stretch);
    walker.moveTo(Float64Array.of(stretch.from), 0);
    for (let at = 0; at <= NEWEST; at += 3) this.#recent.set([walker.x, walker.y, walker.z], at);
  }

  /** Goes on with the next stretch of the plan. */
  follow(stretch: Stretch): void {
    this.#stretch = stretch;
    this.#walker.restart(stretch);
    this.#next = this.#piece = this.#mark = 0;
  }

  /** Writes the next setpoint into a row of `out`. It allocates nothing. */
  tick(out: Setpoints, row: number): void {
    const { targets, pieces, from, machine } = this.#stretch;
    const walker = this.#walker;
    const recent = this.#recent;
    const i = this.#next++;
    walker.moveTo(targets, i);

    const { marks, feed } = pieces[walker.index];
    let mark = walker.index === this.#piece ? this.#mark : 0;
    while (mark + MARK_SIZE < marks.length && marks[mark] < walker.along) mark += MARK_SIZE;
    this.#piece = walker.index;
    this.#mark = mark;

    for (let at = 0; at < NEWEST; at++) recent[at] = recent[at + 3];
    out.x[row] = recent[NEWEST] = walker.x;
    out.y[row] = recent[NEWEST + 1] = walker.y;
    out.z[row] = recent[NEWEST + 2] = walker.z;
    out.feed[row] = (targets[i] - (i > 0 ? targets[i - 1] : from)) / machine.period;
    out.programmedFeed[row] = feed;
    out.line[row] = marks[mark + 1];
    out.power[row] = marks[mark + 2];
    out.jobFeed[row] = marks[mark + 3];
    if (!this.#gauge.passes(recent, NEWEST)) throw refusalOf(this.#gauge, marks[mark + 1]);
  }
}

function refusalOf({ load, axis, order }: Gauge, line: number): Error {
  const fault = Number.isFinite(load) ? `passes the ${QUANTITIES[order - 1]} limit of ${'xyz'[axis]}` : 'is not finite';
  return new Error(`a setpoint of line ${line} ${fault}, and was not sent`);
}
