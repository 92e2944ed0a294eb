import { dot, minus, norm, ORIGIN, times, type Vec4 } from '../../src/math/vector4.js';
import type { FirmwareBuild } from './builds.js';
import { mapAxes, motorsOf, stepsOf } from './kinematics.js';
import { $, type SettingValues } from './settings.js';

/** M3, M4 or M5. */
export type ToolMode = 3 | 4 | 5;

/** How a straight move is to be made. */
export interface Manner {
  /** mm/s; Infinity for a rapid. */
  readonly feed: number;
  /** Under G93, `feed` is moves per second. */
  readonly inverseTime?: boolean;
  /** Jogs, probing and homing ignore the overrides. */
  readonly fixedFeed?: boolean;
  readonly tool: ToolMode;
  readonly power: number;
}

/** A straight move between two whole steps, in mm and seconds. Its length is the motors', with a degree for a mm. */
export interface PlannerBlock {
  readonly manner: Manner;
  /** Signed steps of each motor, and the most on any one. */
  readonly steps: Vec4;
  readonly stepCount: number;
  readonly length: number;
  readonly direction: Vec4;
  readonly acceleration: number;
  readonly topSpeed: number;
  readonly feed: number;
  /** The most that the corner at its start allows. */
  readonly cornerSpeed: number;
  /** The most at its start from which the machine can still stop within the blocks that are known. */
  entryLimit: number;
}

const SLOWEST_FEED = 1 / 60;
const NEARLY_ONE = 0.999999;

/** Grbl's look-ahead: a short queue of blocks, which must end at rest. */
export class GrblPlanner {
  readonly blocks: PlannerBlock[] = [];
  /** Where the last block ends, in each motor's steps. */
  position: Vec4 = ORIGIN;
  /** In percent. */
  readonly overrides = { feed: 100, rapid: 100 };
  readonly #settings: SettingValues;
  readonly #build: FirmwareBuild;

  constructor(settings: SettingValues, build: FirmwareBuild) {
    this.#build = build;
    this.#settings = settings;
  }

  /** The most that the first block may end at. */
  get exitLimit(): number {
    return this.blocks[1]?.entryLimit ?? 0;
  }

  /** Adds a move to `target` in mm, and returns how many blocks were planned: none if it is shorter than a step. */
  add(target: Vec4, manner: Manner): number {
    const end = stepsOf(target, this.#settings, this.#build);
    const steps = minus(end, this.position);
    const stepCount = Math.max(Math.abs(steps[0]), Math.abs(steps[1]), Math.abs(steps[2]), Math.abs(steps[3]));
    if (stepCount === 0) return 0;
    const travel = mapAxes((axis) => steps[axis] && steps[axis] / this.#settings[$.stepsPerMm + axis]);
    const length = norm(travel);
    const direction = times(travel, 1 / length);
    const topSpeed = this.#along(direction, $.maxRate) / 60;
    this.blocks.push({
      manner,
      steps,
      stepCount,
      length,
      direction,
      acceleration: this.#along(direction, $.acceleration),
      topSpeed,
      feed: this.#feedOf(manner, travel),
      cornerSpeed: this.#cornerSpeed(direction),
      entryLimit: -1,
    });
    this.position = end;
    return this.#planBack(false);
  }

  cruiseSpeed({ manner, feed, topSpeed }: PlannerBlock): number {
    if (feed === Infinity) return (topSpeed * this.overrides.rapid) / 100;
    return Math.max(SLOWEST_FEED, Math.min(topSpeed, manner.fixedFeed ? feed : (feed * this.overrides.feed) / 100));
  }

  /** To be called when an override has changed. */
  replan(): void {
    this.#planBack(true);
  }

  /** The speed along the motors' `travel` that a line asks for. */
  #feedOf({ feed, inverseTime }: Manner, travel: Vec4): number {
    const { isCoreXy, hasKinematicsLayer } = this.#build;
    const length = norm(travel);
    const [, , z, a] = travel;
    const [sum, difference] = motorsOf(travel, this.#build);
    // The layer scales an inverse time too, which makes such a line too quick.
    const scaled = isCoreXy && hasKinematicsLayer ? (feed * length) / norm([sum / 2, difference / 2, z, a]) : feed;
    if (inverseTime) return scaled * length;
    const hasRotaryFix = a !== 0 && this.#settings[$.rotaryOptions] & this.#settings[$.rotaryAxes] & 1;
    return hasRotaryFix ? (scaled * length) / (Math.hypot(travel[0], travel[1], z) || length) : scaled;
  }

  #planBack(whole: boolean): number {
    const { blocks } = this;
    let exit = 0;
    let index = blocks.length - 1;
    for (; index > 0; index--) {
      const block = blocks[index];
      const stoppable = Math.sqrt(exit * exit + 2 * block.acceleration * block.length);
      exit = Math.min(stoppable, block.cornerSpeed, this.cruiseSpeed(block), this.cruiseSpeed(blocks[index - 1]));
      if (exit === block.entryLimit && !whole) break;
      block.entryLimit = exit;
    }
    return blocks.length - index;
  }

  /** The speed on a circle that touches both blocks and passes `$11` from their corner. */
  #cornerSpeed(direction: Vec4): number {
    const before = this.blocks.at(-1)?.direction;
    if (!before) return 0;
    const cosine = dot(before, direction);
    if (Math.abs(cosine) > NEARLY_ONE) return cosine > 0 ? Infinity : 0;
    const halfCosine = Math.sqrt((1 + cosine) / 2);
    const radius = (this.#settings[$.junctionDeviation] * halfCosine) / (1 - halfCosine);
    const turn = minus(direction, before);
    return Math.sqrt(this.#along(times(turn, 1 / norm(turn)), $.acceleration) * radius);
  }

  /** The most along a unit vector that keeps each axis within its own setting. */
  #along(direction: Vec4, setting: number): number {
    const limit = (axis: number): number => (this.#settings[setting + axis] ?? 1) / Math.abs(direction[axis]);
    return Math.min(limit(0), limit(1), limit(2), limit(3));
  }
}
