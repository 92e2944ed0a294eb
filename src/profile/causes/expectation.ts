import { ROTARY_AXIS, turnScaleOf } from '../../machine/machine.js';
import { distance, dot, minus, ORIGIN, type Vec3 } from '../../math/vector.js';
import type { Motion } from '../../runtime/setpoints.js';
import { ChordSpeed, strideOf } from '../measure/chord-speed.js';
import { captureOf, stepOf } from '../measure/meter.js';
import type { MeteredMachine, Sample } from '../measure/sample.js';
import { PathTracker, type Waypoint } from '../measure/tracker.js';
import { NearestLimit } from './limits.js';

/** The speed that each sample of a motion, in order, would have had but for the link and the controller. */
export type Expectation = (sample: Readonly<Sample>) => number;

/** Its `feed` is the planned speed over the window that ends here. */
interface PlannedPoint extends Waypoint {
  readonly arc: number;
  readonly before: Pick<PlannedPoint, 'point' | 'arc' | 'feed'>;
}

/** Expects the speed that the plan has at the same place, however early or late the tool gets there. */
export function asPlanned(motions: Iterable<Motion>, machine: MeteredMachine, window: number): Expectation {
  const tracker = new PathTracker(plannedPoints(motions, machine, window), captureOf(machine));
  return ({ x, y, z, arc, feed, programmedFeed }) => {
    tracker.moveTo(x, y, z, arc);
    if (programmedFeed === 0) return feed;
    const { before, ...after } = tracker.target;
    const [chord, turn] = [minus(after.point, before.point), after.arc - before.arc];
    const along = dot(minus([x, y, z], before.point), chord) + (arc - before.arc) * turn;
    const share = Math.min(1, Math.max(0, along / (dot(chord, chord) + turn * turn) || 0));
    // Under a steady acceleration it is the square of the speed that grows evenly with distance.
    return Math.sqrt(before.feed ** 2 + share * (after.feed ** 2 - before.feed ** 2));
  };
}

/** The setpoints, but none nearer than a step to the one before. */
function* plannedPoints(motions: Iterable<Motion>, machine: MeteredMachine, window: number): Generator<PlannedPoint> {
  const speed = new ChordSpeed(strideOf(window, machine.period), machine.period);
  const step = stepOf(machine);
  const turnScale = turnScaleOf(machine);
  let before = { point: ORIGIN, arc: 0, feed: 0 };
  yield { ...before, line: 0, before };
  for (const motion of motions) {
    if (motion.kind !== 'setpoints') continue;
    const { count, x, y, z, axes, line } = motion;
    for (let i = 0; i < count; i++) {
      const point: Vec3 = [x[i], y[i], z[i]];
      const arc = turnScale && turnScale * axes[ROTARY_AXIS][i];
      const feed = speed.to(x[i], y[i], z[i], arc);
      const gap = Math.hypot(distance(point, before.point), arc - before.arc);
      if (motion.feed[i] === 0 ? gap === 0 : gap < step) continue;
      yield { point, arc, feed, line: line[i], before };
      before = { point, arc, feed };
    }
  }
}

/** From this utilisation on, a limit explains the speed. */
const NEAR_LIMIT = 0.7;
/** It goes on doing so for this many seconds, which span the turn from one ramp to the next. */
const AFTERMATH = 0.04;
/** A speed within this share of the programmed feed is meant to hold it. */
const HELD = 0.05;

/** With no plan to go by: expects the programmed feed, unless the motion is near one of the machine's limits. */
export function withinLimits(machine: MeteredMachine): Expectation {
  const limit = new NearestLimit(machine);
  let limitedUntil = AFTERMATH;
  return (sample) => {
    limit.read(sample);
    if (limit.utilisation >= NEAR_LIMIT) limitedUntil = sample.time + AFTERMATH;
    const { time, feed, programmedFeed } = sample;
    if (!Number.isFinite(programmedFeed)) return feed;
    return time <= limitedUntil && Math.abs(feed / programmedFeed - 1) > HELD ? feed : programmedFeed;
  };
}
