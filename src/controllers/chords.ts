import { type Axis, axesOf, type Machine, ROTARY_AXIS, turnScaleOf } from '../machine/machine.js';
import { brakingTime, LEAST_STEPS, linkTolerance } from '../machine/tolerance.js';
import { between, distance, minus, norm, plus, times, type Vec4 } from '../math/vector4.js';
import type { PowerEdge, Setpoints } from '../runtime/setpoints.js';
import { resonantGain } from '../shaping/frame.js';
import { motorTravel, plannerSpeedRatio, scaleRotary } from './line-lengths.js';

/** A straight move that stands for a run of setpoints. */
export interface Chord {
  /** In machine coordinates, with A in degrees. */
  readonly end: Vec4;
  /** How far each axis goes in the whole chord, of which this may be a part. */
  readonly direction: Vec4;
  /** The planned time and the source line at its end. */
  readonly time: number;
  readonly line: number;
  /** The speed to ask of the controller, in mm/s along the path. */
  readonly feed: number;
  /** A laser's `S` value for each mm/s of speed. */
  readonly powerPerSpeed: number;
  /** Whether a laser's power changes at its end. */
  readonly endsOnEdge: boolean;
  readonly endsAtRest: boolean;
}

/** A change of a laser's `S` value for each mm/s, which holds from `time` on. */
interface DoseEdge {
  readonly time: number;
  readonly powerPerSpeed: number;
}

/** A setpoint, or the place of an edge between two. */
interface ChordVertex {
  /** With A as its arc at the profile's radius. */
  readonly at: Vec4;
  readonly time: number;
  readonly line: number;
  /** These are of the period that ends here. `feed` is the speed as the controller's planner measures it. */
  readonly feed: number;
  readonly programmedFeed: number;
}

/** Seconds. Longer chords would save little, and make progress coarse. */
const LONGEST_TIME = 0.1;
/** The share by which speed may vary and still count as steady. */
const STEADY = 0.01;
/** The lines of a ramp to top speed. Fewer make coarse stairs, and more do not reach a stop within Grbl's planner. */
const RAMP_LINES = 20;
/** How far a chord may be shortened for a better end: to this share, and by this many periods. */
const SHORTEST_SHARE = 0.7;
const MOST_CANDIDATES = 8;
/** Grbl's planner evens out a burst of this many lines above the budget. */
const BURST_LINES = 4;
/** Over fewer steps than these, rounding to steps changes a chord's time more than a change of speed does. */
const FEWEST_STEPS = 4;
/** An error below this share of a step is lost in the rounding to steps. */
const NEGLIGIBLE_STEPS = 1 / 16;
/** The share of its time by which a controller's own ramp from rest may be ahead of the plan's, which builds up its acceleration. */
const RAMP_LEAD = 0.03;
/** Times that differ by less than this, in seconds, are the same. */
const SAME_TIME = 1e-9;

/**
 * Fits chords to setpoints, each as long as the bend and the change of speed allow. A chord is then split wherever a
 * laser's power changes, so the pixels along it share one direction and one feed.
 */
export class ChordFitter {
  readonly #machine: Machine;
  readonly #turnScale: number;
  /** Each axis's steps and travel, in the mm of a vertex. */
  readonly #axes: readonly Pick<Axis, 'stepsPerMm' | 'travel'>[];
  readonly #accelerations: readonly number[];
  readonly #ownAccelerations?: readonly number[];
  readonly #longestTicks: number;
  readonly #rampTicks: number;
  readonly #shortest: number;
  readonly #negligible: number;
  readonly #resonance: ReturnType<typeof resonantGain>;
  /** The first is the setpoint that the latest chord ended at, and `#from` is where that chord really ended. */
  #points: ChordVertex[];
  #from: Vec4;
  /** The laser's power for each mm/s from there on, and its later changes. */
  #powerPerSpeed = 0;
  readonly #edges: DoseEdge[] = [];
  /** How far the next chord may stray, and when the setpoints end that ask for so little. */
  #tolerance = Infinity;
  #toleranceEnds = 0;
  /** Seconds by which the chords so far have outlasted the line budget. */
  #savedTime = 0;
  /** Whether the controller has no line before the next. */
  #isIdle = true;

  /** `ownAccelerations` are the controller's settings for each motor, where they are known. */
  constructor(machine: Machine, start: Vec4, ownAccelerations?: readonly number[]) {
    const { link, period } = machine;
    const arc = turnScaleOf(machine);
    const axes = axesOf(machine).map(({ stepsPerMm, travel }, axis) => {
      const unit = axis === ROTARY_AXIS ? arc : 1;
      return { stepsPerMm: stepsPerMm / unit, travel: travel && ([travel[0] * unit, travel[1] * unit] as const) };
    });
    this.#machine = machine;
    this.#turnScale = arc;
    this.#axes = axes;
    this.#accelerations = axesOf(machine).map((axis) => axis.maxAcceleration);
    this.#ownAccelerations = ownAccelerations;
    this.#from = scaleRotary(start, arc);
    this.#points = [{ at: this.#from, time: 0, line: 0, feed: 0, programmedFeed: 0 }];
    this.#longestTicks = Math.ceil(Math.max(LONGEST_TIME, 2 / link.linesPerSecond) / period);
    this.#rampTicks = Math.ceil(Math.max(1 / link.linesPerSecond, brakingTime(machine) / RAMP_LINES) / period - 1e-9);
    this.#shortest = FEWEST_STEPS / Math.min(...axes.map((axis) => axis.stepsPerMm));
    this.#resonance = resonantGain(machine);
    this.#negligible = NEGLIGIBLE_STEPS / Math.max(...axes.map((axis) => axis.stepsPerMm));
  }

  *push(setpoints: Setpoints): Generator<Chord> {
    const { firstTick, count, x, y, z, feed, programmedFeed, line } = setpoints;
    const { period, tool } = this.#machine;
    const machine = { ...this.#machine, tolerance: setpoints.tolerance ?? this.#machine.tolerance };
    const tolerance = Math.max(linkTolerance(machine), this.#negligible);
    const edges = tool.kind === 'laser' ? setpoints.powerEdges : [];
    const angles = setpoints.axes[ROTARY_AXIS];
    const isPlain = !machine.rotary && !machine.kinematics;
    let nextEdge = 0;
    for (let i = 0; i < count; i++) {
      const latest = this.#points[this.#points.length - 1];
      const at: Vec4 = [x[i], y[i], z[i], angles ? angles[i] * this.#turnScale : 0];
      const point: ChordVertex = {
        at,
        time: (firstTick + i) * period,
        line: line[i],
        feed: isPlain ? feed[i] : feed[i] * plannerSpeedRatio(machine, this.#inDegrees(minus(at, latest.at))),
        programmedFeed: programmedFeed[i],
      };
      while (edges[nextEdge]?.tick <= firstTick + i) this.#addEdge(edges[nextEdge++]);
      if (tolerance <= this.#tolerance || this.#points[0].time >= this.#toleranceEnds) {
        this.#tolerance = tolerance;
        this.#toleranceEnds = point.time;
      }
      if (firstTick + i === 0) this.#from = point.at;
      if (point.feed === 0) {
        if (firstTick + i > 0 && distance(point.at, latest.at) > 0) this.#points.push({ ...latest, at: point.at });
        yield* this.#cutToRest();
        this.#points = [point];
        continue;
      }
      if (this.#points.push(point) > this.#longestTicks + this.#rampTicks)
        yield* this.#cut(this.#toLastEdge(this.#nextLength()));
    }
  }

  /** The chords up to the latest setpoint, after which the controller runs out of lines. */
  *flush(): Generator<Chord> {
    yield* this.#cutToRest();
    this.#isIdle = true;
  }

  *#cutToRest(): Generator<Chord> {
    for (let left = this.#points.length - 1; left > 0; left = this.#points.length - 1) {
      let ticks = this.#nextLength();
      // Two even chords are better than a long one and a stub.
      while (ticks > 1 && ticks < left && this.#span(ticks, left) < Math.min(this.#shortest, this.#span(0, ticks))) {
        ticks = this.#longestWithinTolerance(ticks - 1);
      }
      yield* ticks === left ? this.#cut(ticks, true) : this.#cut(this.#toLastEdge(ticks));
    }
  }

  #addEdge({ tick, power, programmedFeed }: PowerEdge): void {
    const edge = { time: tick * this.#machine.period, powerPerSpeed: power / programmedFeed || 0 };
    const before = (this.#edges.at(-1) ?? { powerPerSpeed: this.#powerPerSpeed }).powerPerSpeed;
    // A row that is slowed keeps its power for each mm/s, but for the rounding of the division.
    if (Math.abs(edge.powerPerSpeed - before) > 1e-12 * before) this.#edges.push(edge);
  }

  /** Shortens a chord to end on its last edge, which saves a line. An edge between two setpoints becomes a waypoint. */
  #toLastEdge(ticks: number): number {
    const points = this.#points;
    const edge = this.#edges.findLast(({ time }) => time <= points[ticks].time + SAME_TIME);
    if (!edge || edge.time <= points[0].time + SAME_TIME) return ticks;
    const after = points.findIndex(({ time }) => time >= edge.time - SAME_TIME);
    if (points[after].time > edge.time + SAME_TIME) {
      const { line, programmedFeed } = points[Math.max(1, after - 1)];
      const at = this.#placeAt(edge.time, after);
      points.splice(after, 0, { at, time: edge.time, line, feed: points[after].feed, programmedFeed });
    }
    return this.#longestWithinTolerance(after);
  }

  /** Where the motion is at a time in the period that ends at the waypoint `after`. */
  #placeAt(time: number, after: number): Vec4 {
    const [from, to] = [this.#points[after - 1], this.#points[after]];
    return between(from.at, to.at, (time - from.time) / (to.time - from.time) || 0);
  }

  /** How many periods the next chord can span. */
  #nextLength(): number {
    const points = this.#points;
    const last = points.length - 1;
    const most = Math.min(this.#longestTicks, last);
    for (let ticks = most; this.#isIdle && ticks > this.#rampTicks; ticks--) {
      if (this.#ownRampFeed(ticks) && this.#fits(ticks)) return ticks;
    }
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
   * An idle Grbl starts on its first line at once, and plans to stop at its end. So a ramp of short lines begins with a
   * stutter of some 30 ms. Where the plan speeds up as Grbl would by itself, this is the feed for one line in their place.
   */
  #ownRampFeed(ticks: number): number | undefined {
    if (!this.#isIdle || !this.#ownAccelerations || ticks <= this.#rampTicks) return undefined;
    const points = this.#points.slice(1, ticks + 1);
    const { at, feed: lastFeed, programmedFeed } = points[ticks - 1];
    const direction = this.#inDegrees(minus(at, this.#from));
    const travel = motorTravel(this.#machine, direction);
    const acceleration = accelerationAlong(travel, this.#ownAccelerations);
    const { period } = this.#machine;
    if (points.some((point) => point.feed > (1 + STEADY) * lastFeed || point.programmedFeed !== programmedFeed)) {
      return undefined;
    }
    const allowed = programmedFeed * plannerSpeedRatio(this.#machine, direction);
    const feed = Math.min(allowed, lastFeed + Math.max(0, lastFeed - points[ticks - 2].feed) / 2);
    const ownTime = norm(travel) / feed + feed / (2 * acceleration);
    return ownTime >= (1 - RAMP_LEAD) * ticks * period ? feed : undefined;
  }

  /**
   * Grbl rounds each end to whole steps, and what that moves it sideways shows as acceleration. So a chord gives up a
   * little of its length, as far as the line budget allows, to end where the path passes close to a step.
   */
  #nearestToSteps(longest: number): number {
    const { link, period } = this.#machine;
    const axes = this.#axes;
    const affordable = (1 / link.linesPerSecond - this.#savedTime) / period - 1e-9;
    const shortest = Math.max(affordable, SHORTEST_SHARE * longest, longest - MOST_CANDIDATES);
    const rounded = (value: number, axis: number): number =>
      axis < axes.length ? Math.round(value * axes[axis].stepsPerMm) / axes[axis].stepsPerMm : 0;
    let best = { ticks: longest, miss: Infinity };
    for (let ticks = longest; ticks >= shortest; ticks--) {
      const [x, y, z, w] = this.#endOf(ticks).map(rounded);
      const miss = norm(offChord([x, y, z, w], this.#points[ticks - 1].at, this.#points[ticks + 1].at));
      if (miss < best.miss - 1e-9 && this.#fits(ticks)) best = { ticks, miss };
    }
    return best.ticks;
  }

  #inDegrees(at: Vec4): Vec4 {
    return this.#turnScale ? scaleRotary(at, 1 / this.#turnScale) : at;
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
    const { seconds, gain } = this.#resonance;
    const mayRing = ticks > this.#rampTicks && ticks * this.#machine.period > seconds;
    const tolerance = mayRing ? this.#tolerance / gain : this.#tolerance;
    if (distance(end, this.#points[ticks].at) > tolerance || this.#turnsTooSharply(ticks)) return false;
    for (let i = ticks - 1; i > 0; i--) {
      if (norm(offChord(this.#points[i].at, this.#from, end)) > tolerance) return false;
    }
    return true;
  }

  /**
   * The controller slows at a joint by the bend as it measures it, with a degree for a mm. On thin work that is far
   * sharper than the real one. So a chord keeps to the tolerance in that measure too, as far as the line budget and
   * A's steps allow.
   */
  #turnsTooSharply(ticks: number): boolean {
    const { link, period, rotary } = this.#machine;
    if (!rotary || ticks * period * link.linesPerSecond <= 1 + 1e-9) return false;
    const [from, middle, to] = [0, ticks >> 1, ticks].map((index) => this.#inDegrees(this.#points[index].at));
    return norm(offChord(middle, from, to)) > 2 * Math.max(this.#tolerance, LEAST_STEPS / rotary.stepsPerDegree);
  }

  /** A chord ends outside the bend by half of its sag, so that it strays equally to both sides. */
  #endOf(ticks: number): Vec4 {
    const points = this.#points;
    const { at } = points[ticks];
    if (ticks === 1 || ticks === points.length - 1) return at;
    const end = plus(at, times(offChord(points[ticks >> 1].at, points[0].at, at), 0.5));
    const leavesTravel = this.#axes.some(
      ({ travel }, axis) => travel && (end[axis] < travel[0] || end[axis] > travel[1]),
    );
    return leavesTravel ? at : end;
  }

  /** Takes the next chord off the waypoints, and splits it at its edges. */
  *#cut(ticks: number, endsAtRest = false): Generator<Chord> {
    const points = this.#points;
    const [from, end] = [this.#from, this.#endOf(ticks)];
    const { time, line } = points[ticks];
    const direction = this.#inDegrees(minus(end, from));
    const feed =
      (this.#ownRampFeed(ticks) ?? this.#feedOf(ticks, direction)) / plannerSpeedRatio(this.#machine, direction);
    this.#isIdle = false;
    let [passed, after, share] = [0, 1, 0];
    for (; this.#edges[passed]?.time < time - SAME_TIME; passed++) {
      const edge = this.#edges[passed];
      if (edge.time > points[0].time + SAME_TIME) {
        while (points[after].time < edge.time) after++;
        share = Math.max(share, shareAlong(this.#placeAt(edge.time, after), from, end));
        yield {
          end: this.#inDegrees(between(from, end, share)),
          direction,
          time: edge.time,
          line: points[after - 1].line,
          feed,
          powerPerSpeed: this.#powerPerSpeed,
          endsOnEdge: true,
          endsAtRest: false,
        };
      }
      this.#powerPerSpeed = edge.powerPerSpeed;
    }
    this.#edges.splice(0, passed);
    const endsOnEdge = this.#edges[0]?.time <= time + SAME_TIME;
    yield {
      end: this.#inDegrees(end),
      direction,
      time,
      line,
      feed,
      powerPerSpeed: this.#powerPerSpeed,
      endsOnEdge,
      endsAtRest,
    };

    const lineTime = 1 / this.#machine.link.linesPerSecond;
    const saved = this.#savedTime + time - points[0].time - lineTime;
    this.#savedTime = Math.min(BURST_LINES * lineTime, Math.max(0, saved));
    this.#from = end;
    points.splice(0, ticks);
  }

  /**
   * Grbl passes from line to line at the lower feed, and spends Δv/a of each line on the change. The line takes the
   * planned time if its feed is Δv²/(2·a·dt) above the mean speed.
   */
  #feedOf(ticks: number, direction: Vec4): number {
    const { period } = this.#machine;
    const points = this.#points;
    let [length, duration, slowest, fastest, allowed] = [0, 0, Infinity, 0, Infinity];
    for (let i = 1; i <= ticks; i++) {
      const { feed, programmedFeed } = points[i];
      // The first and last period may be cut short by an edge.
      const time = Math.min(period, points[i].time - points[i - 1].time) || period;
      length += feed * time;
      duration += time;
      slowest = Math.min(slowest, feed);
      fastest = Math.max(fastest, feed);
      allowed = Math.min(allowed, programmedFeed);
    }
    const change =
      ticks > 1 ? ((fastest - slowest) * duration) / ((ticks - 1) * period) : Math.abs(fastest - points[0].feed);
    const acceleration = accelerationAlong(motorTravel(this.#machine, direction), this.#accelerations);
    const lead = Math.min(change / 2, change ** 2 / (2 * acceleration * duration));
    return Math.min(allowed * plannerSpeedRatio(this.#machine, direction), length / duration + lead);
  }
}

/** The most along a chord that keeps each motor within its own limit. */
const accelerationAlong = (travel: Vec4, limits: readonly number[]): number =>
  Math.min(...travel.map((share, axis) => (limits[axis] * norm(travel)) / Math.abs(share) || Infinity));

/** How far along a chord its nearest point to `point` lies, from 0 to 1. */
function shareAlong(point: Vec4, from: Vec4, to: Vec4): number {
  let along = 0;
  let squared = 0;
  for (let axis = 0; axis < 4; axis++) {
    const travel = to[axis] - from[axis];
    along += (point[axis] - from[axis]) * travel;
    squared += travel * travel;
  }
  return Math.min(1, Math.max(0, along / squared || 0));
}

/** From the nearest point of a chord to `point`. */
function offChord(point: Vec4, from: Vec4, to: Vec4): Vec4 {
  const share = shareAlong(point, from, to);
  const off = (axis: number): number => point[axis] - (from[axis] + (to[axis] - from[axis]) * share);
  return [off(0), off(1), off(2), off(3)];
}
