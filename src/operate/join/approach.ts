// The rule for the moves that phstep adds: straight up to the clearance height, sideways or round A only at that height,
// and straight down where the job continues. A servo pen is lifted before all that, and lowered after it.
import type { Instruction, Turn } from '../../job/job.js';
import { type Machine, ROTARY_AXIS } from '../../machine/machine.js';
import { distance, type Vec3 } from '../../math/vector.js';
import { type Place, pointOf } from '../axes.js';
import type { JobState } from './job-state.js';

/** In degrees. Angles that are closer differ only by rounding. */
const SAME_ANGLE = 1e-9;

/** One step of the way into the middle of a job. Places are machine coordinates in mm, and feeds are mm/s. */
export type ApproachStep =
  | { readonly kind: 'lift' | 'travel'; readonly to: Vec3 }
  /** A turns between these machine angles, in degrees, while the tool stays at `to`. */
  | { readonly kind: 'turn'; readonly to: Vec3; readonly turn: Turn }
  | { readonly kind: 'tool'; readonly state: 'forward' | 'reverse'; readonly power: number }
  /** A servo pen, which is up when it is `off`. */
  | { readonly kind: 'pen'; readonly state: 'off' | 'forward' | 'reverse'; readonly power: number }
  | { readonly kind: 'coolant'; readonly mist: boolean; readonly flood: boolean }
  | { readonly kind: 'wait'; readonly seconds: number }
  | { readonly kind: 'plunge'; readonly to: Vec3; readonly feed: number };

/**
 * Lifts to the clearance height, and passes over each place in turn. A place that has an angle is where A turns to it.
 * A step with nothing to do is left out.
 */
export function* crossTo(from: Place, places: readonly Place[], clearance: number): Generator<ApproachStep> {
  let [at, angle] = [pointOf(from), from[ROTARY_AXIS]];
  for (const [index, [x, y, , wanted = angle]] of [from, ...places].entries()) {
    const to: Vec3 = [x, y, clearance];
    if (distance(at, to) > 0) yield { kind: index === 0 ? 'lift' : 'travel', to };
    if (Math.abs(wanted - angle) > SAME_ANGLE) yield { kind: 'turn', to, turn: { from: angle, to: wanted } };
    [at, angle] = [to, wanted];
  }
}

/** Lifts a servo pen, and waits for it. Any other tool needs no such step. */
export function* liftPen({ tool: { servo } }: Machine): Generator<ApproachStep> {
  if (servo) yield { kind: 'pen', state: 'off', power: 0 };
  if (servo?.settle) yield { kind: 'wait', seconds: servo.settle };
}

/** Starts what the job has running, and waits for a spindle or a pen, or for as long as the job itself does. */
export function* startTool({ tool, coolant }: JobState, machine: Machine, dwell: number): Generator<ApproachStep> {
  const { kind, servo, spinUp } = machine.tool;
  if (tool && tool.state !== 'off') yield { kind: servo ? 'pen' : 'tool', state: tool.state, power: tool.power };
  if (coolant?.mist || coolant?.flood) yield { kind: 'coolant', mist: coolant.mist, flood: coolant.flood };
  const spinsUp = tool && tool.state !== 'off' && kind !== 'laser';
  const seconds = Math.max(dwell, spinsUp ? (servo?.settle ?? spinUp) : 0);
  if (seconds > 0) yield { kind: 'wait', seconds };
}

/** The steps as instructions of one source line, with a stop at each corner and a laser at no power. */
export function* instructionsOf(
  steps: readonly ApproachStep[],
  start: Vec3,
  line: number,
  travelFeed = Infinity,
): Generator<Instruction> {
  let from = start;
  yield { kind: 'blending', line, exactStop: true };
  for (const step of steps) {
    if (step.kind === 'wait') yield { kind: 'dwell', line, seconds: step.seconds };
    else if (step.kind === 'pen') yield { ...step, kind: 'tool', line };
    else if (step.kind === 'tool' || step.kind === 'coolant') yield { ...step, line };
    else {
      const pace = step.kind === 'plunge' ? { feed: step.feed, isApproach: true } : { feed: travelFeed };
      yield {
        kind: 'line',
        line,
        from,
        to: step.to,
        ...pace,
        power: 0,
        ...(step.kind === 'turn' && { turn: step.turn }),
      };
      from = step.to;
    }
  }
}
