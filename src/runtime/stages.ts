import { motorNamesOf, stepsAt } from '../machine/kinematics.js';
import type { Machine } from '../machine/machine.js';
import { budgetOf, plannedMachine } from '../path/budget.js';
import { HISTORY, LimitChecker } from '../plan/limit-checker.js';
import { filtered } from '../shaping/impulses.js';
import { type Shaping, shapingOf } from '../shaping/shaping.js';
import { type Planned, type Retimed, Retimer } from './retime.js';
import { SlidingWindow } from './sliding-window.js';

/** A setpoint as a driver gets it. */
export interface MotorSetpoint<Point> extends Retimed<Point> {
  /** Each motor's position, not rounded. */
  readonly steps: readonly number[];
}

/** The factor by which a limit may be exceeded. It is more than any stage allows itself, so only a bug fails the check. */
const SLACK = 1.01;

/**
 * Takes planned setpoints to the motors: retime, shape, kinematics, check. The shaper comes after the retimer, since
 * one that is stretched in time is out of tune. Setpoints are asked for by tick, and a change of rate takes back those
 * after its tick.
 */
export class Stages<Point extends Planned & { readonly isShaped?: boolean }> {
  readonly #machine: Machine;
  readonly #retimer: Retimer<Point>;
  readonly #shaping: Shaping;
  /** The shaper's input. */
  readonly #retimed = new SlidingWindow<Retimed<Point>>();
  readonly #setpoints = new SlidingWindow<MotorSetpoint<Point>>();
  /** A limit that the plan itself exceeds is raised to match: this check is for the later stages. */
  readonly #checker: LimitChecker;
  readonly #planChecker: LimitChecker;

  constructor(machine: Machine, start: Point) {
    this.#machine = machine;
    this.#retimer = new Retimer(plannedMachine(machine, budgetOf(machine)), start);
    this.#shaping = shapingOf(machine);
    this.#checker = new LimitChecker(machine, SLACK, 1);
    this.#planChecker = new LimitChecker(machine, SLACK);
    for (const checker of [this.#checker, this.#planChecker]) checker.restAt(start.position);
  }

  /** Whether the look-ahead is short of planned setpoints. */
  get needsMore(): boolean {
    return this.#retimer.needsMore;
  }

  push(point: Point): void {
    this.#retimer.push(point);
    if (!this.#planChecker.remember(point.position)) this.#checker.admit(this.#planChecker, SLACK);
  }

  /** The plan has come to rest at its end. */
  end(): void {
    this.#retimer.end();
  }

  /** Works out the setpoints up to a tick. False until enough of the plan has been pushed. */
  advanceTo(tick: number): boolean {
    while (this.#setpoints.length <= tick) {
      const retimed = this.#retimer.at(this.#setpoints.length);
      if (!retimed) return false;
      this.#retimed.push(retimed);
      const shaped = this.#shape(this.#setpoints.length);
      if (!this.#checker.add(shaped.position)) {
        const motor = motorNamesOf(this.#machine)[this.#checker.motor];
        throw new Error(`a retimed setpoint passes a limit of motor ${motor}, and was not sent`);
      }
      this.#setpoints.push({ ...shaped, steps: stepsAt(this.#machine, shaped.position) });
    }
    return true;
  }

  /** A setpoint that `advanceTo` has reached. */
  at(tick: number): MotorSetpoint<Point> {
    return this.#setpoints.at(tick);
  }

  /** The planned time that is reached at a real time between two such setpoints. Both are in ticks. */
  phaseAt(time: number): number {
    const tick = Math.floor(time);
    const { phase } = this.at(tick);
    return phase + (time - tick) * (this.at(tick + 1).phase - phase);
  }

  /** The planned setpoint whose period holds the phases from `index - 1` to `index`. */
  plannedAt(index: number): Point {
    return this.#retimer.plannedAt(index);
  }

  /** Whether the motion is over by a tick that `advanceTo` has reached. */
  isOver(tick: number): boolean {
    return this.#retimer.isOver(Math.max(0, tick - this.#shaping.duration));
  }

  /** Heads for `rate`, which is 0 for a hold, from `tick` on, or from the newest setpoint if that is earlier. */
  changeRate(rate: number, tick: number): void {
    this.#setpoints.cutTo(tick + 1);
    this.#retimed.cutTo(tick + 1);
    const newest = this.#setpoints.length - 1;
    this.#retimer.changeRate(rate, Math.max(0, newest));
    for (let back = HISTORY - 1; back >= 0 && newest >= 0; back--)
      this.#checker.remember(this.at(newest - back).position);
  }

  /** No earlier tick will be asked for or changed. */
  forgetBefore(tick: number): void {
    this.#setpoints.forgetBefore(tick - HISTORY);
    this.#retimed.forgetBefore(tick - this.#shaping.duration);
    this.#retimer.forgetBefore(tick - this.#shaping.duration);
  }

  /** The shaped position at a tick. The other fields describe the tool, so they lag by the shaper's delay. */
  #shape(tick: number): Retimed<Point> {
    const { shapers, delay } = this.#shaping;
    const tool = this.#retimed.at(tick - delay);
    if (!this.#retimed.at(tick).planned.isShaped) return tool;
    const position = tool.position.map((_, axis) =>
      filtered(shapers[axis].taps, (time) => this.#retimed.at(time).position[axis], tick - delay),
    );
    return { ...tool, position };
  }
}
