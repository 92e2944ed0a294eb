import type { GrblPlanner, PlannerBlock } from './planner.js';

/** A run of a block's steps at one rate. Steps are counted on the block's longest axis. */
export interface Slice {
  readonly block: PlannerBlock;
  readonly firstStep: number;
  readonly stepCount: number;
  readonly stepTime: number;
  /** The planned speed at its end, in mm/s. */
  readonly speed: number;
}

const SLICE_TIME = 0.01;
/** A slice is lengthened until it holds this many steps. */
const FEWEST_STEPS = 1.25;
const SLACK = 1e-9;

/** Follows the planner's first block at the greatest speed allowed, and cuts the motion into slices. */
export class Slicer {
  /** mm/s, where the latest slice ends. */
  speed = 0;
  /** While set, the motion slows to a stop and stays there. */
  braking = false;
  readonly #planner: GrblPlanner;
  #covered = 0;
  #stepsCut = 0;
  /** The time already spent on the step that the latest slice left unfinished. */
  #carriedTime = 0;

  constructor(planner: GrblPlanner) {
    this.#planner = planner;
  }

  get hasWork(): boolean {
    return this.#planner.blocks.length > 0 && !(this.braking && this.speed === 0);
  }

  get startsBlock(): boolean {
    return this.#covered === 0;
  }

  cut(): Slice {
    const block = this.#planner.blocks[0];
    const stepLength = block.length / block.stepCount;
    const enough = Math.min(block.length, this.#covered + FEWEST_STEPS * stepLength);
    let time = this.#carriedTime;
    do time += this.#move(block, SLICE_TIME);
    while (this.#covered < enough && this.hasWork);

    const finished = this.#covered === block.length;
    const reached = finished ? block.stepCount : this.#covered / stepLength;
    const firstStep = this.#stepsCut;
    const stepTime = time / Math.max(SLACK, reached - firstStep);
    this.#stepsCut = Math.floor(reached);
    this.#carriedTime = (reached - this.#stepsCut) * stepTime;
    const slice = { block, firstStep, stepCount: this.#stepsCut - firstStep, stepTime, speed: this.speed };
    if (finished) {
      this.#planner.blocks.shift();
      this.#covered = this.#stepsCut = 0;
      if (this.#planner.blocks.length === 0) this.speed = 0;
    }
    return slice;
  }

  /** Moves on for `time`, or to the block's end, or to a stop. Returns the time taken. */
  #move(block: PlannerBlock, time: number): number {
    const { acceleration, length } = block;
    const cruise = this.braking ? 0 : this.#planner.cruiseSpeed(block);
    const exit = this.#planner.exitLimit;
    let left = time;
    while (left > 0 && this.#covered < length && this.hasWork) {
      const { speed } = this;
      const room = length - this.#covered;
      const spare = room - (speed * speed - exit * exit) / (2 * acceleration);
      if (spare < SLACK) left -= this.#ramp(block, 0, left);
      else if (speed > cruise) left -= this.#ramp(block, cruise, left);
      else if (speed < cruise) {
        left -= this.#ramp(block, Math.min(cruise, Math.sqrt(speed * speed + acceleration * spare)), left);
      } else {
        const taken = Math.min(left, Math.min(room, spare) / speed);
        this.#cover(block, speed * taken);
        left -= taken;
      }
    }
    return time - left;
  }

  /** Changes speed towards `goal` for at most `time`, and no further than the block's end. Returns the time taken. */
  #ramp(block: PlannerBlock, goal: number, time: number): number {
    const { speed } = this;
    const rate = goal > speed ? block.acceleration : -block.acceleration;
    const atEnd = Math.sqrt(Math.max(0, speed * speed + 2 * rate * (block.length - this.#covered)));
    this.speed = (rate > 0 ? Math.min : Math.max)(goal, atEnd, speed + rate * time);
    const taken = this.speed === speed + rate * time ? time : (this.speed - speed) / rate;
    this.#cover(block, this.speed === atEnd && atEnd > 0 ? Infinity : ((speed + this.speed) / 2) * taken);
    return taken;
  }

  #cover({ length }: PlannerBlock, distance: number): void {
    this.#covered = this.#covered + distance > length - 2 * SLACK ? length : this.#covered + distance;
  }
}
