import type { Machine } from '../machine/machine.js';
import { brakingTime, linkTolerance } from '../machine/tolerance.js';
import { distance, minus, norm, plus, times, type Vec3 } from '../math/vector.js';
import type { Setpoints } from '../runtime/setpoints.js';

/** A straight move that stands for a run of setpoints. */
export interface Chord {
  readonly end: Vec3;
  /** The planned time and the source line at its end. */
  readonly time: number;
  readonly line: number;
  /** The speed to ask of the controller, in mm/s. */
  readonly feed: number;
  /** A laser's `S` value for each mm/s of speed. */
  readonly powerPerSpeed: number;
  readonly endsAtRest: boolean;
}

interface Point {
  readonly at: Vec3;
  readonly time: number;
  readonly line: number;
  /** These are of the period that ends here. */
  readonly feed: number;
  readonly programmedFeed: number;
  readonly powerPerSpeed: number;
}

/** Seconds. Longer chords would save little, and make progress coarse. */
const LONGEST_TIME = 0.1;
/** The share by which speed may vary and still count as steady. */
const STEADY = 0.01;
/** The lines of a ramp to top speed. Fewer make coarse stairs, and more do not reach a stop within Grbl's planner. */
const RAMP_LINES = 20;
/** The share of its lag on a ramp that Grbl is asked to make up. The rest leaves it room to absorb rounding. */
const CATCH_UP = 0.8;
/** How far a chord may be shortened for a better end: to this share, and by this many periods. */
const SHORTEST_SHARE = 0.7;
const MOST_CANDIDATES = 8;
/** Grbl's planner evens out a burst of this many lines above the budget. */
const BURST_LINES = 4;
/** Over fewer steps than these, rounding to steps changes a chord's time more than a change of speed does. */
const FEWEST_STEPS = 4;
/** An error below this share of a step is lost in the rounding to steps. */
const NEGLIGIBLE_STEPS = 1 / 16;

/** Cuts setpoints into chords, each as long as the bend, the change of speed and the laser's power allow. */
export class ChordFitter {
  readonly #machine: Machine;
  readonly #longestTicks: number;
  readonly #rampTicks: number;
  readonly #shortest: number;
  readonly #negligible: number;
  /** The first is the setpoint that the latest chord ended at, and `#from` is where that chord really ended. */
  #points: Point[];
  #from: Vec3;
  /** How far the next chord may stray, and when the setpoints end that ask for so little. */
  #tolerance = Infinity;
  #toleranceEnds = 0;
  /** Seconds by which the chords so far have outlasted the line budget. */
  #savedTime = 0;

  constructor(machine: Machine, start: Vec3) {
    const { axes, link, period } = machine;
    this.#machine = machine;
    this.#from = start;
    this.#points = [{ at: start, time: 0, line: 0, feed: 0, programmedFeed: 0, powerPerSpeed: 0 }];
    this.#longestTicks = Math.ceil(Math.max(LONGEST_TIME, 2 / link.linesPerSecond) / period);
    this.#rampTicks = Math.ceil(Math.max(1 / link.linesPerSecond, brakingTime(machine) / RAMP_LINES) / period - 1e-9);
    this.#shortest = FEWEST_STEPS / Math.min(...axes.map((axis) => axis.stepsPerMm));
    this.#negligible = NEGLIGIBLE_STEPS / Math.max(...axes.map((axis) => axis.stepsPerMm));
  }

  *push(setpoints: Setpoints): Generator<Chord> {
    const { firstTick, count, x, y, z, feed, programmedFeed, power, line } = setpoints;
    const { period, tool } = this.#machine;
    const share = linkTolerance({ ...this.#machine, tolerance: setpoints.tolerance ?? this.#machine.tolerance });
    const tolerance = Math.max(share, this.#negligible);
    for (let i = 0; i < count; i++) {
      const point: Point = {
        at: [x[i], y[i], z[i]],
        time: (firstTick + i) * period,
        line: line[i],
        feed: feed[i],
        programmedFeed: programmedFeed[i],
        powerPerSpeed: tool.kind === 'laser' ? power[i] / programmedFeed[i] || 0 : 0,
      };
      const latest = this.#points[this.#points.length - 1];
      if (tolerance <= this.#tolerance || this.#points[0].time >= this.#toleranceEnds) {
        this.#tolerance = tolerance;
        this.#toleranceEnds = point.time;
      }
      if (firstTick + i === 0) this.#from = point.at;
      if (point.feed === 0) {
        if (firstTick + i > 0 && distance(point.at, latest.at) > 0) this.#points.push({ ...latest, at: point.at });
        yield* this.flush();
        this.#points = [point];
        continue;
      }
      if (point.powerPerSpeed !== latest.powerPerSpeed) yield* this.flush(false);
      if (this.#points.push(point) > this.#longestTicks + this.#rampTicks) yield this.#cut(this.#nextLength());
    }
  }

  /** The chords up to the latest setpoint. */
  *flush(atRest = true): Generator<Chord> {
    for (let left = this.#points.length - 1; left > 0; left = this.#points.length - 1) {
      let ticks = this.#nextLength();
      // Two even chords are better than a long one and a stub.
      while (ticks > 1 && ticks < left && this.#span(ticks, left) < Math.min(this.#shortest, this.#span(0, ticks))) {
        ticks = this.#longestWithinTolerance(ticks - 1);
      }
      yield this.#cut(ticks, atRest && ticks === left);
    }
  }

  /** How many periods the next chord can span. */
  #nextLength(): number {
    const points = this.#points;
    const last = points.length - 1;
    const most = Math.min(this.#longestTicks, last);
    let [slowest, fastest] = [points[1].feed, points[1].feed];
    let ticks = 1;
    for (; ticks < most; ticks++) {
      const { feed } = points[ticks + 1];
      slowest = Math.min(slowest, feed);
      fastest = Math.max(fastest, feed);
      if (ticks < this.#rampTicks || Math.min(this.#span(0, ticks), this.#span(ticks, last)) < this.#shortest) continue;
      if (fastest - slowest > STEADY * fastest) break;
    }
    return ticks === last && this.#fits(last) ? last : this.#nearestToSteps(this.#longestWithinTolerance(ticks));
  }

  /**
   * Grbl rounds each end to whole steps, and what that moves it sideways shows as acceleration. So a chord gives up a
   * little of its length, as far as the line budget allows, to end where the path passes close to a step.
   */
  #nearestToSteps(longest: number): number {
    const { axes, link, period } = this.#machine;
    const affordable = (1 / link.linesPerSecond - this.#savedTime) / period - 1e-9;
    const shortest = Math.max(affordable, SHORTEST_SHARE * longest, longest - MOST_CANDIDATES);
    const rounded = (value: number, axis: number): number =>
      Math.round(value * axes[axis].stepsPerMm) / axes[axis].stepsPerMm;
    let best = { ticks: longest, miss: Infinity };
    for (let ticks = longest; ticks >= shortest; ticks--) {
      const [x, y, z] = this.#endOf(ticks).map(rounded);
      const miss = norm(offChord([x, y, z], this.#points[ticks - 1].at, this.#points[ticks + 1].at));
      if (miss < best.miss - 1e-9 && this.#fits(ticks)) best = { ticks, miss };
    }
    return best.ticks;
  }

  #span(from: number, to: number): number {
    return distance(this.#points[from].at, this.#points[to].at);
  }

  /** The longest chord of at most `most` periods that keeps within the tolerance. */
  #longestWithinTolerance(most: number): number {
    if (this.#fits(most)) return most;
    let [good, bad] = [1, most];
    while (bad - good > 1) {
      const middle = (good + bad) >> 1;
      if (this.#fits(middle)) good = middle;
      else bad = middle;
    }
    return good;
  }

  #fits(ticks: number): boolean {
    const end = this.#endOf(ticks);
    if (distance(end, this.#points[ticks].at) > this.#tolerance) return false;
    for (let i = ticks - 1; i > 0; i--) {
      if (norm(offChord(this.#points[i].at, this.#from, end)) > this.#tolerance) return false;
    }
    return true;
  }

  /** A chord ends outside the bend by half of its sag, so that it strays equally to both sides. */
  #endOf(ticks: number): Vec3 {
    const points = this.#points;
    const { at } = points[ticks];
    if (ticks === 1 || ticks === points.length - 1) return at;
    const end = plus(at, times(offChord(points[ticks >> 1].at, points[0].at, at), 0.5));
    const leavesTravel = this.#machine.axes.some(
      ({ travel }, axis) => travel && (end[axis] < travel[0] || end[axis] > travel[1]),
    );
    return leavesTravel ? at : end;
  }

  #cut(ticks: number, endsAtRest = false): Chord {
    const { time, line, powerPerSpeed } = this.#points[ticks];
    const end = this.#endOf(ticks);
    const chord = { end, time, line, feed: this.#feedOf(ticks, minus(end, this.#from)), powerPerSpeed, endsAtRest };
    const lineTime = 1 / this.#machine.link.linesPerSecond;
    const saved = this.#savedTime + ticks * this.#machine.period - lineTime;
    this.#savedTime = Math.min(BURST_LINES * lineTime, Math.max(0, saved));
    this.#from = end;
    this.#points.splice(0, ticks);
    return chord;
  }

  /**
   * Grbl passes from line to line at the lower feed, and spends Δv/a of each line on the change. The line takes the
   * planned time if its feed is Δv²/(2·a·dt) above the mean speed.
   */
  #feedOf(ticks: number, travel: Vec3): number {
    const { axes, period } = this.#machine;
    const points = this.#points;
    let [sum, slowest, fastest, allowed] = [0, Infinity, 0, Infinity];
    for (let i = 1; i <= ticks; i++) {
      const { feed, programmedFeed } = points[i];
      sum += feed;
      slowest = Math.min(slowest, feed);
      fastest = Math.max(fastest, feed);
      allowed = Math.min(allowed, programmedFeed);
    }
    const change = ticks > 1 ? ((fastest - slowest) * ticks) / (ticks - 1) : Math.abs(fastest - points[0].feed);
    const acceleration = Math.min(
      ...axes.map((axis, i) => (axis.maxAcceleration * norm(travel)) / Math.abs(travel[i]) || Infinity),
    );
    const lead = Math.min(change / 2, change ** 2 / (2 * acceleration * ticks * period));
    return Math.min(allowed, sum / ticks + CATCH_UP * lead);
  }
}

/** From the nearest point of a chord to `point`. */
function offChord(point: Vec3, from: Vec3, to: Vec3): Vec3 {
  const [x, y, z] = [point[0] - from[0], point[1] - from[1], point[2] - from[2]];
  const [dx, dy, dz] = [to[0] - from[0], to[1] - from[1], to[2] - from[2]];
  const along = Math.min(1, Math.max(0, (x * dx + y * dy + z * dz) / (dx * dx + dy * dy + dz * dz) || 0));
  return [x - along * dx, y - along * dy, z - along * dz];
}
